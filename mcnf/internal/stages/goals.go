package stages

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/goal"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/solve"
	"github.com/braid/braid/mcnf/internal/stored"
)

// levelShare is the part of the tolerance that the first stage may use up. The second
// stage's flows then reach a level that is a little off the first's.
const levelShare = 0.25

// reachGoal finds the best level, and then the cheapest flows that reach it.
func (r *run) reachGoal() (*Outcome, error) {
	user := r.Problem.Network
	if slices.ContainsFunc(user.Commodities, func(c model.Commodity) bool { return slices.ContainsFunc(c.Supplies, model.Supply.MayGoUnserved) }) {
		r.logf("warning: the objective %s takes no account of the demands' penalties", r.Goal)
	}
	level := r.Goal.Level(user, typicalCapacity(user))
	o := &Outcome{Answer: stored.Answer{Problem: model.Problem{Name: r.Problem.Name, Network: level}}, Cost: math.NaN()}
	if err := r.findLevel(o, level); err != nil || o.Status == solve.Infeasible {
		return o, err
	}
	if o.Status == solve.Optimal {
		if err := r.findCheapest(o, level); err != nil {
			return nil, err
		}
	}
	if o.Status != solve.Optimal && o.Status != solve.Unbounded {
		o.Cost = r.costOf(o.Point)
	}
	return o, nil
}

// typicalCapacity returns a power of two near the median capacity. As the cost of the
// level, it makes the objective an amount of flow, and the prices about 1.
func typicalCapacity(n *model.Network) float64 {
	capacities := slices.Sorted(n.Capacities())
	if len(capacities) == 0 {
		return 1
	}
	_, exponent := math.Frexp(capacities[len(capacities)/2])
	return math.Ldexp(1, exponent-1)
}

func (r *run) findLevel(o *Outcome, level *model.Network) error {
	r.logf("stage 1: the level of %s", r.Goal)
	settings := r.Settings
	settings.Tolerance, settings.Vertex = levelShare*settings.Tolerance, false
	if r.From != nil && r.FromGoal == r.Goal {
		if settings.From = r.From.Point; r.Goal == goal.Congestion {
			settings.From = scaled(settings.From, level.LevelCost/goal.PriceUnit(settings.From))
		}
	}
	result, err := r.solve(&o.Answer.Problem, settings)
	if err != nil {
		return err
	}
	for i := range r.history {
		r.history[i].Measures = r.Goal.Convert(r.history[i].Measures, level.LevelCost)
	}
	if o.Result = *result; o.Status == solve.Infeasible {
		return nil
	}
	if o.Measures = r.Goal.Convert(o.Measures, level.LevelCost); r.Goal == goal.Congestion {
		// The peak of the flows is a level that some flows are sure to reach.
		if peak := peakOf(level, o.Point); o.Status != solve.Optimal || peak <= o.Point.Level*(1+levelShare*r.Settings.Tolerance) {
			o.Point.Level = peak
		}
		o.Point = scaled(o.Point, goal.PriceUnit(o.Point)/level.LevelCost)
		o.Measures.Objective = o.Point.Level
	}
	if o.Status == solve.Stalled && r.Goal.Measure(level, o.Point, r.runner).Within(r.Settings.Tolerance) {
		o.Status, o.Message = solve.Optimal, ""
	}
	return nil
}

// penaltyRounds bounds how often the penalty on unserved demand is raised.
const penaltyRounds = 12

// findCheapest replaces the flows of an optimal level. If it cannot, they stay, under
// the status that says why.
func (r *run) findCheapest(o *Outcome, level *model.Network) error {
	user, tolerance, settings, penalty := r.Problem.Network, r.Settings.Tolerance, r.Settings, r.firstPenalty(o)
	settings.From = r.cheapestBefore()
	for range penaltyRounds {
		r.logf("stage 2: the cheapest flows at %.10g", o.Measures.Objective)
		result, err := r.solve(&model.Problem{Name: r.Problem.Name, Network: r.Goal.Cheapest(user, o.Point, penalty)}, settings)
		if err != nil {
			return err
		}
		result.Point.Level, settings.From = o.Point.Level, nil
		switch result.Status {
		case solve.Unbounded:
			o.Result = *result
			return nil
		case solve.Limit, solve.Interrupted:
			o.Status, o.Message = result.Status, result.Message+"; its level is optimal, but its flows are not the cheapest"
			return nil
		}
		point := goal.Combine(result.Point, o.Point)
		measures := r.Goal.Measure(level, point, r.runner)
		cost, err := r.Goal.ProveCheapest(user, point, result.Point, penalty, tolerance, r.runner)
		if err == nil && measures.Within(tolerance) {
			o.Status, o.Message = result.Status, result.Message
			o.Point, o.Measures, o.Cost, o.Answer.Cheapest, o.Answer.Penalty = point, measures, cost, result.Point, penalty
			return nil
		}
		if lost := o.Measures.Objective - measures.Objective; r.Goal == goal.MaxFlow && measures.Gap > tolerance {
			penalty = nextPenalty(penalty, (r.costOf(o.Point)-cost)/lost)
		} else if settings.Tolerance *= closer; result.Status != solve.Optimal {
			break
		}
	}
	stalled(&o.Result).Message += "; its level is optimal, but its flows are not the cheapest"
	return nil
}

func (r *run) costOf(p *model.Point) float64 {
	cost, _ := check.Feasibility(&model.Problem{Network: r.Goal.Cheapest(r.Problem.Network, p, 0)}, listed(p), r.runner)
	return cost
}

// listed returns a point's flows with duals that any costs allow, and nothing reads.
func listed(p *model.Point) *model.Point {
	q := &model.Point{Bundles: slices.Clone(p.Bundles)}
	for i := range q.Bundles {
		q.Bundles[i].Potentials = []float64{}
	}
	return q
}

// firstPenalty guesses a penalty above the cost of serving the last unit. A far
// higher one would leave the gap in the cost to the last digits of the objective.
func (r *run) firstPenalty(o *Outcome) float64 {
	const detour = 8 // times the cost of a typical route
	if r.Goal != goal.MaxFlow {
		return 0
	} else if r.From != nil && r.From.Penalty > 0 {
		return r.From.Penalty
	}
	var costs []float64
	var carried float64
	for _, b := range o.Point.Bundles {
		for _, amount := range b.Flow.Amounts {
			carried += math.Abs(amount)
		}
		for _, t := range r.Problem.Network.Commodities[b.Members[0]].Terms {
			costs = append(costs, math.Abs(t.Cost))
		}
	}
	for _, arc := range r.Problem.Network.Arcs {
		costs = append(costs, math.Abs(arc.Cost))
	}
	costs = slices.DeleteFunc(costs, func(c float64) bool { return c == 0 })
	if slices.Sort(costs); len(costs) == 0 || !(o.Measures.Objective > 0) {
		return 1
	}
	hops := min(max(1, carried/o.Measures.Objective), float64(r.Problem.Network.Nodes))
	return math.Exp2(math.Ceil(math.Log2(detour * hops * costs[len(costs)/2])))
}

// nextPenalty raises a penalty that left units unserved which the first stage serves
// at the given mean cost.
func nextPenalty(penalty, mean float64) float64 {
	const least, most = 8, 1024
	if !(2*mean > least*penalty) {
		return least * penalty
	}
	return min(2*mean, most*penalty)
}

// peakOf returns the highest load over a positive capacity.
func peakOf(n *model.Network, p *model.Point) (peak float64) {
	loads, entering := p.Loads(n)
	see := func(load, capacity float64) {
		if capacity > 0 {
			peak = max(peak, load/capacity)
		}
	}
	for a, load := range loads {
		see(load, n.Arcs[a].Capacity)
	}
	for _, g := range n.Groups {
		see(g.Load(loads), g.Capacity)
	}
	for v, capacity := range n.NodeCapacities {
		see(entering[v], capacity)
	}
	return peak
}

// scaled returns a point with its duals multiplied by a positive factor.
func scaled(p *model.Point, factor float64) *model.Point {
	times := func(values []float64) []float64 {
		values = slices.Clone(values)
		for i := range values {
			values[i] *= factor
		}
		return values
	}
	q := &model.Point{Bundles: slices.Clone(p.Bundles), Level: p.Level, ArcPrices: times(p.ArcPrices), GroupPrices: times(p.GroupPrices), NodePrices: times(p.NodePrices)}
	for i := range q.Bundles {
		b := &q.Bundles[i]
		b.Potentials, b.Surcharges.Amounts, b.Anchors = times(b.Potentials), times(b.Surcharges.Amounts), slices.Clone(b.Anchors)
		for j := range b.Anchors {
			b.Anchors[j].Potential *= factor
		}
	}
	return q
}
