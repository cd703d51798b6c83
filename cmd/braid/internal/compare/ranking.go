package compare

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf"
)

// NotStarted is the status of a scenario that an interrupted run did not reach.
const NotStarted mcnf.Status = "not started"

// A Row is one scenario of a comparison.
type Row struct {
	Scenario  string
	Changes   string
	Status    mcnf.Status
	Message   string
	Objective *float64 // nil unless it is optimal
	Effect
}

// Fill puts a scenario's result in its row. The effect is nil if the solve failed.
func (r *Row) Fill(s mcnf.Summary, effect *Effect) {
	r.Status, r.Message = s.Status, s.Message
	if s.Status == mcnf.Optimal {
		r.Objective = new(s.Objective)
	}
	if effect != nil {
		r.Effect = *effect
	}
}

// ChangeShare returns the change as a share of the base's objective, or nil if there is none.
func (r Row) ChangeShare() *float64 {
	if r.Change == nil || *r.BaseObjective == 0 {
		return nil
	}
	return new(*r.Change / math.Abs(*r.BaseObjective))
}

// A Ranking is the scenarios of one base, the worst first.
type Ranking struct {
	Goal     mcnf.Objective // as in mcnf.Summary
	Maximize bool           // a lower objective is worse
	Base     Base           // its status is empty if no scenario was solved
	Rows     []Row
}

// Rank orders some rows in place: the infeasible scenarios, the optimal ones from the worst objective
// to the best, the unbounded ones, and those with no verdict. Equals keep their order.
func Rank(rows []Row, base *mcnf.Problem, objective mcnf.Objective) Ranking {
	r := Ranking{Maximize: objective == mcnf.MaxFlow || base.IsProgram() && base.Maximize(), Rows: rows}
	if objective != mcnf.LeastCost {
		r.Goal = objective
	}
	slices.SortStableFunc(rows, func(a, b Row) int {
		return cmp.Or(cmp.Compare(tier(a.Status), tier(b.Status)), cmp.Compare(r.harm(b), r.harm(a)))
	})
	for _, row := range rows {
		if r.Base.BaseStatus != mcnf.Optimal && row.BaseStatus != "" { // a time limit may have stopped the base in some runs
			r.Base = row.Base
		}
	}
	return r
}

func tier(status mcnf.Status) int {
	verdicts := []mcnf.Status{mcnf.Infeasible, mcnf.Optimal, mcnf.Unbounded}
	if i := slices.Index(verdicts, status); i >= 0 {
		return i
	}
	return len(verdicts)
}

// harm is higher for a worse objective. All scenarios with no change have the same.
func (r Ranking) harm(row Row) float64 {
	objective := row.Objective
	if row.Change != nil && *row.Change == 0 {
		objective = row.BaseObjective
	}
	if objective == nil {
		return 0
	} else if r.Maximize {
		return -*objective
	}
	return *objective
}
