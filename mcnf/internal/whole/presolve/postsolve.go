package presolve

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/whole/form"
)

// log records a block's reductions, to be undone last first.
type log struct {
	nodes, arcs []int32 // those kept
	steps       []step
	spokes      []spoke
	contracted  int

	offset    float64
	taken     []taken
	firstLink int32     // links from this number on are the block's own sums
	sums      []linkSum //
	links     []int32   // their numbers in the reduced form
}

type taken struct {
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
	// idle: a node went with its arcs, all entering or all leaving, at no flow.
	idle
	// contracted: a node with supply amount went, and its first spoke's flow is
	// whatever balances it.
	contracted
)

type step struct {
	kind stepKind
	// In a chain, the first spoke's bounds may have become the second's.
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

func (l *log) link(link int32) int32 {
	if link >= l.firstLink {
		return l.links[link-l.firstLink]
	}
	return link
}

func (l *log) undo(x, y []float64, tolls form.Tolls) {
	// level returns the potential at which a spoke's reduced cost is 0.
	level := func(s spoke) float64 { return y[s.other] + float64(s.sign)*(s.cost-tolls.Of(l.link(s.link))) }
	for _, step := range slices.Backward(l.steps) {
		spokes := l.spokes[step.first:step.end]
		switch step.kind {
		case shifted:
			x[step.arc] += step.amount
		case idle: // no reduced cost may be negative
			for i, s := range spokes {
				if v := level(s); i == 0 || float64(s.sign)*(v-y[step.node]) < 0 {
					y[step.node] = v
				}
			}
		case contracted:
			left := step.amount
			for _, s := range spokes[1:] {
				left -= float64(s.sign) * x[s.arc]
			}
			x[spokes[0].arc], y[step.node] = max(0, float64(spokes[0].sign)*left), level(spokes[0])
			if step.gaveLower || step.gaveUpper { // the reduced cost belongs to the arc whose bound holds
				other := level(spokes[1])
				if reduced := float64(spokes[1].sign) * (other - y[step.node]); reduced > 0 && step.gaveLower || reduced < 0 && step.gaveUpper {
					y[step.node] = other
				}
			}
		}
	}
}
