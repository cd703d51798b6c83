package order

import (
	"math"
	"math/bits"
	"slices"

	"github.com/braid/braid/internal/scratch"
)

// supervariables holds the nodes that are not yet eliminated, in buckets by their scores.
// Nodes with the same neighbours are indistinguishable, and are merged into one
// supervariable. The comments call it a variable for short.
type supervariables struct {
	weight []int32    // the nodes that a variable stands for; 0 once it is gone
	merged []link     // the last and the next of those nodes
	links  []link     // circular lists of variables; after the nodes come the buckets' heads, one for each score
	score  []int32    // of a parked variable
	table  []hashSlot // finds the indistinguishable variables of a clique
	stages []int8     // of each node, from a nested dissection; may be nil
	order  []int32    // the nodes eliminated so far

	lowest int32 // no bucket before this one has a variable
	parked int32 // the last bucket, which holds the variables of later stages
	left   int32 // the weight not yet eliminated
	stage  int8
	byFill bool // a score is the mean fill, and not the degree
}

type hashSlot struct {
	place int32 // where the variable is kept, plus one
	hash  uint32
}

// newSupervariables sets aside the dense nodes, to be ordered last. The others are appended
// to order as they are eliminated.
func newSupervariables(s *scratch.Stack, g Graph, stages []int8, byFill bool, order []int32) (vs *supervariables, dense []int32) {
	n, limit := int32(g.Nodes()), denseDegree(g.Nodes())
	vs = &supervariables{weight: scratch.Take[int32](s, int(n)), merged: scratch.Take[link](s, int(n)), links: scratch.Take[link](s, 2*int(n)+2),
		score: scratch.Take[int32](s, len(stages)), stages: stages, order: order[:0], lowest: n, parked: 2*n + 1, byFill: byFill}
	for head := n; head <= vs.parked; head++ {
		vs.links[head] = link{head, head}
	}
	for v := n - 1; v >= 0; v-- {
		if degree := g.start[v+1] - g.start[v]; degree > limit {
			dense, vs.weight[v] = append(dense, v), 0
		} else {
			vs.weight[v], vs.merged[v] = 1, link{v, -1}
			vs.enqueue(v, degree)
			vs.left++
		}
	}
	slices.Reverse(dense)
	return vs, dense
}

// rate scores a variable with the given external degree, of which joined is in the newest
// clique. The score is the degree, or the approximate mean local fill (Rothberg and
// Eisenstat, 1998), whose square root is taken to keep it on the scale of a degree.
func (vs *supervariables) rate(degree, joined, weight int32) int32 {
	if !vs.byFill {
		return degree
	}
	return int32(math.Sqrt(float64(degree-joined) * (float64(degree) + float64(joined)) / math.Sqrt(float64(weight))))
}

// due reports whether v's stage has come.
func (vs *supervariables) due(v int32) bool { return vs.stages == nil || vs.stages[v] <= vs.stage }

func (vs *supervariables) sameStage(v, u int32) bool {
	return vs.stages == nil || vs.stages[v] == vs.stages[u]
}

func (vs *supervariables) enqueue(v, score int32) {
	head := int32(len(vs.weight)) + score
	if !vs.due(v) {
		head, vs.score[v] = vs.parked, score
	}
	insert(vs.links, v, head)
	vs.lowest = min(vs.lowest, head)
}

// takeLowest removes and returns a variable of least score. When a stage has no more, it
// starts the next.
func (vs *supervariables) takeLowest() int32 {
	for {
		head := vs.lowest
		for vs.links[head].next == head {
			head++
		}
		v := vs.links[head].next
		vs.lowest = head
		if head != vs.parked {
			remove(vs.links, v)
			return v
		}
		vs.stage++
		vs.links[head] = link{head, head}
		for v != head {
			next := vs.links[v].next
			vs.enqueue(v, vs.score[v])
			v = next
		}
	}
}

// retire puts the nodes of a variable next in the order.
func (vs *supervariables) retire(v int32) {
	weight := max(vs.weight[v], -vs.weight[v]) // a quotient may have negated it
	vs.weight[v] = 0
	vs.left -= weight
	vs.order = append(vs.order, v)
	for range weight - 1 {
		v = vs.merged[v].next
		vs.order = append(vs.order, v)
	}
}

// merge makes u part of the supervariable v.
func (vs *supervariables) merge(v, u int32) {
	vs.weight[v], vs.weight[u] = vs.weight[v]+vs.weight[u], 0
	vs.merged[vs.merged[v].prev].next, vs.merged[v].prev = u, vs.merged[u].prev
}

// hashTable returns an empty table of 1 << width slots for a clique.
func (vs *supervariables) hashTable(clique int) (table []hashSlot, width int) {
	width = bits.Len(uint(clique)) + 2
	if len(vs.table) < 1<<width {
		vs.table = make([]hashSlot, 2<<width)
	}
	clear(vs.table[:1<<width])
	return vs.table[:1<<width], width
}
