package purify

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// rounding is the share of its terms' sizes by which a sum may be wrong.
const rounding = 1e-14

// A piece is one aggregate's flow. Its edges are its arcs and then its shortfalls, which
// are like arcs from the source.
type piece struct {
	arcs    []int32   // in the network
	amounts []float64 // by edge: what is fixed

	// The core's edges make chains, each of which is an arc of the block, and has its flow
	// besides their own amounts. Chain a is edges[start[a]:start[a+1]].
	edges, start []int32
	links        sparse.CSC // of the chains that have several; see connect
	number       int        // the block's, if there are any
	block        form.Block
	sizes        []float64 // of the block's supplies
	x, most      []float64 // by arc of the block: its flow, and a bound on that
	potentials   []float64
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
	inner         bool // it is inside a chain
}

// A peeler takes aggregates apart, in time that follows their flows.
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

// peel fixes the flows on the trees that hang from an aggregate's cycles or from its
// largest supply, since the supplies alone decide them. The rest is its core.
func (p *peeler) peel(n *model.Network, b *model.Aggregate) piece {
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
	out.bound()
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

// load makes an aggregate's nodes and edges, and returns its arcs.
func (p *peeler) load(n *model.Network, b *model.Aggregate) (arcs []int32) {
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

// unbounded reports whether an edge may carry any flow that is not negative.
func (e *edge) unbounded() bool { return e.lower == 0 && math.IsInf(e.upper, 1) }

// findChains marks the nodes with no supply where one unbounded edge enters and another
// leaves. It returns the numbers of the edges that are left, and of the chains.
func (p *peeler) findChains() (edges, chains int) {
	for i := range p.edges {
		e := &p.edges[i]
		if e.tail < 0 {
			continue
		}
		edges++
		if v := &p.nodes[e.head]; v.degree == 2 && v.supply <= 0 && e.tail != e.head {
			next := &p.edges[v.edges^int32(i)]
			if v.inner = next.tail == e.head && e.unbounded() && next.unbounded(); v.inner {
				continue
			}
		}
		chains++
	}
	return edges, chains
}

// gather makes a block of the edges that are left. Its links are still to be set.
func (p *peeler) gather(out *piece) {
	edges, chains := p.findChains()
	b := &out.block
	*b, out.x = form.NewBlock(chains), make([]float64, 0, chains)
	b.Supply, out.sizes = make([]float64, 0, chains), make([]float64, 0, chains)
	out.edges, out.start = make([]int32, 0, edges), make([]int32, 1, chains+1)
	for i := range int32(len(p.edges)) {
		if e := &p.edges[i]; e.tail >= 0 && !p.nodes[e.head].inner {
			p.addChain(out, i)
		}
	}
	for i := int32(0); len(out.edges) < edges; i++ { // what is left goes round cycles
		if e := &p.edges[i]; e.tail >= 0 {
			p.nodes[e.head].inner = false
			p.addChain(out, i)
		}
	}
}

// addChain takes the chain that ends with an edge. The others in it carry that edge's flow,
// and the demands on the way.
func (p *peeler) addChain(out *piece, i int32) {
	b, last := &out.block, p.edges[i]
	var tail int32
	sent, size, cost := last.lower, math.Abs(last.lower), 0.0
	for {
		e := &p.edges[i]
		out.edges, out.amounts[i], cost = append(out.edges, i), e.within(sent, rounding*size), cost+e.cost
		if tail, e.tail = e.tail, -1; !p.nodes[tail].inner {
			break
		}
		v := &p.nodes[tail]
		i, sent, size = i^v.edges, sent-v.supply, size+v.size
	}
	place := func(v int32, sent, size float64) int32 {
		at := &p.nodes[v]
		if at.numberInBlock < 0 {
			at.numberInBlock, b.Supply, out.sizes = int32(len(b.Supply)), append(b.Supply, at.supply), append(out.sizes, at.size)
		}
		b.Supply[at.numberInBlock] -= sent
		out.sizes[at.numberInBlock] += size
		return at.numberInBlock
	}
	b.AddArc(place(tail, sent, size), place(last.head, -last.lower, math.Abs(last.lower)), -1, cost, last.upper-last.lower)
	out.x, out.start = append(out.x, last.within(last.x, 0)-last.lower), append(out.start, int32(len(out.edges)))
}

// chain returns the edges of one of the block's arcs.
func (p *piece) chain(a int) []int32 { return p.edges[p.start[a]:p.start[a+1]] }

// bound finds the most that each of the block's arcs can carry without a cycle: no more
// than the demand that lies beyond it, of which some is counted for each way there.
func (p *piece) bound() {
	b := &p.block
	type end struct {
		beyond        float64
		leaving, last int32 // the arcs out that are not yet counted, and the last arc in, plus one
	}
	ends, earlier, total := make([]end, len(b.Supply)), make([]int32, len(p.x)), 0.0
	for a, head := range b.Head {
		earlier[a], ends[head].last = ends[head].last, int32(a+1)
		ends[b.Tail[a]].leaving++
	}
	ready := make([]int32, 0, len(ends))
	for v, supply := range b.Supply {
		if ends[v].beyond, total = max(0, -supply), total+max(0, -supply); ends[v].leaving == 0 {
			ready = append(ready, int32(v))
		}
	}
	p.most = slices.Repeat([]float64{total}, len(p.x)) // which stays where a cycle lies beyond
	for k := 0; k < len(ready); k++ {
		head := ends[ready[k]]
		for a := head.last - 1; a >= 0; a = earlier[a] - 1 {
			tail := &ends[b.Tail[a]]
			p.most[a] = min(total, head.beyond)
			if tail.beyond, tail.leaving = tail.beyond+p.most[a], tail.leaving-1; tail.leaving == 0 {
				ready = append(ready, b.Tail[a])
			}
		}
	}
}

// A usage is what the pieces put on an arc of the network.
type usage struct {
	fixed, most float64 // the flow that cannot move, and a bound on the rest
	moves       bool    // it is in the core
}

func (p *piece) tally(arcs []usage) {
	for i, a := range p.arcs {
		arcs[a].fixed += p.amounts[i]
	}
	for a, x := range p.x {
		for _, i := range p.chain(a) {
			if int(i) < len(p.arcs) {
				u := &arcs[p.arcs[i]]
				u.most, u.moves = u.most+max(x, p.most[a]), true
			}
		}
	}
}

// connect sets the block's links from those of the network's arcs, and returns its arcs' tolls.
// A chain with several gets a new one in p.links, and for now -2 less its column there.
func (p *piece) connect(link []int32, links *sparse.CSC, tolls form.Tolls) []float64 {
	type entry struct {
		row   int32
		value float64
	}
	var entries []entry
	own, sums := &p.links, make([]float64, len(p.x))
	own.Start = []int32{0}
	for a := range p.x {
		count := 0
		entries = entries[:0]
		for _, i := range p.chain(a) {
			if int(i) >= len(p.arcs) || link[p.arcs[i]] < 0 {
				continue
			}
			l := link[p.arcs[i]]
			p.block.Link[a], sums[a], count = l, sums[a]+tolls.Of(l), count+1
			rows, values := links.Col(int(l))
			for k, row := range rows {
				entries = append(entries, entry{row, values[k]})
			}
		}
		if count < 2 {
			continue
		}
		slices.SortFunc(entries, func(e, f entry) int { return cmp.Compare(e.row, f.row) })
		for k, e := range entries {
			if k > 0 && entries[k-1].row == e.row {
				own.Value[len(own.Value)-1] += e.value
			} else {
				own.Index, own.Value = append(own.Index, e.row), append(own.Value, e.value)
			}
		}
		p.block.Link[a], own.Cols, own.Start = int32(-2-own.Cols), own.Cols+1, append(own.Start, int32(len(own.Index)))
	}
	return sums
}

// export moves the piece's own links to the end of the form's.
func (p *piece) export(links *sparse.CSC) {
	for a, l := range p.block.Link {
		if l < -1 {
			p.block.Link[a] = int32(links.Cols) - 2 - l
		}
	}
	for _, end := range p.links.Start[1:] {
		links.Start = append(links.Start, int32(len(links.Index))+end)
	}
	links.Cols, links.Index, links.Value = links.Cols+p.links.Cols, append(links.Index, p.links.Index...), append(links.Value, p.links.Value...)
	p.links = sparse.CSC{}
}

// level gives the block the potentials that make the reduced costs 0 on the spanning
// forest with the most room.
func (p *piece) level(tolls []float64) {
	type ranked struct {
		room float64
		arc  int32
	}
	b, order := &p.block, make([]ranked, len(p.x))
	for a, x := range p.x {
		order[a] = ranked{min(x, b.Upper[a]-x), int32(a)}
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
			leader[v], y[v] = u, from-to-(b.Cost[r.arc]-tolls[r.arc])
		}
	}
	p.potentials = make([]float64, len(y))
	for v := range y {
		_, p.potentials[v] = find(int32(v))
	}
}

// lift gives the aggregate its fixed flows and those of the core.
func (p *piece) lift(b *model.Aggregate, v *form.Values) {
	spare, amounts := slices.Clone(b.Spare), slices.Clone(p.amounts)
	for a := range p.x {
		for _, i := range p.chain(a) {
			amounts[i] += v.Flow[p.number][a]
		}
	}
	flow := model.Flow{Arcs: make([]int32, 0, len(p.arcs)), Amounts: amounts[:0]}
	var unserved []model.Shortfall
	for i, amount := range amounts {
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
