// Package start turns points that are not interior points of the coupled problem
// into ones that the method can start from.
package start

import (
	"math"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/sparse"
)

// Problem is a block-angular problem with its linking rows and loose columns last.
type Problem struct {
	ipm.Problem
	Links  int
	Loose  *sparse.CSC // the loose columns' entries
	Blocks int
	Runner sparse.Runner
}

func (p Problem) firstLink() int  { return len(p.RHS) - p.Links }
func (p Problem) firstLoose() int { return len(p.Cost) - p.Loose.Cols }

func boxed(upper float64) bool { return upper <= math.MaxFloat64 }

// batch is the number of columns in a task. Sums go batch by batch, so threads
// cannot change them.
const batch = 8192

type sums [4]float64

// eachColumn visits the columns from lo to hi that are not left out, and adds up
// what the visits add to their sums.
func (p Problem) eachColumn(lo, hi int, visit func(j int, s *sums)) (total sums) {
	parts := make([]sums, (hi-lo+batch-1)/batch)
	p.Runner.Run(len(parts), func(_, i int) {
		s := new(sums)
		for j := lo + i*batch; j < min(lo+(i+1)*batch, hi); j++ {
			if p.Upper[j] > 0 {
				visit(j, s)
			}
		}
		parts[i] = *s
	})
	for _, s := range parts {
		for k := range s {
			total[k] += s[k]
		}
	}
	return total
}

// room sets the loose columns and the linking duals to 0, and returns what is then
// left of each linking row.
func (p Problem) room(point *ipm.Point) []float64 {
	clear(point.X[p.firstLoose():])
	clear(point.Y[p.firstLink():])
	residual := make([]float64, len(p.RHS))
	p.System.Residual(residual, p.RHS, point.X)
	return residual[p.firstLink():]
}

func positive(x float64) float64 {
	if x > 0 {
		return x
	}
	return 1
}
