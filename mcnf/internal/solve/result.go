package solve

import (
	"math"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
)

// Status says how a solve ended. Package mcnf describes each.
type Status string

// The statuses. A solve that is still running has none.
const (
	Optimal     Status = "optimal"
	Infeasible  Status = "infeasible"
	Unbounded   Status = "unbounded"
	Limit       Status = "limit"
	Interrupted Status = "interrupted"
	Stalled     Status = "stalled"
)

// Result is the answer to a problem, in its own terms.
type Result struct {
	Status     Status
	Message    string
	Measures   check.Measures
	Stats      Stats
	History    []Iteration
	Point, Ray *model.Point
}

// NoMeasures stands where there is no point to measure.
var NoMeasures = check.Measures{Objective: math.NaN(), DualObjective: math.NaN(), Gap: math.NaN(), PrimalResidual: math.NaN(), DualResidual: math.NaN()}

// set records a proof that there is no optimum.
func (r *Result) set(status Status, message string, point, ray *model.Point) {
	r.Status, r.Message, r.Measures, r.Point, r.Ray = status, message, NoMeasures, point, ray
}

// Stats says what a solve took. Times are in seconds.
type Stats struct {
	Iterations, Phase1Iterations, PCGIterations int
	Start                                       Start
	PricingRounds, Recoveries, Threads          int
	Seconds, Phase1Seconds, Phase2Seconds       float64
	Steps                                       Steps
}

// After returns the stats of a solve together with those of earlier ones.
func (s Stats) After(e Stats) Stats {
	s.Iterations, s.Phase1Iterations, s.PCGIterations = s.Iterations+e.Iterations, s.Phase1Iterations+e.Phase1Iterations, s.PCGIterations+e.PCGIterations
	s.PricingRounds, s.Recoveries = s.PricingRounds+e.PricingRounds, s.Recoveries+e.Recoveries
	s.Seconds, s.Phase1Seconds, s.Phase2Seconds = s.Seconds+e.Seconds, s.Phase1Seconds+e.Phase1Seconds, s.Phase2Seconds+e.Phase2Seconds
	a, b := s.Steps, e.Steps
	s.Steps = Steps{a.Read + b.Read, a.Presolve + b.Presolve, a.Order + b.Order, a.Factor + b.Factor, a.Schur + b.Schur, a.PCG + b.PCG, a.Vectors + b.Vectors, a.Check + b.Check}
	return s
}

// Steps splits the time by step.
type Steps struct {
	Read, Presolve, Order, Factor, Schur, PCG, Vectors, Check float64
}

// Iteration is one point of the coupled phase.
type Iteration struct {
	Number int
	check.Measures
	PCGIterations int
}
