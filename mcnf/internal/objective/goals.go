package objective

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/format/stored"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/objective/goal"
	"github.com/braid/braid/mcnf/internal/paths/decompose"
	"github.com/braid/braid/mcnf/internal/solve"
)

// levelShare is the part of the tolerance that a solve for the level may use up. The
// cheapest flows then reach a level that is a little off that solve's.
const levelShare = 0.25

// A pursuit is the search for a goal's two proofs.
type pursuit struct {
	*run
	Outcome
	user, level *model.Network
	weight      float64 // of the level, or of an unserved unit, against the costs
}

// reachGoal finds the best level and the cheapest flows that reach it. One solve for level
// and cost together usually gives both. If its level cannot be proved, the two are solved for in turn.
func (r *run) reachGoal() (*Outcome, error) {
	p := &pursuit{run: r, user: r.Problem.Network}
	if slices.ContainsFunc(p.user.Commodities, func(c model.Commodity) bool { return slices.ContainsFunc(c.Supplies, model.Supply.MayGoUnserved) }) {
		r.logf("warning: the objective %s takes no account of the demands' penalties", r.Goal)
	}
	p.level = r.Goal.Level(p.user, typicalCapacity(p.user))
	p.Answer, p.Cost = stored.Answer{Problem: model.Problem{Name: r.Problem.Name, Network: p.level}}, math.NaN()
	both, err := p.solveTogether()
	if err == nil && p.Status == "" {
		if err = p.findLevel(); err == nil && p.Status == solve.Optimal && (both == nil || !p.accept(both, p.Point)) {
			err = p.findCheapest(both)
		}
	}
	if err == nil && p.Answer.Cheapest == nil && p.HasPoint() {
		p.Cost = p.costOf(p.Point)
	}
	return &p.Outcome, err
}

// endEarly makes an unfinished result the answer, with the bound of some duals.
func (p *pursuit) endEarly(result *solve.Result, duals *model.Point) {
	p.Result = *result
	if !result.HasPoint() {
		return
	}
	if p.Goal == goal.Congestion {
		p.reachPeak(p.level, result)
	}
	p.Point = levelDuals(p.Goal, p.level, goal.Combine(result.Point, duals), p.weight, 0)
	p.Measures = p.Goal.Measure(p.level, p.Point, p.runner)
}

// solveTogether returns the optimum with the level at a weight, or nil. It sets the
// status if that settles the matter.
func (p *pursuit) solveTogether() (*solve.Result, error) {
	weight, sound := guessWeight(p.Goal, p.user, p.level, p.Settings.Tolerance, p.runner)
	p.weight = weight
	if !sound {
		return nil, nil
	}
	p.logf("%s and cost together, at a weight of %g", p.Goal, weight)
	settings := p.Settings
	settings.FreeWeight = true
	settings.Tolerance, settings.From = settings.Tolerance/dominance[p.Goal], p.cheapestBefore()
	both, err := p.solve(&model.Problem{Name: p.Problem.Name, Network: p.Goal.Weighted(p.user, weight)}, settings)
	if err != nil || both.Status == solve.Unbounded {
		return nil, err
	}
	if both.Status == solve.Infeasible { // a certificate owes nothing to the costs
		p.Result = *both
		return nil, nil
	}
	if both.Status == solve.Limit || both.Status == solve.Interrupted {
		p.endEarly(both, both.Point)
		return nil, nil
	}
	if !both.HasPoint() || !p.inShape(both) {
		return nil, nil
	}
	if p.Goal == goal.Congestion {
		p.reachPeak(p.level, both)
	}
	return both, p.proveLevel(both)
}

// inShape reports whether a result is a vertex, if one is wanted.
func (p *pursuit) inShape(result *solve.Result) bool {
	return !p.Settings.Vertex || result.Status == solve.Optimal || result.Basic
}

// accept makes a result the answer if some duals prove its level, and its own its cost.
func (p *pursuit) accept(result *solve.Result, duals *model.Point) bool {
	point := goal.Combine(result.Point, duals)
	if p.Goal == goal.Congestion {
		point = scaled(point, goal.PriceUnit(point)/goal.PriceUnit(duals))
	}
	measures := p.Goal.Measure(p.level, point, p.runner)
	if !measures.Within(p.Settings.Tolerance) {
		return false
	}
	var penalty float64
	if p.Goal == goal.MaxFlow {
		penalty = p.weight
	}
	cost, err := p.Goal.ProveCheapest(p.user, point, result.Point, penalty, p.Settings.Tolerance, p.runner)
	if err == nil {
		p.Result = solve.Result{Status: solve.Optimal, Message: result.Message, Measures: measures, Point: point}
		if result.Status == solve.Stalled { // only the tolerance that was asked for counts
			p.Message = ""
		}
		if !p.inShape(result) {
			p.Status, p.Message = result.Status, result.Message
		}
		p.Cost, p.Answer.Cheapest, p.Answer.Penalty = cost, result.Point, penalty
	}
	return err == nil
}

// reachPeak sets a result's level to the peak of its flows, which some flows are then
// sure to reach, unless an error on a tiny capacity makes that much higher.
func (p *pursuit) reachPeak(n *model.Network, result *solve.Result) {
	peak := peakOf(n, result.Point)
	if result.Status != solve.Optimal || peak <= result.Point.Level*(1+levelShare*p.Settings.Tolerance) {
		result.Point.Level = peak
	}
}

// solveLevel solves a problem of the level alone, from a point in the answer's units or from nil.
func (p *pursuit) solveLevel(n *model.Network, from *model.Point) (*solve.Result, error) {
	settings, first := p.Settings, len(p.history)
	settings.Tolerance, settings.Vertex, settings.From = levelShare*settings.Tolerance, false, from
	if from != nil && p.Goal == goal.Congestion {
		settings.From = scaled(from, n.LevelCost/goal.PriceUnit(from))
	}
	settings.PivotFrom = p.latest
	result, err := p.solve(&model.Problem{Name: p.Problem.Name, Network: n}, settings)
	if err != nil {
		return nil, err
	}
	for i := first; i < len(p.history); i++ {
		p.history[i].Measures = p.Goal.Convert(p.history[i].Measures, n.LevelCost)
	}
	if p.Goal == goal.Congestion && result.HasPoint() {
		p.reachPeak(n, result)
		result.Point = scaled(result.Point, goal.PriceUnit(result.Point)/n.LevelCost)
	}
	return result, nil
}

func (p *pursuit) findLevel() error {
	p.logf("the level of %s", p.Goal)
	var from *model.Point
	if p.From != nil && p.FromGoal == p.Goal {
		from = p.From.Point
	}
	result, err := p.solveLevel(p.level, from)
	if err != nil {
		return err
	}
	p.Result = *result
	if !p.HasPoint() {
		return nil
	}
	p.Measures = p.Goal.Convert(p.Measures, p.level.LevelCost)
	if p.Goal == goal.Congestion {
		p.Measures.Objective = p.Point.Level
	}
	if p.Status == solve.Stalled && p.Goal.Measure(p.level, p.Point, p.runner).Within(p.Settings.Tolerance) {
		p.Status, p.Message = solve.Optimal, ""
	}
	return nil
}

// penaltyRounds bounds how often the penalty on unserved demand is raised, the peak given
// room, or the tolerance multiplied by closer.
const penaltyRounds, closer = 16, 0.1

// At the least peak the flows have no interior, so rounding may leave them none, and the prices
// have no bound. The peak is then given room: leastRoom of itself, and roomGrowth times more
// until that is mostRoom of the tolerance.
const leastRoom, roomGrowth, mostRoom = 1e-15, 100, 0.005

// findCheapest replaces the flows of an optimal level. If it cannot, they stay, under
// the status that says why. The last result, if any, was turned down.
func (p *pursuit) findCheapest(last *solve.Result) error {
	const notCheapest = "; its level is optimal, but its flows are not the cheapest"
	settings, reached := p.Settings, *p.Point
	settings.PivotFrom, settings.Tentative = p.Point, true
	for round := range penaltyRounds {
		settings.From = nil
		switch {
		case last == nil:
			settings.From = p.cheapestBefore()
		case p.raiseWeight(last.Point) || round == 0:
		case p.Goal == goal.Congestion && reached.Level < p.Point.Level*(1+mostRoom*p.Settings.Tolerance):
			reached.Level = p.Point.Level + max(roomGrowth*(reached.Level-p.Point.Level), leastRoom*p.Point.Level)
		case settings.PivotFrom != nil && last.Stats.Iterations == 0: // an interior point may pass where a vertex does not
			settings.PivotFrom = nil
		case last.Status == solve.Optimal:
			settings.Tolerance *= closer
		default:
			stalled(&p.Result).Message += notCheapest
			return nil
		}
		p.logf("the cheapest flows at %.10g", p.Measures.Objective)
		var err error
		if last, err = p.solve(&model.Problem{Name: p.Problem.Name, Network: p.Goal.Cheapest(p.user, &reached, p.weight)}, settings); err != nil {
			return err
		}
		last.Point.Level = reached.Level
		switch {
		case last.Status == solve.Unbounded:
			p.Result = *last
			return nil
		case last.Status == solve.Limit || last.Status == solve.Interrupted:
			p.Status, p.Message = last.Status, last.Message+notCheapest
			return nil
		case last.HasPoint() && p.accept(last, p.Point):
			return nil
		}
	}
	stalled(&p.Result).Message += notCheapest
	return nil
}

// raiseWeight raises the penalty if some flows served too little, towards the mean
// cost of the units that they lack.
func (p *pursuit) raiseWeight(flows *model.Point) bool {
	const least, most = 8, 1024
	lost := goal.Served(p.level, p.Point) - goal.Served(p.level, flows)
	if p.Goal != goal.MaxFlow || !(lost > levelShare*p.Settings.Tolerance*p.Measures.Objective) {
		return false
	}
	factor := 2 * (p.costOf(p.Point) - p.costOf(flows)) / lost / p.weight
	if !(factor > least) {
		factor = least
	}
	p.weight *= min(factor, most)
	return true
}

func (p *pursuit) costOf(flows *model.Point) float64 {
	problem := &model.Problem{Network: p.Goal.Cheapest(p.user, flows, 0)}
	cost, _ := check.Feasibility(problem, flows, p.runner)
	if !math.IsNaN(cost) {
		return cost
	}
	// The level's problem has no costs, so it merges commodities whose costs differ.
	apart, splitter := new(model.Point), decompose.NewSplitter(p.level)
	for _, b := range flows.Aggregates {
		for i, flow := range splitter.Split(&b) {
			apart.Aggregates = append(apart.Aggregates, model.Aggregate{Members: b.Members[i : i+1], Flow: flow})
		}
	}
	cost, _ = check.Feasibility(problem, apart, p.runner)
	return cost
}
