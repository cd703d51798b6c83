package order

import (
	"math"
	"math/bits"
	"slices"

	"github.com/braid/braid/sparse/internal/scratch"
)

// variables are the nodes that are not yet eliminated, queued by their scores. Nodes
// with the same neighbours are twins, and one variable stands for them all.
type variables struct {
	weight []int32 // the nodes that a variable stands for; 0 once it is gone
	merged []link  // the last and the next of those nodes
	links  []link  // rings of variables: after the nodes come the heads, one for each score
	score  []int32 // of a parked variable
	twins  []twin  // a hash table of a clique's variables
	stages []int8
	order  []int32

	lowest int32 // no ring before this one has a variable
	parked int32 // the last ring, which holds the variables of later stages
	left   int32 // the weight not yet eliminated
	stage  int8
	byFill bool // a score is the mean fill, and not the degree
}

type twin struct {
	place int32 // where the variable is kept, plus one
	hash  uint32
}

// crowdedDegree is the degree above which a node would make every update slow.
func crowdedDegree(nodes int) int32 { return int32(16 + 10*math.Sqrt(float64(nodes))) }

// newVariables sets aside the crowded nodes, to be ordered last. The others will be listed in order.
func newVariables(s *scratch.Stack, g Graph, stages []int8, byFill bool, order []int32) (vs *variables, crowded []int32) {
	n, limit := int32(g.Nodes()), crowdedDegree(g.Nodes())
	vs = &variables{weight: scratch.Take[int32](s, int(n)), merged: scratch.Take[link](s, int(n)), links: scratch.Take[link](s, 2*int(n)+2),
		score: scratch.Take[int32](s, len(stages)), stages: stages, order: order[:0], lowest: n, parked: 2*n + 1, byFill: byFill}
	for head := n; head <= vs.parked; head++ {
		vs.links[head] = link{head, head}
	}
	for v := n - 1; v >= 0; v-- {
		if degree := g.start[v+1] - g.start[v]; degree > limit {
			crowded, vs.weight[v] = append(crowded, v), 0
		} else {
			vs.weight[v], vs.merged[v] = 1, link{v, -1}
			vs.enqueue(v, degree)
			vs.left++
		}
	}
	slices.Reverse(crowded)
	return vs, crowded
}

// rate scores a variable whose neighbours weigh degree, of which joined are a clique.
// The mean fill is after Rothberg and Eisenstat (1998). Its root is on the scale of a degree.
func (vs *variables) rate(degree, joined, weight int32) int32 {
	if !vs.byFill {
		return degree
	}
	return int32(math.Sqrt(float64(degree-joined) * (float64(degree) + float64(joined)) / math.Sqrt(float64(weight))))
}

// due reports whether v's stage has come.
func (vs *variables) due(v int32) bool { return vs.stages == nil || vs.stages[v] <= vs.stage }

func (vs *variables) sameStage(v, u int32) bool {
	return vs.stages == nil || vs.stages[v] == vs.stages[u]
}

func (vs *variables) enqueue(v, score int32) {
	head := int32(len(vs.weight)) + score
	if !vs.due(v) {
		head, vs.score[v] = vs.parked, score
	}
	insert(vs.links, v, head)
	vs.lowest = min(vs.lowest, head)
}

func (vs *variables) takeLowest() int32 {
	for {
		head := vs.lowest
		for vs.links[head].next == head {
			head++
		}
		v := vs.links[head].next
		if vs.lowest = head; head != vs.parked {
			remove(vs.links, v)
			return v
		}
		vs.stage++
		for vs.links[head] = (link{head, head}); v != head; {
			next := vs.links[v].next
			vs.enqueue(v, vs.score[v])
			v = next
		}
	}
}

// retire puts the nodes of a variable next in the order.
func (vs *variables) retire(v int32) {
	weight := max(vs.weight[v], -vs.weight[v]) // a quotient may have negated it
	vs.weight[v], vs.left, vs.order = 0, vs.left-weight, append(vs.order, v)
	for range weight - 1 {
		v = vs.merged[v].next
		vs.order = append(vs.order, v)
	}
}

// merge makes v stand for its twin u too.
func (vs *variables) merge(v, u int32) {
	vs.weight[v], vs.weight[u] = vs.weight[v]+vs.weight[u], 0
	vs.merged[vs.merged[v].prev].next, vs.merged[v].prev = u, vs.merged[u].prev
}

// twinTable returns an empty table of 1 << width slots for a clique.
func (vs *variables) twinTable(clique int) (table []twin, width int) {
	width = bits.Len(uint(clique)) + 2
	if len(vs.twins) < 1<<width {
		vs.twins = make([]twin, 2<<width)
	}
	clear(vs.twins[:1<<width])
	return vs.twins[:1<<width], width
}
