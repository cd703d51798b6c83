package presolve

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/whole/form"
)

// A log is a block's postsolve stack: its reductions, to be undone last first.
type log struct {
	nodes, arcs []int32 // the original numbers of those that are kept
	steps       []step
	spokes      []spoke
	contracted  int // the nodes removed by rules that move arcs

	offset     float64 // the cost of the fixed flows
	fixedFlows []fixedFlow
	firstLink  int32 // links from this number on are the block's own sums
	sums       []linkSum
	links      []int32 // the sums' numbers in the reduced form
}

// A fixedFlow is an amount on a link that must come off the right-hand sides.
type fixedFlow struct {
	link   int32
	amount float64
}

// linkSum is link a plus factor times link b.
type linkSum struct {
	a, b   int32
	factor float64
}

type stepKind int8

const (
	// shifted: an amount was taken out of an arc's flow.
	shifted stepKind = iota
	// forced: a node with no supply went with its arcs, which all enter or all leave, and so are empty.
	forced
	// contracted: a node with supply amount went, and its first spoke's flow is
	// whatever balances it.
	contracted
)

type step struct {
	kind stepKind
	// In a chain, the first spoke's bounds may have tightened the second's lower or upper bound.
	gaveLower, gaveUpper bool
	node, arc            int32
	first, end           int32 // the node's spokes
	amount               float64
}

// A spoke is an arc as it was when one of its nodes went.
type spoke struct {
	arc, other, link int32
	sign             float32 // +1 if the arc leaves the node, -1 if it enters
	cost             float64
}

// link returns the reduced form's number for one of the block's links.
func (l *log) link(link int32) int32 {
	if link >= l.firstLink {
		return l.links[link-l.firstLink]
	}
	return link
}

// undo fills in the flows x and the potentials y of the arcs and nodes that were removed.
func (l *log) undo(x, y []float64, linkDuals form.LinkDuals) {
	// tight returns the potential at which a spoke's reduced cost is 0.
	tight := func(s spoke) float64 { return y[s.other] + float64(s.sign)*(s.cost-linkDuals.Of(l.link(s.link))) }
	for _, step := range slices.Backward(l.steps) {
		spokes := l.spokes[step.first:step.end]
		switch step.kind {
		case shifted:
			x[step.arc] += step.amount
		case forced: // no reduced cost may be negative
			for i, s := range spokes {
				if v := tight(s); i == 0 || float64(s.sign)*(v-y[step.node]) < 0 {
					y[step.node] = v
				}
			}
		case contracted:
			left := step.amount
			for _, s := range spokes[1:] {
				left -= float64(s.sign) * x[s.arc]
			}
			x[spokes[0].arc] = max(0, float64(spokes[0].sign)*left)
			y[step.node] = tight(spokes[0])
			if step.gaveLower || step.gaveUpper { // the reduced cost belongs to the arc whose bound holds
				other := tight(spokes[1])
				if reduced := float64(spokes[1].sign) * (other - y[step.node]); reduced > 0 && step.gaveLower || reduced < 0 && step.gaveUpper {
					y[step.node] = other
				}
			}
		}
	}
}
