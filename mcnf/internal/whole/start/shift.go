package start

import (
	"cmp"
	"math"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/kernels"
)

// Shift turns a point of the problem without its linking rows into a start for the
// whole problem. The slacks take what room their rows have, and then all flows and
// duals are moved away from their bounds, far enough for long steps to be taken
// while the overloaded rows are put right.
func Shift(p Problem, point *ipm.Point) {
	violation := p.fillSlacks(point)
	const count, costSquares, flow = 0, 1, 2
	total := p.eachColumn(0, p.firstLoose(), func(j int, s *sums) {
		s[count]++
		s[costSquares] += p.Cost[j] * p.Cost[j]
		s[flow] += point.X[j]
	})
	dx := violation/float64(p.Blocks) + flowShift*positiveOrOne(total[flow]/total[count])
	dz := costShift * positiveOrOne(cmp.Or(math.Sqrt(total[costSquares]/total[count]), p.loosePrice()))
	clear(point.Z[p.firstLoose():])
	clear(point.W[p.firstLoose():])
	reduced := make([]float64, len(p.Cost))
	p.System.ReducedCost(reduced, p.Cost, point.Y)
	p.eachColumn(0, len(p.Cost), func(j int, _ *sums) {
		dx, dz := dx, dz
		if k := j - p.firstLoose(); k >= 0 { // a loose column moves its rows as far as a flow does
			_, values := p.Loose.Col(k)
			entry := positiveOrOne(kernels.MaxAbs(values))
			dx, dz = dx/entry, dz*entry
		}
		point.Z[j] = max(point.Z[j], reduced[j]) + dz
		if u := p.Upper[j]; boxed(u) {
			margin := min(dx, u/2)
			point.X[j] = margin + point.X[j]*(1-2*margin/u)
			point.W[j] = max(point.W[j], -reduced[j]) + dz
		} else {
			point.X[j] += dx
		}
	})
}

// loosePrice returns what the loose columns pay for a unit of a linking row. It stands
// for the typical cost where flows cost nothing, as in a problem of least congestion.
func (p Problem) loosePrice() float64 {
	return norm1(p.Cost[p.firstLoose():]) / positiveOrOne(norm1(p.Loose.Value))
}

// fillSlacks sets the loose columns, and returns the mean violation of the linking
// rows that they cannot satisfy.
func (p Problem) fillSlacks(point *ipm.Point) float64 {
	left := p.linkingResidual(point)
	for k := range p.Loose.Cols {
		if rows, values := p.Loose.Col(k); len(rows) == 1 {
			j, wanted := p.firstLoose()+k, left[rows[0]]/values[0]
			point.X[j] = min(max(wanted, 0), p.Upper[j])
			left[rows[0]] = (wanted - point.X[j]) * values[0]
		}
	}
	violated := 0
	for _, r := range left {
		if r != 0 {
			violated++
		}
	}
	return norm1(left) / float64(max(violated, 1))
}
