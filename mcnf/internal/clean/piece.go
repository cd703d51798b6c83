package clean

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/form"
	"github.com/braid/braid/mcnf/internal/model"
)

// rounding is the share of its terms' sizes by which a sum may be wrong.
const rounding = 1e-14

// A piece is one bundle's flow. Its edges are its arcs and then its shortfalls, which
// are like arcs from the source.
type piece struct {
	arcs    []int32   // in the network
	amounts []float64 // by edge: what is fixed, which in the core is the lower bound

	edges      []int32 // those of the core: the block's arcs
	number     int     // the block's, if there are any
	block      form.Block
	sizes      []float64 // of the block's supplies
	x          []float64
	potentials []float64
}

// An edge joins two nodes of a peeler.
type edge struct {
	tail, head            int32
	x, cost, lower, upper float64
}

// A node holds what is left at one when the edges that are peeled have taken theirs.
type node struct {
	name          int32 // in the network
	degree, edges int32 // how many edges it has left, and their exclusive or
	supply, size  float64
	numberInBlock int32
}

// A peeler takes bundles apart, in time that follows their flows.
type peeler struct {
	local []int32 // each network node's place in nodes, plus one
	nodes []node
	edges []edge
}

func (p *peeler) node(name int32) int32 {
	if p.local[name] == 0 {
		p.nodes = append(p.nodes, node{name: name, numberInBlock: -1})
		p.local[name] = int32(len(p.nodes))
	}
	return p.local[name] - 1
}

func (v *node) add(amount, size float64) { v.supply, v.size = v.supply+amount, v.size+size }

// peel fixes the flows on the trees that hang from a bundle's cycles or from its
// largest supply, since the supplies alone decide them. The rest is its core.
func (p *peeler) peel(n *model.Network, b *model.Bundle) piece {
	arcs := p.load(n, b)
	out := piece{arcs: arcs, amounts: make([]float64, len(p.edges))}
	root, total := int32(0), 0.0
	for v := range p.nodes {
		if total += p.nodes[v].supply; p.nodes[v].supply > p.nodes[root].supply {
			root = int32(v)
		}
	}
	if len(p.nodes) > 0 { // the supplies may balance only to within the tolerance
		p.nodes[root].add(-total, 0)
	}
	for i, e := range p.edges {
		for _, end := range [2]int32{e.tail, e.head} {
			p.nodes[end].degree++
			p.nodes[end].edges ^= int32(i)
		}
	}
	for leaf := range int32(len(p.nodes)) {
		for v := leaf; p.nodes[v].degree == 1 && v != root; {
			from, i := &p.nodes[v], p.nodes[v].edges
			e, x := &p.edges[i], from.supply
			if e.tail != v {
				x = -x
			}
			out.amounts[i] = e.within(x, rounding*from.size)
			v ^= e.tail ^ e.head
			p.nodes[v].add(from.supply, from.size)
			from.degree, e.tail = 0, -1
			p.nodes[v].degree--
			p.nodes[v].edges ^= i
		}
	}
	p.gather(&out)
	for _, v := range p.nodes {
		p.local[v.name] = 0
	}
	return out
}

// within returns x, or a bound that it is beyond or within noise of.
func (e *edge) within(x, noise float64) float64 {
	switch {
	case x <= e.lower+noise:
		return e.lower
	case x >= e.upper-noise:
		return e.upper
	}
	return x
}

// load makes a bundle's nodes and edges, and returns its arcs.
func (p *peeler) load(n *model.Network, b *model.Bundle) (arcs []int32) {
	if p.local == nil {
		p.local = make([]int32, n.Nodes)
	}
	p.nodes, p.edges = p.nodes[:0], p.edges[:0]
	var source int32
	for _, k := range b.Members {
		for _, s := range n.Commodities[k].Supplies {
			v := p.node(s.Node)
			if p.nodes[v].add(s.Amount, math.Abs(s.Amount)); s.Amount > 0 {
				source = v
			}
		}
	}
	c, flow := &n.Commodities[b.Members[0]], b.Flow
	arcs = flow.Arcs
	for _, t := range c.Terms {
		if t.Lower < 0 && flow.On(t.Arc) == 0 { // 0 is then no bound
			arcs = append(slices.Clip(arcs), t.Arc)
		}
	}
	if len(arcs) > len(flow.Arcs) {
		slices.Sort(arcs)
	}
	terms, next := c.Terms, 0
	for _, a := range arcs {
		arc := &n.Arcs[a]
		e := edge{tail: p.node(arc.From), head: p.node(arc.To), cost: arc.Cost, upper: math.Inf(1)}
		if next < len(flow.Arcs) && flow.Arcs[next] == a {
			e.x, next = flow.Amounts[next], next+1
		}
		for len(terms) > 0 && terms[0].Arc < a {
			terms = terms[1:]
		}
		if len(terms) > 0 && terms[0].Arc == a {
			if e.lower, e.upper = terms[0].Lower, terms[0].Upper; terms[0].OwnCost {
				e.cost = terms[0].Cost
			}
			if e.lower < 0 && n.Barred(c, arc.From) {
				e.upper = min(e.upper, 0)
			}
		}
		p.edges = append(p.edges, e)
	}
	for _, short := range b.Unserved {
		s := n.Commodities[short.Commodity].Supplies[short.Supply]
		p.edges = append(p.edges, edge{tail: source, head: p.node(s.Node), x: short.Amount, cost: s.Penalty, upper: -s.Amount})
	}
	return arcs
}

// gather makes a block of the edges that are left. Its links are still to be set.
func (p *peeler) gather(out *piece) {
	count := 0
	for i := range p.edges {
		if p.edges[i].tail >= 0 {
			count++
		}
	}
	b := &out.block
	*b, out.edges, out.x = form.NewBlock(count), make([]int32, 0, count), make([]float64, 0, count)
	place := func(v int32, sent float64) int32 {
		at := &p.nodes[v]
		if at.numberInBlock < 0 {
			at.numberInBlock, b.Supply, out.sizes = int32(len(b.Supply)), append(b.Supply, at.supply), append(out.sizes, at.size)
		}
		b.Supply[at.numberInBlock] -= sent
		out.sizes[at.numberInBlock] += math.Abs(sent)
		return at.numberInBlock
	}
	for i, e := range p.edges {
		if e.tail >= 0 {
			b.AddArc(place(e.tail, e.lower), place(e.head, -e.lower), -1, e.cost, e.upper-e.lower)
			out.edges, out.x, out.amounts[i] = append(out.edges, int32(i)), append(out.x, e.within(e.x, 0)-e.lower), e.lower
		}
	}
}

// tally adds the fixed flows to the arcs' loads, and marks the arcs of the core.
func (p *piece) tally(fixed []float64, moves []bool) {
	for i, a := range p.arcs {
		fixed[a] += p.amounts[i]
	}
	for _, i := range p.edges {
		if int(i) < len(p.arcs) {
			moves[p.arcs[i]] = true
		}
	}
}

// connect sets the block's links, and gives it the potentials that make the reduced
// costs 0 on the spanning forest with the most room.
func (p *piece) connect(link []int32, tolls form.Tolls) {
	type ranked struct {
		room float64
		arc  int32
	}
	b, order := &p.block, make([]ranked, len(p.edges))
	for a, i := range p.edges {
		if order[a] = (ranked{min(p.x[a], b.Upper[a]-p.x[a]), int32(a)}); int(i) < len(p.arcs) {
			b.Link[a] = link[p.arcs[i]]
		}
	}
	slices.SortFunc(order, func(s, t ranked) int { return cmp.Compare(math.Float64bits(t.room), math.Float64bits(s.room)) })
	// Until the end, y holds each node's potential less its leader's.
	y, leader := make([]float64, len(b.Supply)), make([]int32, len(b.Supply))
	for v := range leader {
		leader[v] = int32(v)
	}
	find := func(v int32) (root int32, above float64) {
		for ; leader[v] != v; v = leader[v] {
			y[v], leader[v] = y[v]+y[leader[v]], leader[leader[v]]
			above += y[v]
		}
		return v, above
	}
	for _, r := range order {
		u, from := find(b.Tail[r.arc])
		if v, to := find(b.Head[r.arc]); u != v {
			leader[v], y[v] = u, from-to-(b.Cost[r.arc]-tolls.Of(b.Link[r.arc]))
		}
	}
	p.potentials = make([]float64, len(y))
	for v := range y {
		_, p.potentials[v] = find(int32(v))
	}
}

// lift gives the bundle its fixed flows and those of the core.
func (p *piece) lift(b *model.Bundle, v *form.Values) {
	flow := model.Flow{Arcs: make([]int32, 0, len(p.arcs)), Amounts: make([]float64, 0, len(p.arcs))}
	spare, next := slices.Clone(b.Spare), 0
	var unserved []model.Shortfall
	for i, amount := range p.amounts {
		if next < len(p.edges) && int(p.edges[next]) == i {
			amount, next = amount+v.Flow[p.number][next], next+1
		}
		switch {
		case i < len(p.arcs) && amount == 0:
			spare = append(spare, p.arcs[i])
		case i < len(p.arcs):
			flow.Add(p.arcs[i], amount)
		case amount > 0:
			short := b.Unserved[i-len(p.arcs)]
			short.Amount = amount
			unserved = append(unserved, short)
		}
	}
	slices.Sort(spare)
	b.Flow, b.Unserved, b.Spare = flow, unserved, slices.Compact(spare)
}
