package order

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/braid/braid/internal/scratch"
)

// periods returns a network over time: each node has arcs to nodes a little later,
// and half of those go to one of a few hubs.
func periods(r *rand.Rand, nodes, arcs int) Graph {
	const period, hubSpacing = 200, 50
	tail, head := make([]int32, arcs), make([]int32, arcs)
	for e := range tail {
		u := r.IntN(nodes)
		v := min(u+r.IntN(period), nodes-1)
		if e%2 == 0 {
			v -= v % hubSpacing
		}
		tail[e], head[e] = int32(u), int32(v)
	}
	return NewGraph(nil, nodes, tail, head)
}

func TestOrderingsKnowTheirFactors(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, nodes := range []int{1, 63, 64, 65, 700, bitNodes + 2000} {
		for _, density := range []int{1, 4, 12} {
			g := periods(r, nodes, density*nodes)
			for _, byFill := range []bool{false, true} {
				s := scratch.Open()
				for _, stages := range [][]int8{nil, g.dissect(t.Context(), s, leafSize)} {
					o := g.minimumDegree(t.Context(), s, stages, byFill, math.Inf(1))
					if !slices.Equal(slices.Sorted(slices.Values(o.Nodes)), scratch.Identity(nil, nodes)) {
						t.Fatalf("the order of %d nodes is no permutation", nodes)
					}
					if stages != nil && !slices.IsSortedFunc(o.Nodes, func(u, v int32) int { return int(stages[u] - stages[v]) }) {
						t.Errorf("%d nodes of density %d are out of their stages", nodes, density)
					}
					if tree, count := o.Tree(s, g); !slices.Equal(tree.Parent, g.Tree(s, tree.Order).Parent) || !slices.Equal(count, g.Counts(s, tree)) {
						t.Errorf("%d nodes of density %d have the wrong tree or counts", nodes, density)
					}
				}
				s.Close()
			}
		}
	}
}

func TestOrderIgnoresWhatScratchHeld(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	g, effort, s := periods(r, 3000, 15000), Effort{MeanFill: true}, new(scratch.Stack)
	bottom := s.Top()
	want := slices.Clone(g.Order(t.Context(), s, effort, math.Inf(1)).Nodes)
	s.Release(bottom)
	for range 1 << 20 {
		scratch.Take[uint64](s, 1)[0] = r.Uint64()
	}
	s.Release(bottom)
	if !slices.Equal(g.Order(t.Context(), s, effort, math.Inf(1)).Nodes, want) {
		t.Error("the order differs on used memory")
	}
}
