package start

import (
	"math"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/kernels"
)

const (
	// Even an unchanged problem's optimum is moved this far inside, in units of the
	// mean flow and the mean cost, and none is moved further than a cold start stands.
	leastFlowShift, mostFlowShift = 0.25, 1.0
	leastCostShift, mostCostShift = 0.008, 0.3
	// The flows move by travel times the relative change in the data. Costs count by
	// their square root, since a small change in them reroutes whole flows.
	travel = 10.0
	// The duals move by pressure times the relative change in the demands and capacities.
	pressure = 6.0
	// A problem with no interior has duals of any size, which block every step once the
	// flows must move by more than unchanged. They are dropped if some reduced cost is
	// over wildDuals times the largest cost.
	wildDuals, unchanged = 30.0, 1e-6
)

// Reopen turns the x and y of a similar problem's optimum into an interior point,
// the further from the bounds the less they fit this problem.
func Reopen(p Problem, point *ipm.Point) {
	reduced, residual := make([]float64, len(p.Cost)), make([]float64, len(p.RHS))
	p.System.ReducedCost(reduced, p.Cost, point.Y)
	mean := p.eachColumn(0, len(p.Cost), func(j int, s *sums) {
		point.X[j] = min(max(point.X[j], 0), p.Upper[j])
		s[0], s[1], s[2] = s[0]+1, s[1]+math.Abs(p.Cost[j]), s[2]+point.X[j]
	})
	wild := wildDuals * kernels.MaxAbs(p.Cost)
	gap := p.eachColumn(0, len(p.Cost), func(j int, s *sums) {
		x, distance := point.X[j], point.X[j] // to the bound that the reduced cost asks for
		if reduced[j] < 0 {
			distance = min(x, p.Upper[j]-x)
		}
		s[0], s[1] = s[0]+distance*math.Abs(reduced[j]), s[1]+x*math.Abs(p.Cost[j])
		if math.Abs(reduced[j]) > wild {
			s[2]++
		}
	})
	p.System.Residual(residual, p.RHS, point.X)
	costChange, flowChange := gap[0]/positive(gap[1]), norm(residual)/positive(norm(p.RHS))
	if gap[2] > 0 && flowChange > unchanged {
		clear(point.Y)
		copy(reduced, p.Cost)
		costChange = 1
	}
	dx := positive(mean[2]/mean[0]) * min(mostFlowShift, leastFlowShift+travel*(flowChange+math.Sqrt(costChange)))
	dz := positive(mean[1]/mean[0]) * min(mostCostShift, leastCostShift+pressure*flowChange+costChange)

	// Each member of a pair moves less as the other is large, which keeps the products close.
	open := func(x, z float64) (float64, float64) { return x + dx*dz/(z+dz), z + dz*math.Sqrt(dx/(x+dx)) }
	p.eachColumn(0, len(p.Cost), func(j int, _ *sums) {
		u, d, x := p.Upper[j], reduced[j], point.X[j]
		if point.X[j], point.Z[j] = open(x, max(d, 0)); boxed(u) {
			var room float64
			room, point.W[j] = open(u-x, max(-d, 0))
			point.X[j] *= u / (room + point.X[j])
		}
	})
}

func norm(v []float64) (sum float64) {
	for _, x := range v {
		sum += math.Abs(x)
	}
	return sum
}
