package supernodal

import (
	"slices"

	"github.com/braid/braid/internal/order"
	"github.com/braid/braid/internal/scratch"
)

// A supernode is adjacent columns that are stored with the same rows. It is relaxed if
// that stores some zeros.
type supernode struct {
	width, below int32 // the numbers of columns, and of rows below them
	parent       int32 // or -1
	block        bool  // it is stored in strips, and not as one sparse column
}

// cycles estimates what a factorisation and two solves spend on a supernode.
func (s supernode) cycles() float64 {
	w, m := float64(s.width), float64(s.below)
	if !s.block {
		return columnCycles + m*(columnRowCycles+m*columnPairCycles/2)
	}
	stored := w * float64(strips(s.width+s.below)*tile)
	if s.width > panel {
		stored -= w * (w - panel) / 2
	}
	products := w * ((m+tile/2)*(m+tile/2)/2 + w*m/2 + w*w/6)
	return blockCycles + m*(blockRowCycles+m*blockPairCycles/2) + stored*storedCycles + products*productCycles
}

// fundamental finds the supernodes that store no zeros, here called runs, and each step's run.
func fundamental(work *scratch.Stack, parent, count []int32) (runs []supernode, runOf []int32) {
	runOf = scratch.Take[int32](work, len(parent))
	last := int32(-1)
	for j := range int32(len(parent)) {
		if j == 0 || parent[j-1] != j || count[j-1] != count[j]+1 {
			last++
		}
		runOf[j] = last
	}
	runs = scratch.Zeroed[supernode](work, int(last)+1)
	for j, p := range parent {
		s := &runs[runOf[j]]
		s.width, s.below, s.parent = s.width+1, count[j], -1
		if p >= 0 {
			s.parent = runOf[p]
		}
	}
	return runs, runOf
}

// amalgamate merges each run into its parent where the zeros that this stores cost
// less than the separate update (Ashcraft and Grimes, 1989). It returns the
// supernodes in postorder, and the supernode of each run.
func amalgamate(work *scratch.Stack, runs []supernode) (merged []supernode, into []int32) {
	// The child with the most rows stores the fewest zeros, so it goes first.
	child, sibling := scratch.Filled(work, len(runs), -1), scratch.Take[int32](work, len(runs))
	into = scratch.Take[int32](work, len(runs))
	kept := int32(len(runs))
	for r := range int32(len(runs)) {
		s := &runs[r]
		into[r] = r
		s.block = s.block || s.width > 1 || supernode{1, s.below, 0, true}.cycles() < s.cycles()
		for c := child[r]; c >= 0; c = sibling[c] {
			both := supernode{s.width + runs[c].width, s.below, s.parent, true}
			if both.cycles() < s.cycles()+runs[c].cycles() {
				*s, into[c] = both, r
				kept--
			}
		}
		if s.parent < 0 {
			continue
		}
		link := &child[s.parent]
		if *link >= 0 && runs[*link].below > s.below {
			link = &sibling[*link]
		}
		sibling[r], *link = *link, r
		runs[s.parent].block = runs[s.parent].block || s.block // a block can update only another block
	}
	merged = scratch.Take[supernode](work, int(kept))
	for r := int32(len(runs)) - 1; r >= 0; r-- {
		if into[r] != r {
			into[r] = into[into[r]]
			continue
		}
		kept--
		merged[kept], into[r] = runs[r], kept
		if runs[r].parent >= 0 {
			merged[kept].parent = into[runs[r].parent]
		}
	}
	return merged, into
}

// partition returns the supernodes of a tree, and the nodes of the graph in an order
// that makes each one's columns adjacent. If free, it may reorder those columns.
func partition(work *scratch.Stack, g order.Graph, t order.Tree, count []int32, free bool) (supernodes []supernode, sequence []int32) {
	runs, runOf := fundamental(work, t.Parent, count)
	supernodes, into := amalgamate(work, runs)
	next := scratch.Zeroed[int32](work, len(supernodes)+1)
	for k, s := range supernodes {
		next[k+1] = next[k] + s.width
	}
	sequence = make([]int32, len(t.Order))
	for j, v := range t.Order {
		at := &next[into[runOf[j]]]
		sequence[*at] = v
		*at++
	}
	var keys []int64
	for k, s := range supernodes {
		if free && s.width > tile && s.width < int32(len(sequence)) {
			keys = sortByFirstUpdate(g, t.Rank, sequence[next[k]-s.width:next[k]], keys[:0])
		}
	}
	return supernodes, sequence
}

// sortByFirstUpdate sorts nodes by their earliest neighbours. The rows that a subtree
// updates then lie together, and a vector covers more of them at once.
func sortByFirstUpdate(g order.Graph, rank, nodes []int32, keys []int64) []int64 {
	for _, v := range nodes {
		first := rank[v]
		for _, u := range g.Neighbours(v) {
			first = min(first, rank[u])
		}
		keys = append(keys, int64(first)<<32|int64(v))
	}
	slices.Sort(keys)
	for k, key := range keys {
		nodes[k] = int32(key)
	}
	return keys
}
