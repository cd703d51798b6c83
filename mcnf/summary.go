package mcnf

import (
	"encoding/json"
	"math"
)

// Status says how a solve ended.
//
// With Limit, Interrupted and Stalled, the solution is the best point so far. A network's flows
// then meet the demands but may exceed capacities, and a linear program's values may miss rows;
// the Message says so. DualObjective is a true bound on the optimum, or else it and Gap are NaN.
// If the solve had no such point, Objective is NaN too, and the solution has no flows.
type Status string

const (
	// Optimal means that the gap and residuals on the original problem are within the tolerance.
	Optimal Status = "optimal"
	// Infeasible comes with a checked certificate.
	Infeasible Status = "infeasible"
	// Unbounded comes with a checked feasible point and ray.
	Unbounded Status = "unbounded"
	// Limit means that time or iterations ran out.
	Limit Status = "limit"
	// Interrupted means that the context was canceled.
	Interrupted Status = "interrupted"
	// Stalled means that the method could get no further.
	Stalled Status = "stalled"
)

// Quality measures a point on the original problem. The gap and residuals are
// relative. Where there is no point to measure, all are NaN.
type Quality struct {
	Objective, DualObjective     float64
	Gap                          float64
	PrimalResidual, DualResidual float64
}

var noQuality = Quality{math.NaN(), math.NaN(), math.NaN(), math.NaN(), math.NaN()}

// Stats says what a solve took. Times are in seconds.
type Stats struct {
	Iterations       int `json:"iterations"` // of both phases
	Phase1Iterations int `json:"phase1_iterations"`
	PCGIterations    int `json:"pcg_iterations"`
	// PricingRounds counts the rounds of column generation: 0 if the whole network was solved.
	PricingRounds int `json:"pricing_rounds"`
	// Start is the start that was used: cold, paper or warm for the whole problem, heuristic
	// for column generation, or previous for Settings.From.
	Start string `json:"start"`
	// Recoveries counts the times that the method stalled and started again.
	Recoveries int    `json:"recoveries"`
	Kernels    string `json:"kernels"`
	Threads    int    `json:"threads"`

	Seconds       float64 `json:"seconds"` // of solving, without reading
	Phase1Seconds float64 `json:"phase1_seconds"`
	Phase2Seconds float64 `json:"phase2_seconds"`
	Steps         Steps   `json:"step_seconds"`
}

// Steps splits the time by step. All but Read add up to Stats.Seconds.
type Steps struct {
	Read     float64 `json:"read"`     // left to the caller, who did the reading
	Presolve float64 `json:"presolve"` // finding the structure and reducing it, or column generation's shortest paths
	Order    float64 `json:"order"`    // lanes, orderings and symbolic factors
	Factor   float64 `json:"factor"`   // the blocks' Cholesky factors or trees
	Schur    float64 `json:"schur"`    // building the preconditioner
	PCG      float64 `json:"pcg"`      // the Newton solves
	Vectors  float64 `json:"vectors"`  // the rest of the iterations
	Check    float64 `json:"check"`    // postsolve and the check on the original problem
}

// Summary is a solution without its vectors.
type Summary struct {
	Status Status
	// Message says, for a status other than Optimal, why. With Optimal it is a
	// rare warning, such as that the flows may hold traces.
	Message string
	Quality
	Stats
	// Goal is what the objective measures, if that is not LeastCost. Cost is then that of the
	// flows, with their delays if the objective counts those, and without the penalties.
	Goal Objective
	Cost float64
	// TotalTime is the time that all units take together, under Equilibrium and SystemOptimum:
	// see Solution.Times. Here and in Cost, a unit counts once whatever its size.
	TotalTime float64
}

// lacksPoint reports whether the solve stopped with neither a verdict nor a point.
func (s Summary) lacksPoint() bool {
	return (s.Status == Limit || s.Status == Interrupted || s.Status == Stalled) && math.IsNaN(s.Objective)
}

// Iteration is one point of the coupled phase, as the solver measures it on the
// presolved problem.
type Iteration struct {
	Number int // counted over both phases
	Quality
	PCGIterations int // on the way here
}

// number is a float that is null in JSON if it is not finite.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

func (n *number) UnmarshalJSON(text []byte) error {
	*n = number(math.NaN()) // null leaves this
	return json.Unmarshal(text, (*float64)(n))
}

// summaryJSON is a Summary as it stands in JSON.
type summaryJSON struct {
	Status         Status `json:"status"`
	Message        string `json:"message,omitempty"`
	Objective      number `json:"objective"`
	DualObjective  number `json:"dual_objective"`
	Gap            number `json:"gap"`
	PrimalResidual number `json:"primal_residual"`
	DualResidual   number `json:"dual_residual"`
	// These are there only if the objective is not the cost.
	Goal       Objective `json:"goal,omitempty"`
	Cost       *number   `json:"cost,omitempty"`
	TotalTime  *number   `json:"total_time,omitempty"`
	Concurrent *number   `json:"max_concurrent_flow,omitempty"`
	Stats
}

// MarshalJSON writes the object that "braid solve --json" prints.
func (s Summary) MarshalJSON() ([]byte, error) {
	j := summaryJSON{s.Status, s.Message, number(s.Objective), number(s.DualObjective), number(s.Gap),
		number(s.PrimalResidual), number(s.DualResidual), s.Goal, nil, nil, nil, s.Stats}
	if s.Goal != "" {
		j.Cost = new(number(s.Cost))
	}
	if s.Goal.HasDelays() {
		j.TotalTime = new(number(s.TotalTime))
	}
	if s.Goal == Congestion {
		j.Concurrent = new(number(1 / s.Objective))
	}
	return json.Marshal(j)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (s *Summary) UnmarshalJSON(text []byte) error {
	var j summaryJSON
	err := json.Unmarshal(text, &j)
	quality := Quality{float64(j.Objective), float64(j.DualObjective), float64(j.Gap), float64(j.PrimalResidual), float64(j.DualResidual)}
	*s = Summary{j.Status, j.Message, quality, j.Stats, j.Goal, j.Cost.value(j.Goal != ""), j.TotalTime.value(j.Goal.HasDelays())}
	return err
}

// value returns a number that JSON may lack. If it is expected, that is because it was null.
func (n *number) value(expected bool) float64 {
	if n != nil {
		return float64(*n)
	} else if expected {
		return math.NaN()
	}
	return 0
}
