package vertex

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf/internal/form"
)

// forest is the blocks' part of the basis. The nodes of all blocks are numbered
// together, and every tree hangs from one more node, the ground.
type forest struct {
	first  []int32 // each block's first node
	ground int32
	parent []int32
	arc    []int32 // the variable between a node and its parent; -1 until a root needs its artificial one
	mark   []int32 // scratch for finding where two paths meet
	stamp  int32
	order  []int32 // each block's nodes, children before parents
	sorted []bool  // by block: order is up to date
}

func newForest(f *form.Form) forest {
	first := make([]int32, len(f.Blocks)+1)
	for k := range f.Blocks {
		first[k+1] = first[k] + int32(len(f.Blocks[k].Supply))
	}
	n := first[len(f.Blocks)]
	unset := func() []int32 { return machine.Uncleared[int32](int(n)) } // until the blocks are planted
	return forest{first: first, ground: n, parent: unset(), arc: unset(), mark: make([]int32, n+1), order: unset(), sorted: make([]bool, len(f.Blocks))}
}

// A crossing is a variable on a cycle: twice its number, plus 1 if the cycle goes against it.
type crossing uint32

func (c crossing) variable() int32 { return int32(c >> 1) }
func (c crossing) sign() float64   { return float64(1 - 2*int32(c&1)) }

// cycle appends the variables that change when j rises and the forest alone keeps
// the nodes in balance: j, and the path from its head to its tail.
func (s *simplex) cycle(dst []crossing, j int32) []crossing {
	dst = append(dst, crossing(j)<<1)
	tail, head, block := s.vars[j].tail, s.vars[j].head, s.vars[j].block
	if tail == head {
		return dst
	}
	apex := s.apex(tail, head)
	for side, v := range [2]int32{head, tail} {
		for ; v != apex; v = s.parent[v] {
			a := s.tie(block, v)
			if dst = append(dst, crossing(a)<<1); (s.vars[a].tail == v) != (side == 0) {
				dst[len(dst)-1]++
			}
		}
	}
	s.work += 8 * len(dst)
	return dst
}

// apex returns the node where the paths from two others to the ground meet.
func (f *forest) apex(u, v int32) int32 {
	if f.stamp++; f.stamp == math.MaxInt32 {
		clear(f.mark)
		f.stamp = 1
	}
	for ; ; u, v = v, u {
		if u < 0 {
			continue
		} else if f.mark[u] == f.stamp {
			return u
		}
		if f.mark[u] = f.stamp; u == f.ground {
			u = -1
		} else {
			u = f.parent[u]
		}
	}
}

// tie returns the variable between a node of a block and its parent.
func (s *simplex) tie(block, v int32) int32 {
	if s.arc[v] < 0 {
		s.arc[v] = s.add(variable{cost: s.given.Potential[block][v-s.first[block]], tail: v, head: s.ground, link: -1,
			block: block, column: -1, place: inForest})
	}
	return s.arc[v]
}

// graft puts a variable into the forest in place of one on its cycle.
func (s *simplex) graft(enter, leave int32) {
	in, out := &s.vars[enter], &s.vars[leave]
	cut := out.tail
	if s.arc[cut] != leave {
		cut = out.head
	}
	v, above := in.tail, in.head
	for u, apex := above, s.apex(v, above); u != apex; u = s.parent[u] {
		if u == cut {
			v, above = above, v
			break
		}
	}
	for arc := enter; above != cut; { // turn the path from v to the cut round
		next := s.parent[v]
		s.parent[v], s.arc[v], arc = above, arc, s.arc[v]
		v, above = next, v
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
	children, order := f.mark, f.order[lo:lo]
	clear(children[lo:hi])
	for _, p := range f.parent[lo:hi] {
		if p != f.ground {
			children[p]++
		}
	}
	for leaf := lo; leaf < hi; leaf++ {
		for v := leaf; children[v] == 0; {
			order, children[v] = append(order, v), -1
			if v = f.parent[v]; v == f.ground {
				break
			}
			children[v]--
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
			if s.arc[v.tail] == j {
				node = v.tail
			}
			visit(v, node)
		}
	}
	for node := s.first[k]; node < s.first[k+1]; node++ {
		if j := s.arc[node]; j >= end {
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
			s.parent[first+v], s.arc[first+v], order, p.degree[v] = above, j, append(order, first+v), 0
			v = above - first
			p.degree[v]--
			p.arcs[v] ^= j
		}
	}
	for v := range int32(n) {
		if p.leader[v] == v {
			s.parent[first+v], s.arc[first+v], order = s.ground, -1, append(order, first+v)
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
