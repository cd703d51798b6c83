package solve

import (
	"math"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/progress"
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

// heuristicStart names column generation's own start, which is none of the whole problem's.
const heuristicStart = "heuristic"

// Result is the answer to a problem, in its own terms.
type Result struct {
	Status     Status
	Message    string
	Measures   model.Measures
	Stats      progress.Stats
	History    []progress.Iteration
	Point, Ray *model.Point
}

// NoMeasures stands where there is no point to measure.
var NoMeasures = model.Measures{Objective: math.NaN(), DualObjective: math.NaN(), Gap: math.NaN(), PrimalResidual: math.NaN(), DualResidual: math.NaN()}
