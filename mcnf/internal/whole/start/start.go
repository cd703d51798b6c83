// Package start makes starting points for the interior-point method on the whole problem:
// from a solution without the linking rows, or from the optimum of a similar problem.
package start

import (
	"math"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/sparse"
)

// Problem is a block-angular problem with its linking rows and loose columns last.
type Problem struct {
	ipm.Problem
	Links  int         // the number of linking rows
	Loose  *sparse.CSC // the loose columns' entries
	Blocks int
	Runner sparse.Runner
}

func (p Problem) firstLink() int  { return len(p.RHS) - p.Links }
func (p Problem) firstLoose() int { return len(p.Cost) - p.Loose.Cols }

func boxed(upper float64) bool { return upper <= math.MaxFloat64 }

// sums holds the totals that one pass over the columns collects.
type sums [3]float64

// eachColumn visits the columns from lo to hi that are not fixed at 0, and adds up what
// the visits add to their sums. It sums chunk by chunk, so threads cannot change the result.
func (p Problem) eachColumn(lo, hi int, visit func(j int, s *sums)) (total sums) {
	const batch chunk.Length = 8192
	parts := make([]sums, batch.Count(hi-lo))
	p.Runner.Run(len(parts), func(_, i int) {
		var s sums
		from, to := batch.Bounds(hi-lo, i)
		for j := lo + from; j < lo+to; j++ {
			if p.Upper[j] > 0 {
				visit(j, &s)
			}
		}
		parts[i] = s
	})
	for _, s := range parts {
		for k := range s {
			total[k] += s[k]
		}
	}
	return total
}

// linkingResidual sets the loose columns and the linking duals to 0, and returns what is
// then left of each linking row.
func (p Problem) linkingResidual(point *ipm.Point) []float64 {
	clear(point.X[p.firstLoose():])
	clear(point.Y[p.firstLink():])
	residual := make([]float64, len(p.RHS))
	p.System.Residual(residual, p.RHS, point.X)
	return residual[p.firstLink():]
}

func norm1(v []float64) (sum float64) {
	for _, x := range v {
		sum += math.Abs(x)
	}
	return sum
}

func positiveOrOne(x float64) float64 {
	if x > 0 {
		return x
	}
	return 1
}
