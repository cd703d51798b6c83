package ipm

import (
	"cmp"

	"github.com/braid/braid/sparse"
)

// Settings controls a solve. The zero value is a good default.
type Settings struct {
	// Tolerance bounds the relative gap and residuals of an optimum: 1e-8 if 0.
	Tolerance float64
	// MaxIterations is 500 if 0.
	MaxIterations int
	// Correctors is the most centrality correctors in an iteration. At 0 the
	// solver chooses; a negative number means none.
	Correctors int
	// Centring is the number of pure centring steps taken after the tolerance is
	// met, for a point that will start another solve.
	Centring int
	// Overshoot lets a short step go on past the few variables that block it, which
	// are held back inside their bounds. On coupled networks that saves a tenth to a
	// third of the iterations. The residuals then no longer fall at every step, and a
	// problem with no interior stalls a little more often: try again without it.
	Overshoot bool
	// LeastMu is the lowest complementarity that an iteration aims at, even if that
	// raises μ, for a point that will start another solve.
	LeastMu float64
	// Warm starts from the point passed to Solve, which must be strictly inside
	// its bounds: 0 < x < u, z > 0, and w > 0 where u is finite.
	Warm bool
	// Accept, if set, has the last word on optimality. It is shown each point
	// whose gap meets the tolerance, and the solver goes on until it agrees.
	Accept func(*Point) bool
	// Observe, if set, is shown the start and the point after each iteration.
	Observe func(Progress)
	// Runner shares out the vector work. Give the System the same one.
	Runner sparse.Runner
}

func (s Settings) withDefaults() Settings {
	s.Tolerance = cmp.Or(s.Tolerance, defaultTolerance)
	s.MaxIterations = cmp.Or(s.MaxIterations, defaultIterations)
	s.Correctors = cmp.Or(s.Correctors, defaultCorrectors)
	s.Runner = orSerial(s.Runner)
	return s
}

var serial = sparse.NewRunner(1)

func orSerial(r sparse.Runner) sparse.Runner {
	if r == nil {
		return serial
	}
	return r
}

// Status says why a solve ended.
type Status string

// Stalled is how an infeasible or unbounded problem ends, but it proves neither.
const (
	Optimal        Status = "optimal"
	Stalled        Status = "stalled"
	IterationLimit Status = "limit"
	Canceled       Status = "canceled"
)

// Progress describes an iterate.
type Progress struct {
	Iterations               int
	Objective, DualObjective float64
	// Gap is the larger of the objectives' difference and the complementarity,
	// relative to the objective.
	Gap float64
	// The residuals are largest entries, relative to the size of their terms.
	PrimalResidual, DualResidual float64
	Mu                           float64 // the mean complementarity
	PrimalStep, DualStep         float64 // the step lengths that led here
}

// Result describes the point that a solve returns: short of Optimal, the best it met.
type Result struct {
	Status Status
	Progress
}
