package model

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
)

const (
	// excess is how many times an optional demand may exceed what could arrive. What is
	// served is the demand less the shortfall, so that many times its rounding error is lost.
	excess = 1e3
	// headroom is how many times what could arrive a trimmed demand still asks for. It is then
	// never met in full, so it has the potential that the whole demand would have.
	headroom = 2
)

// Trimmed returns a network with the same flows as n, in which no optional demand is far
// beyond what could arrive. Only the amounts of those demands differ, and if none does it
// returns n itself. The optima are the same, but for the penalties on what was trimmed.
func (n *Network) Trimmed() *Network {
	suspects, smallest := n.largeDemands()
	if len(suspects) == 0 {
		return n
	}
	trimmed, cuts := n, newCuts(n)
	for _, k := range suspects {
		c := &n.Commodities[k]
		supply, _ := c.Totals()
		arrivals, supplies := cuts.arrivals(c), slices.Clone(c.Supplies)
		for i, s := range supplies {
			most := cmp.Or(min(supply, arrivals[s.Node]), min(smallest[c.Class], 1))
			if s.MayGoUnserved() && -s.Amount > excess*most {
				supplies[i].Amount = -headroom * most
			}
		}
		if slices.Equal(supplies, c.Supplies) {
			continue
		}
		if trimmed == n {
			trimmed = new(*n)
			trimmed.Commodities = slices.Clone(n.Commodities)
		}
		trimmed.Commodities[k].Supplies = supplies
	}
	return trimmed
}

// largeDemands returns, by their classes and first sources, the commodities with an optional demand
// that is large in itself or beside the smallest capacity, and that capacity in each class's units.
func (n *Network) largeDemands() (commodities []int, smallest []float64) {
	least := math.Inf(1)
	for capacity := range n.Capacities() {
		least = min(least, capacity)
	}
	for class := range int32(1 + len(n.Classes)) {
		size := n.Class(class).Size
		for _, own := range n.Class(class).GroupSizes {
			size = max(size, own.Size)
		}
		smallest = append(smallest, min(excess, least/size))
	}
	for k := range n.Commodities {
		c := &n.Commodities[k]
		if slices.ContainsFunc(c.Supplies, func(s Supply) bool { return s.Optional && -s.Amount > excess*smallest[c.Class] }) {
			commodities = append(commodities, k)
		}
	}
	source := func(k int) int32 {
		for _, s := range n.Commodities[k].Supplies {
			if s.Amount > 0 {
				return s.Node
			}
		}
		return -1
	}
	slices.SortStableFunc(commodities, func(k, l int) int {
		return cmp.Or(cmp.Compare(n.Commodities[k].Class, n.Commodities[l].Class), cmp.Compare(source(k), source(l)))
	})
	return commodities, smallest
}

// cuts bounds what can arrive at each node, by the cuts that a search for the widest paths
// meets. The bound is within a factor of the number of arcs.
type cuts struct {
	*Network
	leaving [][]way   // by node, for the last class; nil if capacities bound nothing
	most    []float64 // by node: what can arrive from the last sources
	last    *Commodity
	sources []way
}

// A way leads along an arc to a node, or with an arc of -1 from a supply.
type way struct {
	arc, head int32
	width     float64 // the most units that it can carry
}

func newCuts(n *Network) *cuts {
	t := &cuts{Network: n, most: slices.Repeat([]float64{math.Inf(1)}, n.Nodes)}
	for _, c := range n.DistinctTerms() {
		if slices.ContainsFunc(c.Terms, func(t Term) bool { return t.Lower < 0 }) {
			return t
		}
	}
	if n.LevelCost == 0 {
		t.leaving = make([][]way, n.Nodes)
	}
	return t
}

// listWays lists those that leave each node, with their widths for a class.
func (t *cuts) listWays(class *Class) {
	n := t.Network
	widths := make([]float64, len(n.Arcs))
	for a := range n.Arcs {
		widths[a] = n.Arcs[a].Capacity / class.Size
	}
	for g, group := range n.Groups {
		if size := class.SizeIn(int32(g)); size > 0 {
			for _, a := range group.Arcs {
				widths[a] = min(widths[a], group.Capacity/size)
			}
		}
	}
	clear(t.leaving)
	add := func(a int, tail, head int32) {
		atNodes := min(n.NodeCapacity(int(head)), n.Outflow(int(tail))) / class.Size
		t.leaving[tail] = append(t.leaving[tail], way{int32(a), head, min(widths[a], atNodes)})
	}
	for a, arc := range n.Arcs {
		add(a, arc.From, arc.To)
		if arc.TwoWay {
			add(a, arc.To, arc.From)
		}
	}
}

// arrivals returns a bound for each node, which holds until the next call. Commodities in
// a row that have the same class, the same one source and the same terms share a search.
func (t *cuts) arrivals(c *Commodity) []float64 {
	if t.leaving == nil {
		return t.most
	}
	var sources []way
	for _, s := range c.Supplies {
		if s.Amount > 0 {
			sources = append(sources, way{-1, s.Node, s.Amount})
		}
	}
	if len(sources) == 1 {
		sources[0].width = math.Inf(1)
	}
	sameClass := t.last != nil && c.Class == t.last.Class
	if !sameClass {
		t.listWays(t.Class(c.Class))
	}
	if !sameClass || !slices.Equal(sources, t.sources) || !SameTerms(c, t.last) {
		t.last, t.sources = c, sources
		t.search(c)
	}
	return t.most
}

// search enters nodes by the widest way. All that arrives at a node not yet entered has
// crossed the frontier, so it is at most the number of ways there times the widest.
func (t *cuts) search(c *Commodity) {
	clear(t.most)
	edge, cut := frontier(slices.Clone(t.sources)), math.Inf(1)
	heap.Init(&edge)
	for len(edge) > 0 {
		cut = min(cut, float64(len(edge))*edge[0].width)
		entered := heap.Pop(&edge).(way)
		v := entered.head
		if t.most[v] > 0 {
			continue
		}
		t.most[v] = cut
		if _, centroid := slices.BinarySearch(t.Centroids, v); centroid && !slices.ContainsFunc(t.sources, func(s way) bool { return s.head == v }) {
			continue
		}
		for _, w := range t.leaving[v] {
			w.width = min(w.width, c.On(w.arc).Upper)
			if w.width > 0 && t.most[w.head] == 0 {
				heap.Push(&edge, w)
			}
		}
	}
}

// A frontier is a heap with the widest way on top.
type frontier []way

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].width > f[j].width }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(w any)        { *f = append(*f, w.(way)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
