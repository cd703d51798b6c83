package sparse_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/braid/braid/internal/kernel/shape"
	"github.com/braid/braid/sparse"
)

// The graphs are sparse enough for a factor by columns, and dense enough for one in relaxed supernodes.
func TestTransferSumsEdgesInAnyOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	var transfer sparse.Transfer
	for _, sides := range [][]int{{9, 8}, {7, 7, 6}, {30, 3}} {
		nodes, tail, head := grid(sides...)
		weight, f := make([]float64, len(tail)), ordered(t, nodes, tail, head).NewFactor(1)
		for a := range weight {
			weight[a] = math.Exp(r.NormFloat64())
		}
		f.Factor(weight, make([]float64, nodes))
		var from, to, start []int32
		for e, a := range r.Perm(len(tail))[:100] {
			if from, to = append(from, tail[a]), append(to, head[a]); e == 0 || r.IntN(3) > 0 {
				start = append(start, int32(e))
			}
		}
		start = append(start, int32(len(from)))
		transfer.LoadSums(f, 0, from, to, weight[:len(from)], start)
		got := make([]float64, len(from)*shape.Panel)
		for k := range len(start) - 1 {
			first, y := k/shape.Panel*shape.Panel, make([]float64, nodes)
			for e := start[k]; e < start[k+1]; e++ {
				y[from[e]] += weight[e]
				y[to[e]] -= weight[e]
			}
			f.Solve(y)
			transfer.Columns(got, first)
			for line, e := 0, int(start[first]); e < len(from); line, e = line+1, e+1 {
				if want := weight[e] * (y[from[e]] - y[to[e]]); math.Abs(got[line*shape.Panel+k-first]-want) > 1e-9 {
					t.Fatalf("grid %v: edge %d of column %d has %g, not %g", sides, e, k, got[line*shape.Panel+k-first], want)
				}
			}
		}
	}
}
