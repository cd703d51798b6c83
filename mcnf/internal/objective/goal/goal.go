// Package goal states the objectives other than cost. Each is two problems of least
// cost: to find the best level, and to find the cheapest flows that reach it.
package goal

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths/decompose"
	"github.com/braid/braid/sparse"
)

// A Goal is what the objective measures. Neither heeds the demands' own penalties.
type Goal string

const (
	// Congestion serves every demand with the least peak of load over capacity.
	Congestion Goal = "congestion"
	// MaxFlow serves as much as possible.
	MaxFlow Goal = "max-flow"
)

// Level returns the problem of the best level. Its objective is the peak times
// levelCost, or minus the amount served.
func (g Goal) Level(user *model.Network, levelCost float64) *model.Network {
	n := g.restate(user, 1)
	for a := range n.Arcs {
		n.Arcs[a].Cost = 0
	}
	model.EditTerms(n.Commodities, func(t *model.Term) { t.OwnCost, t.Cost = false, 0 })
	if g == Congestion {
		n.LevelCost = levelCost
	} else {
		n.Rewards = true
		n.Offset -= Local(user)
	}
	return n
}

// Cheapest returns the problem of the cheapest flows at the level that a point has
// reached. Under MaxFlow each unit that is served less than there costs the penalty,
// so whatever bounds that problem bounds the cost of all flows that serve as much.
func (g Goal) Cheapest(user *model.Network, reached *model.Point, penalty float64) *model.Network {
	n := g.restate(user, penalty)
	if g == MaxFlow {
		n.Rewards, n.Offset = true, penalty*Served(n, reached)
		return n
	}
	n.ScaleCapacities(max(reached.Level, 0))
	return n
}

// Weighted returns the problem of the cost and the level together, with the level
// at a weight. From some weight on, its optima are the cheapest flows at the best level.
func (g Goal) Weighted(user *model.Network, weight float64) *model.Network {
	n := g.restate(user, weight)
	if g == Congestion {
		n.LevelCost = weight
	}
	return n
}

// restate returns a copy in which every demand must be served, or none need be. It shares
// the lists of terms, and the commodities too if no goal's problem would change them.
func (g Goal) restate(user *model.Network, penalty float64) *model.Network {
	n := user.CloneGraph()
	if g == Congestion && !slices.ContainsFunc(user.Commodities, func(c model.Commodity) bool { return c.HasOptions() || len(c.Terms) > 0 }) {
		return n
	}
	n.Commodities = model.CloneSupplies(user.Commodities)
	for k := range n.Commodities {
		c := &n.Commodities[k]
		options := c.HasOptions()
		if g == MaxFlow {
			c.AllowShortfall(penalty)
		} else if options {
			c.RequireDemands()
		}
		if options {
			c.SortSupplies()
		}
	}
	return n
}

// Local returns the demand that supplies meet at their own nodes, with no flow.
func Local(user *model.Network) (total float64) {
	for k := range user.Commodities {
		for _, s := range user.Commodities[k].Supplies {
			total += s.Local
		}
	}
	return total
}

// Served returns all that a point serves of the demands of a goal's problem, but for what is Local.
func Served(n *model.Network, p *model.Point) (total float64) {
	for i := range p.Aggregates {
		for d := range decompose.Served(n, &p.Aggregates[i]) {
			total += d.Amount
		}
	}
	return total
}

// Combine returns the flows of one point with the duals of another, whose aggregates
// may have more members.
func Combine(flows, duals *model.Point) *model.Point {
	p, of := *duals, duals.AggregateOf()
	p.Aggregates, p.Level = slices.Clone(flows.Aggregates), flows.Level
	for i := range p.Aggregates {
		b := &p.Aggregates[i]
		d := &duals.Aggregates[of[b.Members[0]]]
		b.Potentials, b.Anchors, b.BoundDuals = d.Potentials, d.Anchors, d.BoundDuals
	}
	return &p
}

// PriceUnit is the levelCost at which a point's prices are what one more unit of
// capacity would take off the peak. Answers keep their prices in it.
func PriceUnit(p *model.Point) float64 {
	if p.Level > 0 {
		return p.Level
	}
	return 1
}

// Measure measures a point on a network from Level, in the goal's own terms.
func (g Goal) Measure(level *model.Network, p *model.Point, runner sparse.Runner) model.Measures {
	n := *level
	if g == Congestion {
		n.LevelCost = PriceUnit(p)
	}
	m := g.Convert(check.Optimality(&model.Problem{Network: &n}, p, runner), n.LevelCost)
	if g == Congestion {
		m.Objective = p.Level
	}
	return m
}

// Convert turns the measures of a network from Level into the goal's own terms.
func (g Goal) Convert(m model.Measures, levelCost float64) model.Measures {
	if g == MaxFlow {
		m.Objective, m.DualObjective = 0-m.Objective, 0-m.DualObjective
	} else {
		m.Objective, m.DualObjective = m.Objective/levelCost, m.DualObjective/levelCost
	}
	return m
}

// ProveCheapest returns the cost of a point's flows, with an error unless the duals
// prove that no flows reach its level for less.
func (g Goal) ProveCheapest(user *model.Network, p, duals *model.Point, penalty, tolerance float64, runner sparse.Runner) (cost float64, err error) {
	if duals == nil || !(penalty >= 0) {
		return math.NaN(), errors.New("it has no proof that its flows are the cheapest")
	}
	m := check.Cheapness(g.Cheapest(user, p, penalty), Combine(p, duals), runner)
	if !m.Within(tolerance) {
		err = fmt.Errorf("its flows are not the cheapest at their level to %g: the gap is %.3g, the primal residual %.3g and the dual residual %.3g",
			tolerance, m.Gap, m.PrimalResidual, m.DualResidual)
	}
	return m.Objective, err
}
