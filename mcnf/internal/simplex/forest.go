package simplex

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/whole/form"
)

// forest is the blocks' part of the basis. The nodes of all blocks are numbered
// together, and every tree hangs from one more node, the ground.
type forest struct {
	first  []int32 // each block's first node
	ground int32
	nodes  []node
	stamps []int32 // by block: the last mark
	order  []int32 // each block's nodes, children before parents
	sorted []bool  // by block: order is up to date
}

// A node has all that a walk along a cycle needs, so that each step is one cache miss.
type node struct {
	parent int32
	arc    int32  // the variable between it and its parent; -1 until a root needs its artificial one
	mark   int32  // scratch for finding where two paths meet
	enters uint32 // 1 if the arc comes from the parent, else 0
}

// newForest leaves the nodes and their order for plant to set.
func newForest(f *form.Form) forest {
	blocks := len(f.Blocks)
	first := make([]int32, blocks+1)
	for k := range f.Blocks {
		first[k+1] = first[k] + int32(len(f.Blocks[k].Supply))
	}
	n := first[blocks]
	return forest{first, n, make([]node, int(n)), make([]int32, blocks), make([]int32, int(n)), make([]bool, blocks)}
}

// hang puts a node under a parent.
func (s *simplex) hang(v, parent, arc int32) {
	n := &s.nodes[v]
	if n.parent, n.arc, n.mark, n.enters = parent, arc, 0, 0; arc >= 0 && s.vars[arc].tail != v {
		n.enters = 1
	}
}

// A crossing is a variable on a cycle: twice its number, plus 1 if the cycle goes against it.
type crossing uint32

func (c crossing) variable() int32 { return int32(c >> 1) }
func (c crossing) sign() float64   { return float64(1 - 2*int32(c&1)) }

// cycle is trace, with its work counted.
func (s *simplex) cycle(dst []crossing, j int32) []crossing {
	dst = s.trace(dst, j)
	s.work += traceWork(dst)
	return dst
}

func traceWork(cycle []crossing) int {
	if len(cycle) == 1 {
		return 0
	}
	return 8 * len(cycle)
}

// trace appends the variables that change when j rises and the forest alone keeps
// the nodes in balance: j, and the path from its head to its tail. Different blocks may
// be traced at the same time, for arcs that have both ends in one tree.
func (s *simplex) trace(dst []crossing, j int32) []crossing {
	dst = append(dst, crossing(j)<<1)
	tail, head, block := s.vars[j].tail, s.vars[j].head, s.vars[j].block
	if tail == head {
		return dst
	}
	apex := s.apex(block, tail, head)
	for side, v := range [2]int32{head, tail} {
		for v != apex {
			n := &s.nodes[v]
			if n.arc < 0 {
				s.tie(block, v)
			}
			dst, v = append(dst, crossing(n.arc)<<1|crossing(n.enters^uint32(side))), n.parent
		}
	}
	return dst
}

// apex returns the node where the paths from two others of a block to the ground meet.
func (f *forest) apex(block, u, v int32) int32 {
	if f.stamps[block]++; f.stamps[block] == math.MaxInt32 {
		f.clearMarks(int(block))
		f.stamps[block] = 1
	}
	for nodes, stamp := f.nodes, f.stamps[block]; u != f.ground || v != f.ground; u, v = v, u {
		if u == f.ground {
			continue
		} else if nodes[u].mark == stamp {
			return u
		}
		nodes[u].mark, u = stamp, nodes[u].parent
	}
	return f.ground
}

func (f *forest) clearMarks(block int) {
	for v := f.first[block]; v < f.first[block+1]; v++ {
		f.nodes[v].mark = 0
	}
}

// tie returns the variable between a node of a block and its parent.
func (s *simplex) tie(block, v int32) int32 {
	if s.nodes[v].arc < 0 {
		s.nodes[v].arc = s.add(variable{cost: s.given.Potential[block][v-s.first[block]], tail: v, head: s.ground, link: -1,
			block: block, column: -1, place: inForest})
	}
	return s.nodes[v].arc
}

// graft puts a variable into the forest in place of one on its cycle.
func (s *simplex) graft(enter, leave int32) {
	in, out := &s.vars[enter], &s.vars[leave]
	cut := out.tail
	if s.nodes[cut].arc != leave {
		cut = out.head
	}
	v, above := in.tail, in.head
	for u, apex := above, s.apex(in.block, v, above); u != apex; u = s.nodes[u].parent {
		if u == cut {
			v, above = above, v
			break
		}
	}
	for arc := enter; above != cut; { // turn the path from v to the cut round
		old := s.nodes[v]
		s.hang(v, above, arc)
		v, above, arc = old.parent, v, old.arc
	}
	in.place, out.place, s.sorted[in.block] = inForest, outside, false
}

// leavesFirst returns a block's nodes, children before parents. Different blocks may
// be asked for at the same time.
func (f *forest) leavesFirst(k int) []int32 {
	lo, hi := f.first[k], f.first[k+1]
	if f.sorted[k] {
		return f.order[lo:hi]
	}
	nodes, order := f.nodes, f.order[lo:lo]
	f.clearMarks(k) // they count the children that are not yet listed
	for v := lo; v < hi; v++ {
		if p := nodes[v].parent; p != f.ground {
			nodes[p].mark++
		}
	}
	for leaf := lo; leaf < hi; leaf++ {
		for v := leaf; nodes[v].mark == 0; {
			order, nodes[v].mark = append(order, v), -1
			if v = nodes[v].parent; v == f.ground {
				break
			}
			nodes[v].mark--
		}
	}
	f.sorted[k] = true
	return order
}

// eachBranch visits the variables in a block's forest, each with the node below it. It keeps
// to their order in memory as far as it can, which is several times quicker than the trees'.
func (s *simplex) eachBranch(k int, visit func(v *variable, node int32)) {
	end := s.start[k+1]
	for j := s.start[k]; j < end; j++ {
		if v := &s.vars[j]; v.place == inForest {
			node := v.head
			if s.nodes[v.tail].arc == j {
				node = v.tail
			}
			visit(v, node)
		}
	}
	for node := s.first[k]; node < s.first[k+1]; node++ {
		if j := s.nodes[node].arc; j >= end {
			visit(&s.vars[j], node)
		}
	}
}

// A planter grows the first forests.
type planter struct {
	leader, degree, arcs []int32 // by node; arcs is the exclusive or of its tree arcs
	class                []uint8
	ranked               []int32
}

// plant gives a block the forest with the most room among its variables from lo to
// hi. The root of each tree, which gets its rounding error, has its largest supply.
func (p *planter) plant(s *simplex, k int, lo, hi int32, binding []bool) {
	first, supply := s.first[k], s.form.Blocks[k].Supply
	n := len(supply)
	p.leader, p.degree, p.arcs = zeroed(p.leader, n), zeroed(p.degree, n), zeroed(p.arcs, n)
	for v := range p.leader {
		p.leader[v] = int32(v)
	}
	find := func(v int32) int32 {
		for ; p.leader[v] != v; v = p.leader[v] {
			p.leader[v] = p.leader[p.leader[v]]
		}
		return v
	}
	for _, j := range p.rank(s.vars[lo:hi], binding) {
		a := &s.vars[lo+j]
		if u, v := find(a.tail-first), find(a.head-first); u != v {
			if math.Abs(supply[u]) < math.Abs(supply[v]) {
				u, v = v, u
			}
			p.leader[v], a.place = u, inForest
			for _, end := range [2]int32{a.tail - first, a.head - first} {
				p.degree[end]++
				p.arcs[end] ^= lo + j
			}
		}
	}
	order := s.order[first:first]
	for leaf := range int32(n) {
		for v := leaf; p.degree[v] == 1 && p.leader[v] != v; {
			j := p.arcs[v]
			above := s.vars[j].tail ^ s.vars[j].head ^ (first + v)
			s.hang(first+v, above, j)
			order, p.degree[v] = append(order, first+v), 0
			v = above - first
			p.degree[v]--
			p.arcs[v] ^= j
		}
	}
	for v := range int32(n) {
		if p.leader[v] == v {
			s.hang(first+v, s.ground, -1)
			order = append(order, first+v)
		}
	}
	s.sorted[k] = true
}

// rank lists the variables between their bounds, by falling room to within a factor
// of two. An arc in a binding row counts for less: outside the forest it is that
// row's natural pivot, and inside it would put the row on every cycle through it.
func (p *planter) rank(vars []variable, binding []bool) []int32 {
	const classes, middle, handicap = 128, 1023 + 64, 10 // in powers of two
	var start [classes + 2]int32
	p.class = zeroed(p.class, len(vars))
	for j := range vars {
		v, class := &vars[j], classes
		if v.between() {
			if class = middle - int(math.Float64bits(min(v.x-v.lower, v.upper-v.x))>>52); binding[v.link+1] {
				class += handicap
			}
			class = min(max(class, 0), classes-1)
		}
		p.class[j] = uint8(class)
		start[class+1]++
	}
	for class := range classes {
		start[class+1] += start[class]
	}
	between := start[classes]
	p.ranked = zeroed(p.ranked, len(vars))
	for j, class := range p.class {
		p.ranked[start[class]] = int32(j)
		start[class]++
	}
	return p.ranked[:between]
}

// zeroed returns n zeros, in the memory of s if they fit.
func zeroed[T uint8 | int32 | float64](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
