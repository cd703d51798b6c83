package mcnf

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// Verify checks that a solution proves its status for the problem, to a tolerance
// that is 1e-8 if 0. It uses none of the solver's numerics and trusts none of the
// solution's figures. It returns the point's measures where there are any, with an
// error if the proof fails or the status claims nothing.
//
// The objective is the solution's Goal. Under Congestion and MaxFlow there are two
// proofs: that no flows do better, and that none do as well for less. Under Equilibrium
// and SystemOptimum the Cost and the TotalTime must be those of the flows too.
//
// A solution from a file is also refused if its measures are not those of its values, or
// if its own copy of the network, which its flows and loads are written from, is not the problem's.
func Verify(problem *Problem, s *Solution, tolerance float64) (Quality, error) {
	m, err := problem.valid()
	if err != nil {
		return noQuality, err
	}
	if err := s.belongsTo(m); err != nil {
		return noQuality, fmt.Errorf("the solution is for another problem: %w", err)
	}
	if m, err = s.Goal.restate(m); err != nil {
		return noQuality, err
	}
	tolerance = cmp.Or(tolerance, defaultTolerance)
	user := m.Network
	if g := s.Goal.goal(); g != "" {
		m = &model.Problem{Network: g.Level(user, 1)}
	}
	q, err := s.prove(m, user, tolerance)
	tolerance = max(tolerance, defaultTolerance) // for what is only stated
	if err == nil && s.Goal.HasDelays() && s.Status == Optimal {
		err = s.statesTotals(user, tolerance)
	}
	if err == nil && s.read {
		err = s.statesMeasures(q, tolerance)
	}
	if s.read && m.Network != nil {
		err = withDifference(err, s.answer.Differs(m.Network, tolerance))
	}
	return q, err
}

// withDifference adds to the outcome of a proof how a file's copy of the network is not the
// problem's, if it is not. The likely cause is a flag that only the solve was given.
func withDifference(failure, difference error) error {
	const hint = "if it was solved with --delay, --toll-weight, --distance-weight or --demand-scale, give the same here"
	switch {
	case difference == nil:
		return failure
	case failure == nil:
		return fmt.Errorf("its proof holds, but its own copy of the problem differs: %w; %s", difference, hint)
	}
	return fmt.Errorf("%w; its own copy of the problem differs: %w; %s", failure, difference, hint)
}

// misstated returns an error unless a stated figure is the one that the solution's values give.
func misstated(name string, stated, found, tolerance float64) error {
	if math.Abs(stated-found) <= tolerance*max(1, math.Abs(found)) {
		return nil
	}
	return fmt.Errorf("it states the %s %.12g, but its values give %.12g", name, stated, found)
}

// statesTotals returns an error if the cost or the total time is false.
func (s *Solution) statesTotals(n *model.Network, tolerance float64) error {
	cost, time := totals(n, s.answer.Point)
	return cmp.Or(misstated("cost", s.Cost, cost, tolerance), misstated("total time", s.TotalTime, time, tolerance))
}

// statesMeasures returns an error if a file's measures are false.
func (s *Solution) statesMeasures(q Quality, tolerance float64) error {
	for _, measure := range []struct {
		name          string
		stated, found float64
	}{{"objective", s.Objective, q.Objective}, {"dual objective", s.DualObjective, q.DualObjective}, {"gap", s.Gap, q.Gap},
		{"primal residual", s.PrimalResidual, q.PrimalResidual}, {"dual residual", s.DualResidual, q.DualResidual}} {
		if s.Status != Optimal && !math.IsNaN(measure.stated) {
			return fmt.Errorf("it states the %s %.12g, but a problem that is %s has none", measure.name, measure.stated, s.Status)
		} else if err := misstated(measure.name, measure.stated, measure.found, tolerance); s.Status == Optimal && err != nil {
			return err
		}
	}
	return nil
}

// prove checks the proofs of a solution on a problem, which under a goal is that of the
// level of the user's network.
func (s *Solution) prove(m *model.Problem, user *model.Network, tolerance float64) (Quality, error) {
	runner, g := sparse.NewRunner(0), s.Goal.goal()
	if g != "" && s.Status == Unbounded {
		m = &model.Problem{Network: g.Cheapest(user, s.answer.Point, 0)}
	}
	switch {
	case s.lacksPoint():
		return noQuality, fmt.Errorf("its status is %s, and it has no point", s.Status)
	case s.Status == Infeasible:
		_, err := check.Infeasibility(m, s.answer.Point, tolerance, runner)
		return noQuality, err
	case s.Status == Unbounded && s.answer.Ray == nil:
		return noQuality, errors.New("the solution has no ray")
	case s.Status == Unbounded:
		return noQuality, check.Unboundedness(m, s.answer.Point, s.answer.Ray, tolerance, runner)
	}
	if err := cmp.Or(check.Fits(m, s.answer.Point), s.splitsAs(m, tolerance)); err != nil {
		return noQuality, err
	}
	var measures model.Measures
	if g == "" {
		measures = check.Optimality(m, s.answer.Point, runner)
	} else {
		measures = g.Measure(m.Network, s.answer.Point, runner)
	}
	q := Quality(measures)
	var err error
	switch {
	case s.Status != Optimal:
		err = fmt.Errorf("its status is %s, so it does not claim to be an answer", s.Status)
	case !measures.Within(tolerance):
		err = fmt.Errorf("it is not optimal to %g: the gap is %.3g, the primal residual %.3g and the dual residual %.3g", tolerance, q.Gap, q.PrimalResidual, q.DualResidual)
	default:
		err = misstated("objective", s.Objective, q.Objective, tolerance)
	}
	if err == nil && g != "" {
		var cost float64
		cost, err = g.ProveCheapest(user, s.answer.Point, s.answer.Cheapest, s.answer.Penalty, tolerance, runner)
		if err == nil && !(math.Abs(s.Cost-cost) <= tolerance*max(1, math.Abs(cost))) {
			err = fmt.Errorf("it states the cost %.12g, but its flows give %.12g", s.Cost, cost)
		}
	}
	return q, err
}

// splitsAs returns an error if the solution would share out a joint flow by other
// demands than the problem's, which the joint flow alone need not show.
func (s *Solution) splitsAs(m *model.Problem, tolerance float64) error {
	own := s.answer.Problem.Network
	if own == m.Network {
		return nil
	}
	same := func(a, b model.Supply) bool {
		return a.Node == b.Node && (a.Optional && b.Optional && min(a.Amount, b.Amount) > 0 || math.Abs(a.Amount-b.Amount) <= tolerance*math.Abs(b.Amount))
	}
	nonzero := func(supplies []model.Supply) []model.Supply {
		return slices.DeleteFunc(slices.Clone(supplies), func(s model.Supply) bool { return s.Amount == 0 })
	}
	for _, b := range s.answer.Point.Aggregates {
		for _, k := range b.Members {
			has, wants := own.Commodities[k].Supplies, m.Network.Commodities[k].Supplies
			if len(b.Members) > 1 && !slices.EqualFunc(has, wants, same) && (len(b.Shortfalls(k)) > 0 || !slices.EqualFunc(nonzero(has), nonzero(wants), same)) {
				return fmt.Errorf("it is not optimal: its flows of commodity %s are for other demands", m.Network.CommodityName(int(k)))
			}
		}
	}
	return nil
}
