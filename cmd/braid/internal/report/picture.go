package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/cmd/braid/internal/layout"
	"github.com/braid/braid/mcnf"
)

// newPicture gathers what the map shows of a network that has arcs.
func newPicture(problem *mcnf.Problem, s *mcnf.Solution, bottlenecks int, unserved []shortfall) *picture {
	m := &picture{
		nodeRank: map[int]int{}, unserved: map[int]float64{},
		nodeName: func(v int) string { return problem.NodeName(mcnf.Node(v)) },
		arcName:  func(a int) string { return problem.ArcName(mcnf.Arc(a)) },
	}
	loads := make([]float64, problem.Size().Arcs)
	if hasFlows(s) {
		loads = s.Loads()
	}
	for a := range mcnf.Arc(len(loads)) {
		from, to := problem.Ends(a)
		m.links = append(m.links, link{from: int(from), to: int(to), load: loads[a], capacity: problem.Capacity(a), twoWay: problem.TwoWay(a)})
	}
	if hasFlows(s) {
		for a, time := range s.Times() {
			m.links[a].nominal, m.links[a].time = problem.Delay(mcnf.Arc(a)).Nominal, time
		}
	}
	for _, u := range unserved {
		m.unserved[int(u.node)] += u.amount
	}
	m.rank(problem, s, bottlenecks)
	m.place(problem)
	return m
}

// rank numbers the dearest capacities, in the order of Solution.Bottlenecks.
func (m *picture) rank(problem *mcnf.Problem, s *mcnf.Solution, count int) {
	if count == 0 {
		return
	}
	type limit struct {
		price float64
		arcs  []mcnf.Arc
		node  int // or -1
	}
	var limits []limit
	size := problem.Size()
	for a := range mcnf.Arc(size.Arcs) {
		if price := s.Price(a); price > 0 {
			limits = append(limits, limit{price, []mcnf.Arc{a}, -1})
		}
	}
	for g := range mcnf.Group(size.Groups) {
		limits = append(limits, limit{s.GroupPrice(g), problem.GroupArcs(g), -1})
	}
	for v := range size.Nodes {
		if price := s.NodePrice(mcnf.Node(v)); price > 0 {
			limits = append(limits, limit{price, nil, v})
		}
	}
	for v := range size.Nodes {
		if price := s.OutflowPrice(mcnf.Node(v)); price > 0 {
			limits = append(limits, limit{price, nil, v})
		}
	}
	for a := range mcnf.Arc(size.Arcs) {
		if price := s.Price(a); price < 0 { // of a least load
			limits = append(limits, limit{-price, []mcnf.Arc{a}, -1})
		}
	}
	slices.SortStableFunc(limits, func(a, b limit) int { return cmp.Compare(b.price, a.price) })
	for i, l := range limits[:min(count, len(limits))] {
		if l.node >= 0 {
			m.nodeRank[l.node] = cmp.Or(m.nodeRank[l.node], i+1)
		}
		for _, a := range l.arcs {
			m.links[a].rank = cmp.Or(m.links[a].rank, i+1)
		}
	}
}

// place takes the model's coordinates if most nodes have them, and else lays the network out.
func (m *picture) place(problem *mcnf.Problem) {
	m.places = slices.Repeat([]layout.Point{layout.Unknown}, problem.Size().Nodes)
	known := 0
	for v := range m.places {
		if x, y, ok := problem.Position(mcnf.Node(v)); ok {
			m.places[v], known = layout.Point{X: x, Y: y}, known+1
		}
	}
	if problem.Geographic() {
		project(m.places)
	}
	edges := m.edges(problem)
	m.given = 2*known > len(m.places) && layout.Complete(m.places, edges)
	if !m.given {
		m.places = layout.Place(len(m.places), edges)
	}
}

// edges uses each arc's cost as its length, clamped around the median, since a free arc or a
// penalty says nothing of distance. A small network is easier to read with equal lengths.
func (m *picture) edges(problem *mcnf.Problem) []layout.Edge {
	const shortest, longest = 0.5, 2.5
	edges, costs := make([]layout.Edge, len(m.links)), make([]float64, len(m.links))
	for a := range costs {
		costs[a] = math.Abs(problem.Cost(mcnf.Arc(a)))
	}
	usual := slices.Sorted(slices.Values(costs))[len(costs)/2]
	for a, l := range m.links {
		edges[a] = layout.Edge{From: l.from, To: l.to, Length: 1}
		if usual > 0 && len(m.places) > namedNodes {
			edges[a].Length = min(longest, max(shortest, costs[a]/usual))
		}
	}
	return edges
}

// project makes a degree of longitude as long as it is at the middle latitude. It
// cuts the globe at 0° instead of 180° if that makes the map much narrower.
func project(places []layout.Point) {
	eastward := slices.Clone(places)
	for v, at := range eastward {
		eastward[v].X = math.Mod(at.X+360, 360)
	}
	width, _ := layout.Bounds(places).Size()
	if other, _ := layout.Bounds(eastward).Size(); other < width/2 {
		copy(places, eastward)
	}
	box := layout.Bounds(places)
	for v := range places {
		places[v].X *= math.Cos((box.Min.Y + box.Max.Y) / 2 * math.Pi / 180)
	}
}
