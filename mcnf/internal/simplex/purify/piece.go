package purify

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/forest"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/mcnf/internal/simplex"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// A piece is one aggregate's flow, split into what the supplies fix and what can move.
// Its edges are its arcs and then its shortfalls, which are like arcs from the source.
//
// The edges that can move are contracted into chains, which are the arcs of a block of the
// core. An edge's flow is its fixed amount plus the flow of its chain, if it has one.
type piece struct {
	arcs    []int32   // in the network
	amounts []float64 // by edge: what is fixed

	edges, start []int32    // chain a is edges[start[a]:start[a+1]]
	links        sparse.CSC // the summed links of the chains that have several; see sumLinks
	number       int        // the block's number in the core, if it has any arcs
	block        form.Block
	sizes        []float64 // the magnitudes that went into the block's supplies
	x, most      []float64 // by chain: its flow, and a bound on that
	potentials   []float64
}

// An edge joins two nodes of a peeler. Its tail becomes -1 once it is peeled or in a chain.
type edge struct {
	tail, head            int32
	x, cost, lower, upper float64
}

// A node's supply includes those of the trees that have been peeled off it, and its size
// is the sum of their magnitudes.
type node struct {
	name          int32 // in the network
	degree, edges int32 // how many edges it has left, and their exclusive or
	supply, size  float64
	inBlock       int32 // its number in the block, or -1
	inChain       bool  // a chain passes through it
}

// A peeler makes pieces of aggregates, in time proportional to the arcs that they use.
type peeler struct {
	local  []int32 // each network node's place in nodes, plus one
	nodes  []node
	edges  []edge
	memory *scratch.Stack // of the pieces in hand
	tree   forest.Kruskal
	links  sparse.CSC // of the piece in hand
}

func (p *peeler) node(name int32) int32 {
	if p.local[name] == 0 {
		p.nodes = append(p.nodes, node{name: name, inBlock: -1})
		p.local[name] = int32(len(p.nodes))
	}
	return p.local[name] - 1
}

func (v *node) add(amount, size float64) { v.supply, v.size = v.supply+amount, v.size+size }

// peel fixes the flows on the trees that hang from an aggregate's cycles or from its
// largest supply, since the supplies alone decide them. The rest is its core.
func (p *peeler) peel(n *plain.Network, b *model.Aggregate) piece {
	arcs := p.load(n, b)
	out := piece{arcs: arcs, amounts: scratch.Zeroed[float64](p.memory, len(p.edges))}
	root, total := int32(0), 0.0
	for v := range p.nodes {
		total += p.nodes[v].supply
		if p.nodes[v].supply > p.nodes[root].supply {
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
			out.amounts[i] = e.clamp(x, simplex.Rounding*from.size)
			v ^= e.tail ^ e.head
			p.nodes[v].add(from.supply, from.size)
			from.degree, e.tail = 0, -1
			p.nodes[v].degree--
			p.nodes[v].edges ^= i
		}
	}
	p.contract(&out)
	out.boundFlows(p.memory)
	for _, v := range p.nodes {
		p.local[v.name] = 0
	}
	return out
}

// clamp returns x, or the bound that x is beyond or within noise of.
func (e *edge) clamp(x, noise float64) float64 {
	switch {
	case x <= e.lower+noise:
		return e.lower
	case x >= e.upper-noise:
		return e.upper
	}
	return x
}

// load makes an aggregate's nodes and edges, and returns its arcs.
func (p *peeler) load(n *plain.Network, b *model.Aggregate) (arcs []int32) {
	p.local = buffer.Resized(p.local, n.Nodes)
	p.nodes, p.edges = p.nodes[:0], p.edges[:0]
	var source int32
	for _, k := range b.Members {
		for _, s := range n.Commodities[k].Supplies {
			v := p.node(s.Node)
			p.nodes[v].add(s.Amount, math.Abs(s.Amount))
			if s.Amount > 0 {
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
	tariff, terms, next := n.Tariff(c.Class), c.Terms, 0
	for _, a := range arcs {
		e := edge{tail: p.node(n.Tail[a]), head: p.node(n.Head[a]), cost: tariff.On(a), upper: math.Inf(1)}
		if next < len(flow.Arcs) && flow.Arcs[next] == a {
			e.x = flow.Amounts[next]
			next++
		}
		for len(terms) > 0 && terms[0].Arc < a {
			terms = terms[1:]
		}
		if len(terms) > 0 && terms[0].Arc == a {
			e.lower, e.upper = terms[0].Lower, terms[0].Upper
			if terms[0].OwnCost {
				e.cost = terms[0].Cost
			}
			if e.lower < 0 && n.Barred(c, n.Tail[a]) {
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
			v.inChain = next.tail == e.head && e.unbounded() && next.unbounded()
			if v.inChain {
				continue
			}
		}
		chains++
	}
	return edges, chains
}

// contract makes a block of the chains that are left. Its links are still to be set.
func (p *peeler) contract(out *piece) {
	edges, chains := p.findChains()
	b := &out.block
	numbers := func() []float64 { return scratch.Take[float64](p.memory, chains)[:0] }
	*b = form.NewBlock(p.memory, chains)
	b.Supply, out.x, out.sizes = numbers(), numbers(), numbers()
	out.edges = scratch.Take[int32](p.memory, edges)[:0]
	out.start = scratch.Zeroed[int32](p.memory, chains+1)[:1]
	for i := range int32(len(p.edges)) {
		if e := &p.edges[i]; e.tail >= 0 && !p.nodes[e.head].inChain {
			p.addChain(out, i)
		}
	}
	for i := int32(0); len(out.edges) < edges; i++ { // what is left goes round cycles
		if e := &p.edges[i]; e.tail >= 0 {
			p.nodes[e.head].inChain = false
			p.addChain(out, i)
		}
	}
}

// addChain adds the chain that ends with edge i. Each earlier edge carries that edge's flow
// plus the demands in between. Lower bounds are shifted into the supplies.
func (p *peeler) addChain(out *piece, i int32) {
	b, last := &out.block, p.edges[i]
	var tail int32
	sent, size, cost := last.lower, math.Abs(last.lower), 0.0
	for {
		e := &p.edges[i]
		out.edges = append(out.edges, i)
		out.amounts[i] = e.clamp(sent, simplex.Rounding*size)
		cost += e.cost
		tail, e.tail = e.tail, -1
		if !p.nodes[tail].inChain {
			break
		}
		v := &p.nodes[tail]
		i, sent, size = i^v.edges, sent-v.supply, size+v.size
	}
	place := func(v int32, sent, size float64) int32 {
		at := &p.nodes[v]
		if at.inBlock < 0 {
			at.inBlock = int32(len(b.Supply))
			b.Supply = append(b.Supply, at.supply)
			out.sizes = append(out.sizes, at.size)
		}
		b.Supply[at.inBlock] -= sent
		out.sizes[at.inBlock] += size
		return at.inBlock
	}
	b.AddArc(place(tail, sent, size), place(last.head, -last.lower, math.Abs(last.lower)), -1, cost, last.upper-last.lower)
	out.x = append(out.x, last.clamp(last.x, 0)-last.lower)
	out.start = append(out.start, int32(len(out.edges)))
}

// chain returns the edges of one of the block's arcs.
func (p *piece) chain(a int) []int32 { return p.edges[p.start[a]:p.start[a+1]] }

// boundFlows bounds what each chain can carry in an acyclic flow, by the demand that lies
// beyond it. It goes in reverse topological order, and counts a demand once for each way there.
func (p *piece) boundFlows(memory *scratch.Stack) {
	b := &p.block
	type end struct {
		beyond        float64
		leaving, last int32 // the arcs out that are not yet counted, and the last arc in, plus one
	}
	p.most = scratch.Take[float64](memory, len(p.x))
	defer memory.Release(memory.Top())
	ends, earlier, total := scratch.Zeroed[end](memory, len(b.Supply)), scratch.Take[int32](memory, len(p.x)), 0.0
	for a, head := range b.Head {
		earlier[a], ends[head].last = ends[head].last, int32(a+1)
		ends[b.Tail[a]].leaving++
	}
	ready := scratch.Take[int32](memory, len(ends))[:0]
	for v, supply := range b.Supply {
		ends[v].beyond = max(0, -supply)
		total += max(0, -supply)
		if ends[v].leaving == 0 {
			ready = append(ready, int32(v))
		}
	}
	for a := range p.most {
		p.most[a] = total // which stays for the chains that lead to a cycle
	}
	for k := 0; k < len(ready); k++ {
		head := ends[ready[k]]
		for a := head.last - 1; a >= 0; a = earlier[a] - 1 {
			tail := &ends[b.Tail[a]]
			p.most[a] = min(total, head.beyond)
			tail.beyond += p.most[a]
			tail.leaving--
			if tail.leaving == 0 {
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

// addUsage adds the piece to the usage of each arc of the network.
func (p *piece) addUsage(arcs []usage) {
	for i, a := range p.arcs {
		arcs[a].fixed += p.amounts[i]
	}
	for a, x := range p.x {
		for _, i := range p.chain(a) {
			if int(i) < len(p.arcs) {
				u := &arcs[p.arcs[i]]
				u.most += max(x, p.most[a])
				u.moves = true
			}
		}
	}
}

// sumLinks sets each chain's link to the sum of its arcs' links, and returns the chains' Gᵀy.
// A sum of several is stored in p.links, and until export column c there is the link -2-c.
func (p *piece) sumLinks(w *peeler, link []int32, links *sparse.CSC, linkDuals form.LinkDuals) []float64 {
	type entry struct {
		row   int32
		value float64
	}
	var entries []entry
	own, sums := &w.links, scratch.Zeroed[float64](w.memory, len(p.x))
	*own = sparse.CSC{Start: append(own.Start[:0], 0), Index: own.Index[:0], Value: own.Value[:0]}
	for a := range p.x {
		count := 0
		entries = entries[:0]
		for _, i := range p.chain(a) {
			if int(i) >= len(p.arcs) || link[p.arcs[i]] < 0 {
				continue
			}
			l := link[p.arcs[i]]
			p.block.Link[a] = l
			sums[a] += linkDuals.Of(l)
			count++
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
		p.block.Link[a] = int32(-2 - own.Cols)
		own.Cols++
		own.Start = append(own.Start, int32(len(own.Index)))
	}
	p.links = sparse.CSC{Cols: own.Cols, Start: scratch.Clone(w.memory, own.Start), Index: scratch.Clone(w.memory, own.Index), Value: scratch.Clone(w.memory, own.Value)}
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
}

// setPotentials gives the block the potentials that make the reduced costs 0 on the spanning
// forest with the most room. linkDuals has each chain's Gᵀy.
func (p *piece) setPotentials(memory *scratch.Stack, tree *forest.Kruskal, linkDuals []float64) {
	type ranked struct {
		room float64
		arc  int32
	}
	p.potentials = scratch.Zeroed[float64](memory, len(p.block.Supply))
	defer memory.Release(memory.Top())
	b, order := &p.block, scratch.Take[ranked](memory, len(p.x))
	for a, x := range p.x {
		order[a] = ranked{min(x, b.Upper[a]-x), int32(a)}
	}
	slices.SortFunc(order, func(s, t ranked) int { return cmp.Compare(math.Float64bits(t.room), math.Float64bits(s.room)) })
	// When an arc joins two trees, that of its tail keeps its root, where the potential is 0.
	tree.Outranks = func(_, _ int32) bool { return false }
	tree.Reset(len(b.Supply))
	for _, r := range order {
		tree.Offer(r.arc, b.Tail[r.arc], b.Head[r.arc])
	}
	for _, branch := range slices.Backward(tree.Root()) {
		cost := b.Cost[branch.Edge] - linkDuals[branch.Edge]
		if b.Head[branch.Edge] == branch.Node {
			cost = -cost
		}
		p.potentials[branch.Node] = p.potentials[branch.Parent] + cost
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
