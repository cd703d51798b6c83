package subgraph

import "github.com/braid/braid/internal/buffer"

// A Subgraph is a tree that hangs from the root, which is node 0, and some chords: arcs off
// the tree. Parents come before their children.
//
// The flow into a node with one entering arc follows from the flows that leave it, so
// the only variables are the chords and the tree's arcs into merges.
type Subgraph struct {
	Arc, Parent []int32 // by node: the tree's arc into it, and that arc's tail
	Chords      []Chord // by ascending head
	Merges      []Merge // by ascending node
}

// A Variable is a flow X, with the duals Z of X ≥ 0 and W of its upper bound.
type Variable struct{ X, Z, W float64 }

// New reports whether the master has yet to give the variable its duals.
func (v Variable) New() bool { return v.Z == 0 }

// A Chord is an arc off the tree.
type Chord struct {
	Arc, Tail, Head int32
	Variable
}

// A Merge is a node that a chord enters, or whose arc in the tree has an upper bound.
// The variable is that arc's.
type Merge struct {
	Node int32
	Variable
}

// Size returns the numbers of variables and of arcs in all the subgraphs.
func Size(aggregates []Aggregate) (variables, arcs int) {
	for k := range aggregates {
		a := &aggregates[k]
		variables += len(a.Merges) + len(a.Chords)
		arcs += len(a.Arc) - 1 + len(a.Chords)
	}
	return variables, arcs
}

// Empty takes all arcs out of the subgraph.
func (a *Aggregate) Empty() {
	a.Subgraph = Subgraph{append(a.Arc[:0], -1), append(a.Parent[:0], 0), a.Chords[:0], a.Merges[:0]}
	for i := range a.Sinks {
		a.Sinks[i].At = 0
	}
}

// TreeFlows returns, in dst, the flows on the tree that balance those on the chords.
func (a *Aggregate) TreeFlows(dst []float64) []float64 {
	flow := buffer.Zeroed(dst, len(a.Arc))
	for _, s := range a.Sinks {
		flow[s.At] += s.Amount
	}
	for i := range a.Chords {
		c := &a.Chords[i]
		flow[c.Tail] += c.X
		flow[c.Head] -= c.X
	}
	for v := len(flow) - 1; v > 0; v-- {
		flow[a.Parent[v]] += flow[v]
	}
	return flow
}

// ForgetDuals makes every variable new again, and keeps its flow.
func (g *Subgraph) ForgetDuals() {
	for i, c := range g.Chords {
		g.Chords[i].Variable = Variable{X: c.X}
	}
	for i, m := range g.Merges {
		g.Merges[i].Variable = Variable{X: m.X}
	}
}
