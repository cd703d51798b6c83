package simplex

import (
	"math"
	"math/bits"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/forest"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// basisForest is the blocks' part of the basis. The nodes of all blocks are numbered
// together, and the parent of every root is one more node, the ground.
type basisForest struct {
	first  []int32 // each block's first node
	ground int32
	nodes  []node
	stamps []int32 // by block: the mark of the last search for an apex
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

// newBasisForest leaves the nodes and their order for a forestBuilder to set.
func newBasisForest(f *form.Form, memory *scratch.Stack) basisForest {
	blocks := len(f.Blocks)
	first := make([]int32, blocks+1)
	for k := range f.Blocks {
		first[k+1] = first[k] + int32(len(f.Blocks[k].Supply))
	}
	n := first[blocks]
	return basisForest{first, n, scratch.Zeroed[node](memory, int(n)), make([]int32, blocks), make([]int32, int(n)), make([]bool, blocks)}
}

// setParent hangs a node from a parent by an arc.
func (s *simplex) setParent(v, parent, arc int32) {
	n := &s.nodes[v]
	n.parent, n.arc, n.mark, n.enters = parent, arc, 0, 0
	if arc >= 0 && s.vars[arc].tail != v {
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
				s.parentArc(block, v)
			}
			dst = append(dst, crossing(n.arc)<<1|crossing(n.enters^uint32(side)))
			v = n.parent
		}
	}
	return dst
}

// apex returns the node where the paths from two others of a block to the ground meet.
func (f *basisForest) apex(block, u, v int32) int32 {
	f.stamps[block]++
	if f.stamps[block] == math.MaxInt32 {
		f.clearMarks(int(block))
		f.stamps[block] = 1
	}
	// The two paths climb in turn, and mark their nodes.
	for nodes, stamp := f.nodes, f.stamps[block]; u != f.ground || v != f.ground; u, v = v, u {
		if u == f.ground {
			continue
		} else if nodes[u].mark == stamp {
			return u
		}
		nodes[u].mark = stamp
		u = nodes[u].parent
	}
	return f.ground
}

func (f *basisForest) clearMarks(block int) {
	for v := f.first[block]; v < f.first[block+1]; v++ {
		f.nodes[v].mark = 0
	}
}

// parentArc returns the variable between a node of a block and its parent. It gives a root
// its artificial variable when that is first needed.
func (s *simplex) parentArc(block, v int32) int32 {
	if s.nodes[v].arc < 0 {
		s.nodes[v].arc = s.add(variable{cost: s.given.Potential[block][v-s.first[block]], tail: v, head: s.ground, link: -1,
			block: block, column: -1, place: inForest})
	}
	return s.nodes[v].arc
}

// swapTreeArc puts a variable into the forest in place of one on its cycle.
func (s *simplex) swapTreeArc(enter, leave int32) {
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
	for arc := enter; above != cut; { // reverse the path from v to the cut
		old := s.nodes[v]
		s.setParent(v, above, arc)
		v, above, arc = old.parent, v, old.arc
	}
	in.place, out.place = inForest, nonbasic
	s.sorted[in.block] = false
}

// leavesFirst returns a block's nodes, children before parents. Different blocks may
// be asked for at the same time.
func (f *basisForest) leavesFirst(k int) []int32 {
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
			order = append(order, v)
			nodes[v].mark = -1
			v = nodes[v].parent
			if v == f.ground {
				break
			}
			nodes[v].mark--
		}
	}
	f.sorted[k] = true
	return order
}

// eachTreeArc visits the arcs of a block's forest, each with its lower node. It follows their
// order in memory as far as it can, which is several times quicker than following the trees.
func (s *simplex) eachTreeArc(k int, visit func(v *variable, node int32)) {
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

// A forestBuilder is one worker's room for building the first forests.
type forestBuilder struct {
	kruskal forest.Kruskal
	sorter  forest.Sorter
	ranks   []uint32
}

// build gives a block the spanning forest with the most room among the variables that are
// between their bounds. The root of each tree gets its rounding error, so it is the node
// with the largest supply.
func (b *forestBuilder) build(s *simplex, k int, binding []bool) {
	first, supply := s.first[k], s.form.Blocks[k].Supply
	vars := s.vars[s.start[k]:s.start[k+1]]
	b.ranks = buffer.Resized(b.ranks, len(vars))
	for j := range vars {
		b.ranks[j] = vars[j].rank(binding)
	}
	b.kruskal.Reset(len(supply))
	b.kruskal.Outranks = func(u, v int32) bool { return math.Abs(supply[u]) > math.Abs(supply[v]) }
	for _, j := range b.sorter.Sort(b.ranks, bits.Len(atBound)) {
		if b.ranks[j] == atBound {
			break
		}
		if v := &vars[j]; b.kruskal.Offer(s.start[k]+j, v.tail-first, v.head-first) {
			v.place = inForest
		}
	}
	order := s.order[first:first]
	for _, branch := range b.kruskal.Root() {
		s.setParent(first+branch.Node, first+branch.Parent, branch.Edge)
		order = append(order, first+branch.Node)
	}
	for v := range int32(len(supply)) {
		if b.kruskal.IsRoot(v) {
			s.setParent(first+v, s.ground, -1)
			order = append(order, first+v)
		}
	}
	s.sorted[k] = true
}

// atBound is the last rank, that of a variable with no room.
const atBound = 128

// rank orders the variables by falling distance from their bounds, to within a factor of two.
func (v *variable) rank(binding []bool) uint32 {
	if !v.interior() {
		return atBound
	}
	const bias = 1023 // of a float64's exponent
	power := int(math.Float64bits(min(v.x-v.lower, v.upper-v.x))>>52) - bias
	if binding[v.link+1] {
		power -= bindingHandicap
	}
	return uint32(min(max(atBound/2-power, 0), atBound-1))
}
