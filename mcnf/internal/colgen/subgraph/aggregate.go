package subgraph

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/mcnf/internal/plain"
)

// Cancelled is the share of its terms below which a sum of amounts is only rounding error.
const Cancelled = 1e-14

// An Aggregate is commodities that are routed as one flow, with their lower bounds shifted
// into the supplies. All its flow starts at a root of its own, a super-source.
type Aggregate struct {
	Index      int       // among the plain network's aggregates
	Sinks      []Sink    // by ascending node
	RootArcs   []RootArc // one to each source, then any overdrafts, and then the bypasses by ascending sink
	Sources    int
	Total      float64 // of the sinks' amounts
	Tariff     int32   // among the network's: what it pays on the arcs that are not in Terms
	Terms      []Term  // by ascending arc
	Restricted bool    // it may use only the arcs in Terms
	Exits      []int32 // the nodes with a supply, which flow may leave even if they are centroids
	Bounded    bool    // some arc or source has a bound
	// Pooled means that it has several sources, and that its cheapest flow is a transportation
	// problem on the distances from them, but for any bounds on the last arcs into sinks.
	Pooled bool

	hasTerm [termFilter / 64]uint64 // a bit for each term's arc, modulo termFilter

	Subgraph
}

// termFilter bits spare most arcs the search among a few dozen terms.
const termFilter = 512

// A Sink is a node with a demand.
type Sink struct {
	Node   int32
	At     int32 // its node in the subgraph, or 0 if it has none
	Amount float64
}

// A RootArc leaves the root. That to a source costs nothing. A bypass leads straight to a
// sink, and carries what goes unserved there. A pooled aggregate also has an overdraft to
// each source: an artificial arc that carries what the source sends beyond its supply. Its
// cost is a ceiling on the source's dual.
type RootArc struct {
	Node        int32
	Sink        int32 // -1 for a source
	Cost, Upper float64
	Potential   float64 // of a source, in the last transportation problem
	// A bypass belongs to a demand with a penalty, or else is artificial: it keeps the
	// subgraph feasible, grows dearer while it is used, and must end up empty.
	Artificial        bool
	commodity, supply int32
}

// A Term is an aggregate's own cost on an arc, the flow that the arc must carry, and the
// room above that.
type Term struct {
	Arc                int32
	Cost, Lower, Upper float64
}

// Bypasses returns the root arcs that lead to sinks.
func (a *Aggregate) Bypasses() []RootArc { return a.RootArcs[a.Sources+a.overdrafts():] }

func (a *Aggregate) overdrafts() int {
	if a.Pooled {
		return a.Sources
	}
	return 0
}

// Simple reports whether the aggregate's cheapest flow is a tree of shortest paths.
func (a *Aggregate) Simple() bool { return len(a.RootArcs) == 1 && !a.Bounded }

func (a *Aggregate) term(arc int32) *Term {
	if i := a.termPlace(arc); i >= 0 {
		return &a.Terms[i]
	}
	return nil
}

// termPlace returns the place of an arc in Terms, or -1.
func (a *Aggregate) termPlace(arc int32) int {
	if bit := uint32(arc) % termFilter; a.hasTerm[bit/64]>>(bit%64)&1 == 0 || arc < a.Terms[0].Arc {
		return -1
	}
	if i, found := slices.BinarySearchFunc(a.Terms, arc, func(t Term, arc int32) int { return cmp.Compare(t.Arc, arc) }); found {
		return i
	}
	return -1
}

func (a *Aggregate) mayLeave(g *paths.Graph, v int32) bool {
	if !g.Centroid(v) {
		return true
	}
	_, found := slices.BinarySearch(a.Exits, v)
	return found
}

// A Loader is one worker's memory for setting up aggregates.
type Loader struct {
	sum, size []float64 // by node: the supplies there, and their magnitudes
	nodes     []int32   // those that have any
	bypasses  []RootArc
}

// Load makes a one of a network's aggregates, with an empty subgraph, in the storage that
// it has. The supplies must balance.
func (l *Loader) Load(a *Aggregate, n *plain.Network, g *paths.Graph, index int) {
	l.sum, l.size = buffer.Resized(l.sum, n.Nodes), buffer.Resized(l.size, n.Nodes)
	leader := n.Leader(index)
	*a = Aggregate{Index: index, Tariff: n.TariffOf(leader.Class), Restricted: leader.Restricted, Sinks: a.Sinks[:0], RootArcs: a.RootArcs[:0], Terms: a.Terms[:0], Exits: a.Exits[:0], Subgraph: a.Subgraph}
	a.Empty()
	for _, s := range leader.Supplies {
		if s.Amount > 0 {
			a.Exits = append(a.Exits, g.Number[s.Node])
		}
	}
	slices.Sort(a.Exits)
	l.bypasses = l.bypasses[:0]
	for _, k := range n.Aggregates[index] {
		for i, s := range n.Commodities[k].Supplies {
			l.supply(g.Number[s.Node], s.Amount)
			if s.MayGoUnserved() {
				l.bypasses = append(l.bypasses, RootArc{Node: g.Number[s.Node], Cost: s.Penalty, Upper: -s.Amount, commodity: k, supply: int32(i)})
			}
		}
	}
	for _, t := range leader.Terms {
		if !t.OwnCost {
			t.Cost = n.Cost[t.Arc]
		}
		l.addTerm(a, g, t)
	}
	l.addEnds(a)
	l.addBypasses(a, g)
}

func (l *Loader) supply(node int32, amount float64) {
	if amount == 0 {
		return
	}
	if l.size[node] == 0 {
		l.nodes = append(l.nodes, node)
	}
	l.sum[node] += amount
	l.size[node] += math.Abs(amount)
}

// addTerm shifts a term's lower bound into the supplies.
func (l *Loader) addTerm(a *Aggregate, g *paths.Graph, t model.Term) {
	tail, head := g.Tail[t.Arc], g.Head[t.Arc]
	if !a.mayLeave(g, tail) {
		t.Upper = min(t.Upper, 0)
	}
	room := max(0, t.Upper-t.Lower)
	a.Terms = append(a.Terms, Term{t.Arc, t.Cost, t.Lower, room})
	a.hasTerm[t.Arc%termFilter/64] |= 1 << (t.Arc % 64)
	a.Bounded = a.Bounded || t.Lower != 0 || room > 0 && room < infinity
	if tail != head {
		l.supply(tail, -t.Lower)
		l.supply(head, t.Lower)
	}
}

// addEnds turns the sums of the supplies into sources and sinks.
func (l *Loader) addEnds(a *Aggregate) {
	slices.Sort(l.nodes)
	a.Sinks = slices.Grow(a.Sinks, len(l.nodes))
	supply := 0.0
	for _, v := range l.nodes {
		if sum := l.sum[v]; sum > Cancelled*l.size[v] {
			a.RootArcs = append(a.RootArcs, RootArc{Node: v, Sink: -1, Upper: sum})
			supply += sum
		} else if sum < -Cancelled*l.size[v] {
			a.Sinks = append(a.Sinks, Sink{Node: v, Amount: -sum})
			a.Total -= sum
		}
		l.sum[v], l.size[v] = 0, 0
	}
	l.nodes = l.nodes[:0]
	if len(a.RootArcs) == 0 || len(a.Sinks) == 0 { // only rounding error is left
		a.RootArcs, a.Sinks, a.Total = nil, nil, 0
	}
	a.Sources = len(a.RootArcs)
	for i := range a.RootArcs {
		a.RootArcs[i].Upper *= a.Total / supply
	}
	if a.Sources == 1 {
		a.RootArcs[0].Upper = infinity
	}
	a.Bounded = a.Bounded || a.Sources > 1
}

// addArtificials adds the arcs that keep a bounded aggregate's subgraph feasible. If it is
// pooled, a bypass to every sink would cost far more variables than an overdraft at every source.
func (l *Loader) addArtificials(a *Aggregate, g *paths.Graph) {
	a.Pooled = a.Sources > 1 && a.Sources <= tuning.MostSources && len(l.bypasses) == 0
	ends := l.nodes[:0] // of the bounded arcs
	for _, t := range a.Terms {
		if head := g.Head[t.Arc]; t.Upper > 0 && t.Upper < infinity {
			a.Pooled = a.Pooled && (g.DeadEnd(head) || !a.mayLeave(g, head))
			ends = append(ends, head)
		}
	}
	for _, r := range a.RootArcs[:a.overdrafts()] {
		a.RootArcs = append(a.RootArcs, RootArc{Node: r.Node, Sink: -1, Upper: a.Total, Artificial: true})
	}
	for _, s := range a.Sinks {
		if !a.Pooled || slices.Contains(ends, s.Node) {
			l.bypasses = append(l.bypasses, RootArc{Node: s.Node, Upper: s.Amount, Artificial: true})
		}
	}
}

func (l *Loader) addBypasses(a *Aggregate, g *paths.Graph) {
	if a.Bounded {
		l.addArtificials(a, g)
	}
	for _, r := range l.bypasses {
		if i, found := slices.BinarySearchFunc(a.Sinks, r.Node, func(s Sink, v int32) int { return cmp.Compare(s.Node, v) }); found {
			r.Sink = int32(i)
			a.RootArcs = append(a.RootArcs, r)
		}
	}
	slices.SortStableFunc(a.RootArcs, func(r, s RootArc) int { return cmp.Compare(r.Sink, s.Sink) })
}
