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
//
// With Limit, Interrupted or Stalled, a network's flows meet the demands, but may exceed
// capacities, and a linear program's values may miss rows. The message then says so. The dual
// objective is a true bound, or else it and the gap are NaN. If there is no such point, the
// result has NoMeasures, and its Point has duals but no flows or values.
type Result struct {
	Status     Status
	Message    string
	Measures   model.Measures
	Stats      progress.Stats
	History    []progress.Iteration
	Point, Ray *model.Point
	Basic      bool // the point is a vertex, though the status is Stalled
}

// HasPoint reports whether the result has flows or values with an objective.
func (r *Result) HasPoint() bool { return !math.IsNaN(r.Measures.Objective) }

// NoMeasures stands where there is no point to measure.
var NoMeasures = model.Measures{Objective: math.NaN(), DualObjective: math.NaN(), Gap: math.NaN(), PrimalResidual: math.NaN(), DualResidual: math.NaN()}
