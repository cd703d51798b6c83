package start

import (
	"math"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/kernels"
)

// Reopen turns the x and y of a similar problem's optimum into an interior point,
// the further from the bounds the less they fit this problem.
func Reopen(p Problem, point *ipm.Point) {
	reduced, residual := make([]float64, len(p.Cost)), make([]float64, len(p.RHS))
	p.System.ReducedCost(reduced, p.Cost, point.Y)
	const count, cost, flow = 0, 1, 2
	total := p.eachColumn(0, len(p.Cost), func(j int, s *sums) {
		point.X[j] = min(max(point.X[j], 0), p.Upper[j])
		s[count]++
		s[cost] += math.Abs(p.Cost[j])
		s[flow] += point.X[j]
	})
	wild := wildDuals * kernels.MaxAbs(p.Cost)
	const gap, paid, wildCount = 0, 1, 2
	misfit := p.eachColumn(0, len(p.Cost), func(j int, s *sums) {
		x, distance := point.X[j], point.X[j] // to the bound that the reduced cost asks for
		if reduced[j] < 0 {
			distance = min(x, p.Upper[j]-x)
		}
		s[gap] += distance * math.Abs(reduced[j])
		s[paid] += x * math.Abs(p.Cost[j])
		if math.Abs(reduced[j]) > wild {
			s[wildCount]++
		}
	})
	p.System.Residual(residual, p.RHS, point.X)
	costChange, flowChange := misfit[gap]/positiveOrOne(misfit[paid]), norm1(residual)/positiveOrOne(norm1(p.RHS))
	if misfit[wildCount] > 0 && flowChange > unchanged {
		clear(point.Y)
		copy(reduced, p.Cost)
		costChange = 1
	}
	dx := positiveOrOne(total[flow]/total[count]) * min(mostFlowShift, leastFlowShift+flowResponse*(flowChange+math.Sqrt(costChange)))
	dz := positiveOrOne(total[cost]/total[count]) * min(mostCostShift, leastCostShift+costResponse*flowChange+costChange)

	// Of a complementary pair, each moves less the larger the other is, so all x·z come out alike.
	open := func(x, z float64) (float64, float64) { return x + dx*dz/(z+dz), z + dz*math.Sqrt(dx/(x+dx)) }
	p.eachColumn(0, len(p.Cost), func(j int, _ *sums) {
		u, d, x := p.Upper[j], reduced[j], point.X[j]
		point.X[j], point.Z[j] = open(x, max(d, 0))
		if boxed(u) {
			var room float64
			room, point.W[j] = open(u-x, max(-d, 0))
			point.X[j] *= u / (room + point.X[j])
		}
	})
}
