package subgraph

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/mcnf/internal/paths/transport"
)

// AwaitsDuals reports whether the aggregate is pooled, and the master has yet to give its
// sources their duals.
func (a *Aggregate) AwaitsDuals() bool {
	return a.Pooled && !slices.ContainsFunc(a.Merges, func(m Merge) bool { return !m.New() })
}

// PoseTransport states a pooled aggregate's transportation problem, all but the costs.
func (a *Aggregate) PoseTransport(t *transport.Problem) {
	t.Resize(a.Sources, len(a.Sinks))
	for i, r := range a.RootArcs[:a.Sources] {
		t.Supply[i], t.Potential[i] = r.Upper, r.Potential
	}
	for j, s := range a.Sinks {
		t.Demand[j] = s.Amount
	}
}

// KeepPotentials takes the sources' potentials from the solved problem.
func (a *Aggregate) KeepPotentials(t *transport.Problem) {
	for i, potential := range t.Potential {
		a.RootArcs[i].Potential = potential
	}
}

// HighestOverdraft returns the cost of a pooled aggregate's dearest one.
func (a *Aggregate) HighestOverdraft() (highest float64) {
	for _, r := range a.RootArcs[a.Sources:][:a.Sources] {
		highest = max(highest, r.Cost)
	}
	return highest
}

// AddOverdrafts gives each source in a pooled aggregate's subgraph both its arcs from the root.
func (e *Editor) AddOverdrafts() {
	a := e.aggregate
	for i, r := range a.RootArcs[:a.overdrafts()] {
		if v := e.local[r.Node]; v != 0 {
			e.add(e.net.Arcs+int32(i), v)
			e.add(e.net.Arcs+int32(a.Sources+i), v)
		}
	}
}

// Room returns how far a source's dual may at first move from its potential, either way.
func (n *Network) Room() float64 { return tuning.SourceRoom * n.Unit }

// StartPool starts the new variables of a pooled aggregate that depend on its sources' duals,
// at the complementarity mu. prices has the sum of those on each arc.
func (n *Network) StartPool(a *Aggregate, prices []float64, mu float64) {
	if a.AwaitsDuals() {
		n.centreSources(a, mu)
	} else if a.Pooled {
		n.startCrossings(a, prices, mu)
	}
}

// startCrossings gives each new chord from one source's tree to another's the flow that its
// reduced cost calls for, if that is small. The cycle's length alone leaves out the sources' duals.
func (n *Network) startCrossings(a *Aggregate, prices []float64, mu float64) {
	small := tuning.FirstShare * tuning.LeastThrough * a.Total / float64(len(a.Sinks))
	for k := range a.Chords {
		c := &a.Chords[k]
		if !c.New() || c.Arc >= n.Arcs || n.Upper(a, c.Arc) < infinity {
			continue
		}
		from, toTail := n.climb(a, c.Tail, prices)
		to, toHead := n.climb(a, c.Head, prices)
		if from == to {
			continue
		}
		reducedCost := toTail + n.Cost(a, c.Arc) + prices[c.Arc] - toHead
		if x := tuning.FirstMus * mu / math.Abs(reducedCost); x < small {
			c.Variable = Variable{X: x, Z: mu / x}
		} else {
			c.X = max(c.X, small)
		}
	}
}

// climb returns the source that a node hangs from, and the length of the way from there plus the source's dual.
func (n *Network) climb(a *Aggregate, v int32, prices []float64) (source int32, length float64) {
	for ; a.Parent[v] != 0; v = a.Parent[v] {
		length += n.Cost(a, a.Arc[v]) + prices[a.Arc[v]]
	}
	if k, found := slices.BinarySearchFunc(a.Merges, v, func(m Merge, v int32) int { return int(m.Node - v) }); found {
		length += a.Merges[k].W
	}
	return v, length
}

// centreSources starts the root arcs, with the duals that the potentials call for.
func (n *Network) centreSources(a *Aggregate, mu float64) {
	sources, overdrafts := a.RootArcs[:a.Sources], a.RootArcs[a.Sources:][:a.Sources]
	room := n.Room()
	for _, r := range sources {
		room = max(room, tuning.SourceShare*r.Potential)
	}
	for i, r := range sources {
		overdrafts[i].Cost = max(overdrafts[i].Cost, r.Potential+2*room)
	}
	centre := func(arc int32, v *Variable) {
		switch i := int(arc - n.Arcs); {
		case i < 0 || i >= 2*a.Sources:
		case i < a.Sources:
			upper := sources[i].Upper
			slack := min(mu/(sources[i].Potential+room), upper/2)
			*v = Variable{X: upper - slack, Z: mu / (upper - slack), W: mu / slack}
		default:
			r, source := overdrafts[i-a.Sources], sources[i-a.Sources]
			x := min(mu/(r.Cost-source.Potential-room), source.Upper/2)
			*v = Variable{X: x, Z: mu / x, W: mu / (r.Upper - x)}
		}
	}
	for k := range a.Merges {
		centre(a.Arc[a.Merges[k].Node], &a.Merges[k].Variable)
	}
	for k := range a.Chords {
		centre(a.Chords[k].Arc, &a.Chords[k].Variable)
	}
}
