package plain

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// An expansion records what Expand added to the user's network.
type expansion struct {
	whole        *model.Network // the user's
	user         *model.Network // the same, trimmed
	changed      bool           // something was added, or some commodity was restated
	reverse      []int32        // by arc of the user's: its arc back if it is two-way, or 0
	forward      []int32        // by arc back, counted from the first: the user's arc
	arcGroup     []int32        // by two-way arc: the group that holds its capacity, or -1
	nodeGroup    []int32        // by node: likewise
	outflowGroup []int32        // by node: likewise
	hubs         map[int32]*hub
}

// An expander has a copy of the user's lists to add to.
type expander struct {
	expansion
	nodes       int
	arcs        []model.Arc
	groups      []model.Group
	commodities []model.Commodity
	unbounded   func(*model.Commodity) bool // as model.Commodity's method, but once for each class's terms
}

// Expand returns the plain network of a valid one. Supplies that meet the demands to
// within the tolerance count as enough.
func Expand(whole *model.Network, tolerance float64) *Network {
	user := whole.Trimmed()
	e := expander{expansion{whole: whole, user: user}, user.Nodes, user.Arcs, user.Groups, user.Commodities, model.OncePerList((*model.Commodity).Unbounded)}
	twoWay := slices.ContainsFunc(user.Arcs, func(a model.Arc) bool { return a.TwoWay })
	e.changed = twoWay || user.NodeCapacities != nil || user.Outflows != nil || !e.allPlain()
	if e.changed {
		e.arcs, e.groups, e.commodities = slices.Clone(e.arcs), slices.Clone(e.groups), slices.Clone(e.commodities)
		if twoWay {
			e.addArcsBack()
		}
		e.nodeGroup = e.addNodeGroups(user.NodeCapacities, func(a *model.Arc) int32 { return a.To })
		e.outflowGroup = e.addNodeGroups(user.Outflows, func(a *model.Arc) int32 { return a.From })
		e.addHubs(tolerance)
	}
	n := &Network{Nodes: e.nodes, Centroids: user.Centroids, Commodities: e.commodities, expansion: e.expansion,
		Tail: make([]int32, len(e.arcs)), Head: make([]int32, len(e.arcs)), Cost: make([]float64, len(e.arcs))}
	for a, arc := range e.arcs {
		n.Tail[a], n.Head[a], n.Cost[a] = arc.From, arc.To, arc.Cost
	}
	n.Offset, n.Forgone = constants(whole, user)
	n.Rows = newRows(user, e.arcs, e.groups)
	n.Aggregates = n.aggregate(tolerance, e.unbounded)
	return n
}

func (e *expander) addArc(from, to int32, cost float64) int32 {
	e.arcs = append(e.arcs, model.Arc{From: from, To: to, Cost: cost, Capacity: math.Inf(1)})
	return int32(len(e.arcs) - 1)
}

// addGroup returns the new group, or -1 if it would limit nothing.
func (e *expander) addGroup(capacity float64, arcs ...int32) int32 {
	if math.IsInf(capacity, 1) || len(arcs) == 0 {
		return -1
	}
	e.groups = append(e.groups, model.Group{Capacity: capacity, Arcs: arcs})
	return int32(len(e.groups) - 1)
}

// addArcsBack makes each two-way arc a pair, with its capacity in a group.
func (e *expander) addArcsBack() {
	e.reverse, e.arcGroup = make([]int32, len(e.arcs)), make([]int32, len(e.arcs))
	for a, arc := range e.user.Arcs {
		if arc.TwoWay {
			e.reverse[a] = e.addArc(arc.To, arc.From, arc.Cost)
			e.forward = append(e.forward, int32(a))
			e.arcGroup[a] = e.addGroup(arc.Capacity, int32(a), e.reverse[a])
			e.arcs[a].Capacity = math.Inf(1)
		}
	}
	for g, group := range e.user.Groups {
		e.groups[g].Arcs = e.bothWays(group.Arcs)
	}
	model.ReplaceTerms(e.commodities, func(c *model.Commodity) []model.Term {
		terms := slices.Clip(c.Terms)
		for _, t := range c.Terms {
			t.Arc = e.reverse[t.Arc]
			if t.Arc != 0 {
				terms = append(terms, t)
			}
		}
		return terms
	})
}

// back returns the arc back of one of the user's, or 0.
func (e *expansion) back(a int32) int32 {
	if e.reverse == nil {
		return 0
	}
	return e.reverse[a]
}

// bothWays returns some of the user's arcs, and then their arcs back.
func (e *expansion) bothWays(arcs []int32) []int32 {
	both := slices.Clip(arcs)
	for _, a := range arcs {
		if back := e.back(a); back != 0 {
			both = append(both, back)
		}
	}
	return both
}

// addNodeGroups gives each node's limit to the arcs that have it at one end, and returns the groups.
func (e *expander) addNodeGroups(limits []float64, end func(*model.Arc) int32) (groups []int32) {
	if limits == nil {
		return nil
	}
	members := make([][]int32, len(limits))
	for a := range e.arcs {
		if v := end(&e.arcs[a]); !math.IsInf(limits[v], 1) {
			members[v] = append(members[v], int32(a))
		}
	}
	for v, limit := range limits {
		groups = append(groups, e.addGroup(limit, members[v]...))
	}
	return groups
}
