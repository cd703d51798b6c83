package start

import (
	"cmp"
	"math"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/kernels"
)

// Every flow is raised by flowShift times the mean flow, besides its share of the
// violations, and every dual by costShift times the root mean square of the costs.
const flowShift, costShift = 2.5, 0.4

// Shift turns a point of the problem without its linking rows into a start for the
// whole problem. The slacks take what room their rows have, and then all flows and
// duals are moved away from their bounds, far enough for long steps to be taken
// while the overloaded rows are put right.
func Shift(p Problem, point *ipm.Point) {
	violation := p.fillSlacks(point)
	mean := p.eachColumn(0, p.firstLoose(), func(j int, s *sums) { s[0], s[1], s[2] = s[0]+1, s[1]+p.Cost[j]*p.Cost[j], s[2]+point.X[j] })
	dx, dz := violation/float64(p.Blocks)+flowShift*positive(mean[2]/mean[0]), costShift*positive(cmp.Or(math.Sqrt(mean[1]/mean[0]), p.loosePrice()))
	clear(point.Z[p.firstLoose():])
	clear(point.W[p.firstLoose():])
	reduced := make([]float64, len(p.Cost))
	p.System.ReducedCost(reduced, p.Cost, point.Y)
	p.eachColumn(0, len(p.Cost), func(j int, _ *sums) {
		dx, dz := dx, dz
		if k := j - p.firstLoose(); k >= 0 { // a loose column moves its rows as far as a flow does
			_, values := p.Loose.Col(k)
			entry := positive(kernels.MaxAbs(values))
			dx, dz = dx/entry, dz*entry
		}
		point.Z[j] = max(point.Z[j], reduced[j]) + dz
		if u := p.Upper[j]; boxed(u) {
			margin := min(dx, u/2)
			point.X[j], point.W[j] = margin+point.X[j]*(1-2*margin/u), max(point.W[j], -reduced[j])+dz
		} else {
			point.X[j] += dx
		}
	})
}

// loosePrice returns what the loose columns pay for a unit of a linking row. It stands
// for the typical cost where flows cost nothing, as in a problem of least congestion.
func (p Problem) loosePrice() float64 {
	return norm(p.Cost[p.firstLoose():]) / positive(norm(p.Loose.Value))
}

// fillSlacks sets the loose columns, and returns the mean violation of the linking
// rows that they cannot satisfy.
func (p Problem) fillSlacks(point *ipm.Point) float64 {
	left := p.room(point)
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
	return norm(left) / float64(max(violated, 1))
}
