package colgen

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/colgen/master"
	"github.com/braid/braid/mcnf/internal/colgen/pricing"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
)

// A Round describes the point after a pricing step.
type Round struct {
	Objective, Bound float64
	Gap, Overload    float64 // relative
	// Arcs counts the commodity-arc pairs in the subgraphs, and Variables those whose flow is open.
	Arcs, Variables, Rows int

	Unreachable bool // some demand has no path; the round is then suspect and stalled, and has no measures
	Converged   bool // the point meets the tolerance, and is better than any that did before
	Priced      bool // the prices do, and the flows only overload rows where that costs nothing to mend
	Suspect     bool // the prices keep rising, so Solver.Certificate is worth a try
	Stalled     bool // the rounds have long made no progress
}

// A position is where the method stands between two steps.
type position struct {
	pricing.Tally           // of the last sweep, with the rows' part in its cost and bound
	saving          float64 // what the flows would save on their shortest paths
	bestBound       float64 // of all the rounds
	mu              float64 // the master's mean complementarity after its last step, or 0 before the first
	complementarity float64 // the sum of that
	leastGap        float64 // the least gap that a step has had to close
	setbacks        int     // the rounds since then
	divergences     int     // the times that steps have had to be taken back
	leastGain       float64 // for the next sweep
}

func newPosition() position { return position{bestBound: -infinity} }

// advancing reports whether recent rounds have made progress. If not, the method turns careful.
func (at *position) advancing() bool { return at.setbacks < tuning.MostSetbacks }

// Price is the first half of a round. It finds the shortest paths under the present prices,
// which give a bound, and adds the arcs that would save the most.
func (s *Solver) Price(ctx context.Context) (Round, error) {
	at, n := &s.position, s.network
	if err := s.sweep(ctx); err != nil || at.Unreachable() {
		return Round{Unreachable: true, Suspect: true, Stalled: true}, err
	}
	if n.Rows.HasLevel() && s.active.Level.New() {
		s.active.Level.X = cmp.Or(s.loads.Peak(), n.Rows.LevelCost*s.settings.Tolerance)
	}
	if at.bestBound == -infinity && n.CostWeight > 0 && !s.columns.bounded() {
		s.opening.begin(openingInput{n, s.aggregates, &s.loads, &s.active, s.runner, s.settings.FreeWeight}, at.Cost)
		s.prices = s.active.Prices(s.prices)
	}
	flowCost, fixed := at.Cost, n.CostWeight*s.fixedCost
	at.saving = flowCost + s.loads.Paid(s.prices) - at.Bound
	at.Cost = flowCost + fixed + s.active.Level.X
	at.Bound = at.Bound + fixed - s.loads.Rent(s.prices)
	if s.opening.open {
		s.opening.review(flowCost, at.saving, max(flowCost+s.active.Level.X, s.leastScale()))
	}
	if at.Bound > at.bestBound {
		at.bestBound = at.Bound
		s.best = append(s.best[:0], s.prices...)
	}
	r := Round{Objective: at.Cost, Bound: at.Bound, Rows: len(s.active.Rows)}
	r.Gap = math.Abs(r.Objective-r.Bound) / s.scale()
	r.Overload = max(at.Violation, s.loads.Overload(s.active.Level.X))
	r.Variables, r.Arcs = subgraph.Size(s.aggregates)
	r.Suspect = s.mandatory && s.stopping.suspect(r, s.highestCeiling(), s.pricer.HasCorridors() || s.opening.open)
	r.Stalled = !s.opening.open && s.stopping.stalled(r)
	if s.costless && n.CostWeight > 0 {
		r.Objective, r.Bound, r.Gap = fixed, fixed, 0
	}
	r.Converged = !(s.opening.open && s.opening.light) && s.stopping.converged(r)
	if !r.Converged && !s.opening.open && !s.costless && at.Violation <= s.settings.Tolerance {
		r.Priced = s.stopping.priced(max(r.Gap, (at.saving+s.loads.Missed(s.prices, s.active.Level.X))/s.scale()))
	}
	return r, nil
}

func (s *Solver) sweep(ctx context.Context) (err error) {
	at := &s.position
	sweep := pricing.Sweep{Mode: pricing.Extend, LeastGain: at.leastGain}
	if variables, _ := subgraph.Size(s.aggregates); at.complementarity > tuning.DropGap*s.scale() && variables > s.affordable() && at.advancing() {
		sweep.DropShare = tuning.DropShare
	}
	if s.opening.open {
		sweep.DropShare = tuning.IdleShare
	}
	s.prices = s.active.Prices(s.prices)
	s.pricer.SetPrices(s.network, s.prices)
	at.Tally, err = s.pricer.Sweep(ctx, sweep)
	s.loads.Collect(false)
	return err
}

// scale returns what a gap is relative to.
func (s *Solver) scale() float64 {
	return max(math.Abs(s.position.Cost), math.Abs(s.position.Bound), s.leastScale())
}

func (s *Solver) leastScale() float64 { return s.loads.AmountUnit * min(1, s.network.Unit) }

// affordable returns the number of variables that cost too little to be worth dropping.
func (s *Solver) affordable() int {
	return tuning.FewVariables + tuning.VariablesPerRow*len(s.active.Rows)
}

// leastGain returns the least gain for which the next sweep adds an arc. Most gains are small
// and come from prices that are still a little off, so the largest are enough.
func (s *Solver) leastGain(mu float64) float64 {
	least := min(tuning.GainFactor*mu, s.pricer.Gains.Threshold(int(tuning.Quota*float64(s.affordable()))))
	return math.Ldexp(least, -max(0, s.position.setbacks+1-tuning.MostSetbacks))
}

// An Improvement says what Improve did.
type Improvement struct {
	Iterations int
	Stalled    bool          // the master can go no further
	Build      time.Duration // spent laying it out
}

// Improve is the second half of a round. It finds better flows and prices within the subgraphs,
// in at most maxSteps iterations. A round of the opening counts as one.
func (s *Solver) Improve(ctx context.Context, maxSteps int) (Improvement, error) {
	if o := &s.opening; o.open && !o.spent {
		return s.stepOpening(ctx)
	} else if o.open {
		s.endOpening()
	}
	return s.stepMaster(ctx, maxSteps)
}

func (s *Solver) stepOpening(ctx context.Context) (Improvement, error) {
	variables, arcs := subgraph.Size(s.aggregates)
	if err := s.settings.afford(0, arcs); err != nil { // the chords are not the master's variables yet
		return Improvement{}, err
	}
	s.position.leastGain = tuning.OpeningGain * s.position.saving / float64(variables+1)
	return Improvement{Iterations: 1}, s.opening.step(ctx)
}

func (s *Solver) endOpening() {
	s.opening.open = false
	s.columns.forgetDuals()
	s.stopping = newStopping(s.settings.Tolerance)
}

// stepMaster brings in the rows that may bind, and takes a few interior-point steps on the master.
func (s *Solver) stepMaster(ctx context.Context, maxSteps int) (done Improvement, err error) {
	began, at := time.Now(), &s.position
	gap := at.Cost + at.Artificial - at.Bound + s.active.PricedExcess(s.prices)
	widened := s.network.CostWeight > 0 && at.mu > 0 && s.widenBoxes()
	s.active.Generate()
	variables, arcs := subgraph.Size(s.aggregates)
	if err := s.settings.afford(variables, arcs); err != nil {
		return done, err
	}
	pairs := float64(max(1, variables+2*len(s.active.Rows))) // of a variable and its dual
	gap = s.gapToClose(gap, pairs)
	target := min(tuning.GapShare*gap/pairs, tuning.MostRise*at.mu)
	if at.Added == 0 && !widened {
		target = min(target, tuning.CalmShare*at.mu)
	}
	s.columns.startPools(s.pricer.ArcPrices(), max(at.mu, target))
	err = s.master.Build(master.Problem{Network: s.network, Aggregates: s.aggregates, Active: &s.active, Loads: &s.loads,
		ArcPrices: s.pricer.ArcPrices(), Offset: s.network.CostWeight * s.fixedCost, Mu: max(at.mu, target), Target: target})
	if err != nil {
		return done, err
	}
	done.Build = time.Since(began)

	last, sound, err := s.master.Step(ctx, master.Steps{
		Most:      min(tuning.FewSteps+int(float64(arcs)/pairs/tuning.ArcsPerStep), maxSteps),
		Overshoot: at.advancing() && at.divergences == 0,
		Looseness: math.Pow(max(1, gap/s.scale()/s.settings.Tolerance), tuning.Looseness),
	})
	done.Iterations = last.Iterations
	switch {
	case errors.Is(err, ipm.ErrStart): // rounding has put the start on a bound
		done.Stalled = true
	case err != nil:
		return done, err
	case sound:
		s.master.Take()
		at.mu, at.complementarity = last.Mu, last.Mu*pairs
	default:
		at.divergences++
		done.Stalled = at.divergences > tuning.MostDivergences
		if at.divergences == tuning.MostDivergences { // plain steps fail too, so the point is far from the centre
			s.columns.forgetDuals()
		}
	}
	at.leastGain = s.leastGain(at.mu)
	return done, nil
}

// Work returns what the master's Newton systems have taken since Update.
func (s *Solver) Work() ipm.Stats { return s.master.Stats() }

// gapToClose adds the rows' part to the gap that the sweep found. In the first round it
// also sets μ and the prices' boxes from that.
func (s *Solver) gapToClose(gap, pairs float64) float64 {
	const rounding = 1e-6 // of the tolerance
	at, scale := &s.position, s.scale()
	gap = max(gap+s.active.Complementarity(), rounding*s.settings.Tolerance*scale)
	if at.mu == 0 {
		gap += s.active.FirstGap() + at.Excess
		if s.opening.rounds > 0 { // its point is on the boundary, and needs room
			gap = max(gap, tuning.OpeningGap*scale)
		}
		at.mu = gap / pairs
		root := math.Sqrt(gap / scale)
		s.active.SetBoxes(max(root, min(tuning.BoxFactor*root, tuning.BoxShare)))
	}
	at.setbacks++
	if at.leastGap == 0 || gap < tuning.Progress*at.leastGap {
		at.leastGap, at.setbacks = gap, 0
	}
	return gap
}

// widenBoxes lets the prices go further where they press against their boxes, and makes
// artificial bypasses dearer likewise.
func (s *Solver) widenBoxes() bool {
	at := &s.position
	widened := s.active.WidenBoxes()
	if at.Artificial > at.complementarity {
		s.network.EachArtificial(s.aggregates, func(r *subgraph.RootArc, c *subgraph.Chord) {
			if !c.New() && c.Z < tuning.Pressing*r.Cost {
				c.Z += 2 * r.Cost
				r.Cost *= 3
				widened = true
			}
		})
	}
	return widened
}

// highestCeiling returns the highest that the rows' prices and the artificial bypasses allow.
func (s *Solver) highestCeiling() (highest float64) {
	for _, r := range s.active.Rows {
		highest = max(highest, r.Ceiling, r.Price)
	}
	s.network.EachArtificial(s.aggregates, func(r *subgraph.RootArc, _ *subgraph.Chord) { highest = max(highest, r.Cost) })
	return highest
}
