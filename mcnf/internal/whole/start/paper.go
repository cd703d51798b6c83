package start

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/kernels"
)

// Correct is the correction of Lim, Lee and Park (2004), for a point that is
// centred and feasible without the linking rows. It returns its step α.
func Correct(ctx context.Context, p Problem, point *ipm.Point) (step float64, err error) {
	p.addSlacks(point)
	return p.project(ctx, point)
}

// addSlacks gives every loose column the dual ε and the value μ/ε. The paper leaves
// ε open; here it makes that value half the median right-hand side.
func (p Problem) addSlacks(point *ipm.Point) {
	const count, complementarity = 0, 1
	total := p.eachColumn(0, p.firstLoose(), func(j int, s *sums) {
		s[count]++
		s[complementarity] += point.X[j] * point.Z[j]
	})
	mu := positiveOrOne(total[complementarity] / total[count])
	sizes := slices.Clone(p.RHS[p.firstLink():])
	for i, b := range sizes {
		sizes[i] = math.Abs(b)
	}
	slices.Sort(sizes)
	p.linkingResidual(point)
	p.eachColumn(p.firstLoose(), len(p.Cost), func(j int, _ *sums) {
		x := min(positiveOrOne(sizes[len(sizes)/2]), p.Upper[j]) / 2
		point.X[j], point.Z[j] = x, mu/x
		if boxed(p.Upper[j]) {
			point.W[j] = mu / (p.Upper[j] - x)
		}
	})
}

// project moves the flows towards the linking rows by the least-norm Δx with NΔx = 0. It
// rescales z and w to keep each pair's complementarity, and fits y to that change.
func (p Problem) project(ctx context.Context, point *ipm.Point) (step float64, err error) {
	rows, cols := p.System.Dims()
	theta, dx, dy, r := make([]float64, cols), make([]float64, cols), make([]float64, rows), make([]float64, rows)
	p.System.Residual(r, p.RHS, point.X)
	clear(r[:p.firstLink()])
	// The paper holds the slacks fixed, which needs [N; G] to have full row rank. A
	// small weight on them gives the least-squares solution where it has not.
	p.eachColumn(0, cols, func(j int, _ *sums) {
		theta[j] = 1
		if j >= p.firstLoose() {
			theta[j] = slackWeight
		}
	})
	if err := p.solve(ctx, theta, dx, dy, r); err != nil {
		return 0, err
	}
	step = 1
	for j, d := range dx[:p.firstLoose()] {
		if d < 0 {
			step = min(step, point.X[j]/-d)
		} else if d > 0 {
			step = min(step, (p.Upper[j]-point.X[j])/d)
		}
	}
	step *= boundaryShare

	// dx becomes Δz − Δw; then NNᵀΔy = −N(Δz − Δw), with the linking rows left free.
	clear(dx[p.firstLoose():])
	p.eachColumn(0, p.firstLoose(), func(j int, _ *sums) {
		x, before := point.X[j]+step*dx[j], point.Z[j]-point.W[j]
		point.Z[j] *= point.X[j] / x
		if boxed(p.Upper[j]) {
			point.W[j] *= (p.Upper[j] - point.X[j]) / (p.Upper[j] - x)
		}
		point.X[j] = x
		dx[j] = point.Z[j] - point.W[j] - before
	})
	return step, p.fitPotentials(ctx, point, theta, dx)
}

func (p Problem) solve(ctx context.Context, theta, dx, dy, r []float64) error {
	if err := p.System.Factor(ctx, theta); err != nil {
		return err
	}
	sizes := slices.Repeat([]float64{kernels.MaxAbs(r)}, len(r))
	return p.System.Solve(ctx, dx, dy, r, ipm.Accuracy{Energy: math.Inf(1), Relative: projectionError, Size: sizes})
}

// fitPotentials adds to y the least-squares solution of NᵀΔy = −change.
func (p Problem) fitPotentials(ctx context.Context, point *ipm.Point, theta, change []float64) error {
	dy := make([]float64, len(point.Y))
	for _, flow := range p.System.(*ipm.Network).Flows() {
		// Restrict cuts any vectors of the problem's shape down to the flow's share.
		part, v := flow.Restrict(p.Problem, ipm.Point{X: change, Y: dy, Z: theta, W: theta})
		if err := part.System.Factor(ctx, v.Z); err != nil {
			return err
		}
		if err := part.System.Solve(ctx, v.X, v.Y, make([]float64, len(v.Y)), ipm.Accuracy{}); err != nil {
			return err
		}
	}
	for i, d := range dy {
		point.Y[i] += d
	}
	return nil
}
