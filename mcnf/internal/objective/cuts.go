package objective

import (
	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/objective/cut"
	"github.com/braid/braid/mcnf/internal/objective/goal"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/mcnf/internal/solve"
)

const (
	// A cut is tried if some routes come within trusted times its level.
	trusted = 1.3
	// The solve at a cut's level cannot succeed unless the cut is the tightest, so it gets
	// cutIterations. Its prices then show a tighter one, of which cutTries are tried in all,
	// while most of the iterations are left.
	cutIterations, cutTries = 160, 3
)

// tryCuts sets the status if the demands fit at the level of some cut, which proves
// that level to be the least.
func (p *pursuit) tryCuts() error {
	duals := p.firstCut()
	for try := 0; try < cutTries && duals != nil && 4*p.stats.Iterations <= p.Settings.MaxIterations; try++ {
		p.logf("the cheapest flows at %.10g, the level of a cut", duals.Level)
		settings := p.Settings
		settings.From, settings.MaxIterations = p.cheapestBefore(), min(cutIterations, settings.MaxIterations)
		result, err := p.solve(&model.Problem{Name: p.Problem.Name, Network: p.Goal.Cheapest(p.user, duals, 0)}, settings)
		if err != nil || result.Status == solve.Unbounded {
			return err
		}
		result.Point.Level = duals.Level
		if result.Status == solve.Optimal {
			p.accept(result, levelDuals(p.Goal, p.level, duals, 1, 0))
			return nil
		} else if result.Status != solve.Infeasible && (p.ctx.Err() != nil || p.stats.Iterations >= p.Settings.MaxIterations) {
			p.endEarly(result, duals)
			return nil
		}
		duals = p.tighterCut(result.Point)
	}
	return nil
}

// firstCut returns a cut that is worth a try, as the duals of a point at its level, or nil.
func (p *pursuit) firstCut() *model.Point {
	if p.Goal != goal.Congestion {
		return nil
	}
	n := plain.Expand(p.level, p.Settings.Tolerance)
	c := cut.Find(p.ctx, n, p.runner)
	if c == nil {
		return nil
	}
	p.logf("the congestion is between %.10g and %.4g", c.Level, c.Peak)
	if c.Peak > trusted*c.Level {
		return nil
	}
	duals := n.NewPoint()
	duals.Prices, duals.Level = c.Prices, c.Level
	return n.Restore(duals, false)
}

// tighterCut rounds the prices of a point that did not fit at its level. It returns
// those that give the highest level above that one, or nil.
func (p *pursuit) tighterCut(failed *model.Point) (best *model.Point) {
	top := failed.Level * (1 + p.Settings.Tolerance)
	for _, denominator := range denominators {
		duals := levelDuals(p.Goal, p.level, failed, 1, denominator)
		if level := sum(check.Shares(p.level, duals, false, p.runner)) / goal.PriceUnit(duals); level > top*(1+p.Settings.Tolerance) {
			best, top = duals, level
		}
	}
	if best != nil {
		best.Level = top
	}
	return best
}
