package colgen

import (
	"cmp"
	"context"
	"math"
)

const (
	// Above the relative gap dropGap, a chord with under dropShare of its node's flow may go.
	dropGap, dropShare = 1e-3, 0.05
	// A sweep adds the arcs whose gain is over gainFactor times μ, and in any case the
	// best ones up to quota of the affordable variables.
	gainFactor, quota = 5, 0.4
	// After mostSetbacks rounds with no progress nothing is dropped, and the margin halves each round.
	mostSetbacks = 6
)

// A position is where the method stands between two steps.
type position struct {
	tally               // of the last sweep, with the rows' part in its cost and bound
	gap         float64 // relative
	overload    float64 // relative
	mu          float64 // the mean product after the last step, or 0 before the first
	products    float64 // their sum
	least       float64 // the least gap that a step has had to close
	setbacks    int     // the rounds since then
	divergences int     // the times that steps have had to be taken back
	margin      float64 // for the next sweep
}

func (at *position) advancing() bool { return at.setbacks < mostSetbacks }

// survey sweeps, and measures the point.
func (s *solver) survey(ctx context.Context, at *position) (err error) {
	defer s.settings.Sweeping()()
	r := round{edit: true, margin: at.margin}
	if variables, _ := s.count(); at.products > dropGap*s.scale(at) && variables > s.affordable() && at.advancing() {
		r.share = dropShare
	}
	s.setLengths()
	for {
		if at.tally, err = s.sweep(ctx, r); err != nil {
			return err
		}
		s.rows.collect(s.sweepers, false)
		if r.margin < infinity || s.gains.total == 0 {
			break
		}
		r.margin = s.margin(at, infinity) // the first sweep only takes the measure of the gains
	}
	if s.net.LevelCost > 0 && s.rows.level.z == 0 {
		s.rows.level.x = cmp.Or(s.rows.peak(), s.net.LevelCost*s.settings.Tolerance)
	}
	fixed := s.net.costWeight * s.fixedCost
	at.cost, at.bound = at.cost+fixed+s.rows.level.x, at.bound+fixed-s.rows.rent()
	at.overload = max(at.stray, s.rows.overload())
	at.gap = math.Abs(at.cost-at.bound) / s.scale(at)
	s.result.Rounds++
	return nil
}

// scale returns what a gap is relative to.
func (s *solver) scale(at *position) float64 {
	return max(math.Abs(at.cost), math.Abs(at.bound), s.rows.amountUnit*min(1, s.net.unit))
}

func (s *solver) report(at *position) {
	if at.bound > s.bestBound {
		s.bestBound, s.bestRows = at.bound, append(s.bestRows[:0], s.rows.active...)
		for i, r := range s.bestRows {
			s.bestRows[i].price = s.rows.price(r)
		}
	}
	variables, arcs := s.count()
	s.settings.Observe(Round{s.result.Rounds, s.result.Iterations, at.cost, at.bound, at.gap, at.overload, arcs, variables, len(s.rows.active), s.program.Stats()})
}

// count returns the numbers of variables and of arcs in the subgraphs.
func (s *solver) count() (variables, arcs int) {
	for k := range s.aggregates {
		b := &s.aggregates[k]
		variables, arcs = variables+b.size().Arcs, arcs+len(b.arc)-1+len(b.chords)
	}
	return variables, arcs
}

// Up to fewRows rows, and fewVariables variables besides a few for each row, cost too
// little to be worth any risk of going round cycles.
const fewRows, fewVariables = 100, 1000

func (s *solver) affordable() int { return fewVariables + 2*len(s.rows.active) }

// margin returns the least gain for which the next sweep adds an arc. Most gains are small
// and come from prices that are still a little off, so the largest are enough.
func (s *solver) margin(at *position, mu float64) float64 {
	if variables, _ := s.count(); variables+2*s.gains.total <= s.affordable() {
		return 0
	}
	margin := min(gainFactor*mu, s.gains.threshold(int(quota*float64(s.affordable()))))
	return math.Ldexp(margin, -max(0, at.setbacks+1-mostSetbacks))
}
