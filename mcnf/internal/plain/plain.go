// Package plain expands a network into one that the solver takes, and restores that
// one's points to the user's terms.
//
// A plain network has one-way arcs and no capacities on nodes. A commodity has one
// supply at a node, unless it has one source, no bounds, and demands that may go
// unserved. Its nodes, arcs and groups are the user's and then some more.
package plain

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// An Expansion ties a plain network to the user's.
type Expansion struct {
	// Network is the plain network. It is the user's own if that is plain already.
	Network *model.Network

	user      *model.Network
	reverse   []int32 // the arc back of each two-way arc, or 0
	forward   []int32 // the user's arc of each arc back
	arcGroup  []int32 // the group that holds each two-way arc's capacity, or -1
	nodeGroup []int32 // and each node's
	hubs      map[int32]*hub
}

// Problem returns a problem with its network made plain.
func Problem(p *model.Problem, tolerance float64) *model.Problem {
	if p.Network == nil {
		return p
	}
	return &model.Problem{Name: p.Name, Format: p.Format, Network: Expand(p.Network, tolerance).Network}
}

// Expand returns the expansion of a valid network. Supplies that meet the demands to
// within the tolerance count as enough.
func Expand(user *model.Network, tolerance float64) *Expansion {
	e := &Expansion{Network: user, user: user}
	twoWay := slices.ContainsFunc(user.Arcs, func(a model.Arc) bool { return a.TwoWay })
	if !twoWay && user.NodeCapacities == nil && !slices.ContainsFunc(user.Commodities, func(c model.Commodity) bool { return !isPlain(&c) }) {
		return e
	}
	e.Network = &model.Network{Nodes: user.Nodes, Centroids: user.Centroids, LevelCost: user.LevelCost, Offset: user.Offset,
		Arcs: slices.Clone(user.Arcs), Groups: slices.Clone(user.Groups), Commodities: slices.Clone(user.Commodities)}
	if twoWay {
		e.addArcsBack()
	}
	e.addNodeGroups()
	e.addOptions(tolerance)
	return e
}

func (e *Expansion) addGroup(capacity float64, arcs ...int32) int32 {
	if math.IsInf(capacity, 1) || len(arcs) == 0 {
		return -1
	}
	e.Network.Groups = append(e.Network.Groups, model.Group{Capacity: capacity, Arcs: arcs})
	return int32(len(e.Network.Groups) - 1)
}

// addArcsBack makes each two-way arc a pair, with its capacity in a group.
func (e *Expansion) addArcsBack() {
	n := e.Network
	e.reverse, e.arcGroup = make([]int32, len(n.Arcs)), make([]int32, len(n.Arcs))
	for a, arc := range e.user.Arcs {
		if n.Arcs[a].TwoWay = false; arc.TwoWay {
			back := int32(len(n.Arcs))
			n.Arcs = append(n.Arcs, model.Arc{From: arc.To, To: arc.From, Cost: arc.Cost, Capacity: math.Inf(1)})
			n.Arcs[a].Capacity, e.forward = math.Inf(1), append(e.forward, int32(a))
			e.reverse[a], e.arcGroup[a] = back, e.addGroup(arc.Capacity, int32(a), back)
		}
	}
	for g, group := range e.user.Groups {
		n.Groups[g].Arcs = e.bothWays(group.Arcs)
	}
	for k := range n.Commodities {
		c := &n.Commodities[k]
		c.Terms = slices.Clip(c.Terms)
		for _, t := range c.Terms {
			if t.Arc = e.reverse[t.Arc]; t.Arc != 0 {
				c.Terms = append(c.Terms, t)
			}
		}
	}
}

// back returns the arc back of one of the user's, or 0.
func (e *Expansion) back(a int32) int32 {
	if e.reverse == nil {
		return 0
	}
	return e.reverse[a]
}

// bothWays returns some of the user's arcs, and then their arcs back.
func (e *Expansion) bothWays(arcs []int32) []int32 {
	both := slices.Clip(arcs)
	for _, a := range arcs {
		if back := e.back(a); back != 0 {
			both = append(both, back)
		}
	}
	return both
}

// addNodeGroups gives a node's capacity to the arcs that enter it.
func (e *Expansion) addNodeGroups() {
	if e.user.NodeCapacities == nil {
		return
	}
	entering := make([][]int32, e.user.Nodes)
	for a, arc := range e.Network.Arcs {
		if !math.IsInf(e.user.NodeCapacities[arc.To], 1) {
			entering[arc.To] = append(entering[arc.To], int32(a))
		}
	}
	for v, capacity := range e.user.NodeCapacities {
		e.nodeGroup = append(e.nodeGroup, e.addGroup(capacity, entering[v]...))
	}
}
