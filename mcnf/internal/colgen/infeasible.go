package colgen

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/colgen/pricing"
	"github.com/braid/braid/mcnf/internal/colgen/rows"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
)

// proofNoise is the share of its terms below which a shortfall may be rounding error.
const proofNoise = 1e-9

// A Certificate is prices that may prove the network infeasible: with no costs, they charge
// the demands' shortest paths more than the capacities are worth.
type Certificate struct {
	*plain.Point
	shortfall float64 // by how much, at a highest price of 1; 0 for a certificate that has no prices
}

// Certificate returns one if the last round's prices give one, and otherwise nil.
func (s *Solver) Certificate(ctx context.Context) (*Certificate, error) {
	if s.position.Unreachable() {
		return &Certificate{Point: s.columns.duals(nil, &s.pricer, 0)}, nil
	}
	return s.prover().prove(ctx, s.prices)
}

// Explain returns a certificate that shows more of what is wrong than one that has been
// found, which has its weight on the worst bottleneck alone. It returns nil if it finds none.
// The solver then needs an Update.
func (s *Solver) Explain(ctx context.Context, found *Certificate) *plain.Point {
	if found.shortfall == 0 { // no capacity is at fault
		return nil
	}
	if _, arcs := subgraph.Size(s.aggregates); arcs <= tuning.ExplainedArcs && !s.network.Rows.HasLevel() {
		return s.leastOverload(ctx)
	}
	if s.pricer.HasHierarchy() {
		return s.prover().capPrices(ctx, s.active.Prices(nil), found.shortfall)
	}
	return nil
}

// leastOverload minimises the total overload, whose prices name the capacities at fault.
func (s *Solver) leastOverload(ctx context.Context) (best *plain.Point) {
	s.active.MinimiseExcess(s.highestCeiling())
	s.network = s.network.WithoutCosts()
	s.network.Unit = 1
	s.network.EachArtificial(s.aggregates, func(r *subgraph.RootArc, _ *subgraph.Chord) { r.Cost = tuning.BypassWeight })
	s.columns.forgetDuals()
	s.position, s.opening.open = newPosition(), false
	bound := 0.0
	for range tuning.ExplanationRounds {
		round, err := s.Price(ctx)
		if err != nil {
			break
		}
		if round.Bound > bound {
			best, bound = s.prover().certificate(ctx, s.prices), round.Bound
		}
		if overload := s.position.Artificial + s.loads.TotalOverload(); overload-round.Bound <= tuning.ExplanationGap*overload {
			break
		}
		if done, err := s.Improve(ctx, math.MaxInt); done.Stalled || err != nil {
			break
		}
	}
	return best
}

// A prover tries prices as certificates. It changes the pricer's lengths, and no subgraph or row.
type prover struct {
	*columns
	pricer *pricing.Pricer
	loads  *rows.Loads
	free   *subgraph.Network // without costs
}

func (s *Solver) prover() prover {
	return prover{&s.columns, &s.pricer, &s.loads, s.network.WithoutCosts()}
}

// prove returns a certificate, or nil. When a problem is only just infeasible, the prices
// that stay finite spoil it until the others are enormous. So it first tries the highest
// ones alone, all at one value, which is the certificate of a cut.
func (p prover) prove(ctx context.Context, prices rows.Prices) (*Certificate, error) {
	var cut rows.Prices
	level := prices.Largest() / tuning.CutShare
	for _, price := range prices {
		if price.Value >= level {
			cut = append(cut, rows.Price{Row: price.Row, Value: level})
		}
	}
	for _, tried := range []rows.Prices{cut, prices} {
		shortfall, err := p.shortfall(ctx, tried)
		if err != nil {
			return nil, err
		}
		if shortfall > 0 {
			return &Certificate{p.certificate(ctx, tried), shortfall}, nil
		}
	}
	return nil, nil
}

// shortfall returns what some prices charge the demands beyond what the capacities are
// worth, in units of the largest price.
func (p prover) shortfall(ctx context.Context, prices rows.Prices) (float64, error) {
	p.pricer.SetPrices(p.free, prices)
	all, err := p.pricer.Sweep(ctx, pricing.Sweep{Mode: pricing.BoundOnly})
	rent := p.loads.Rent(prices)
	noise := proofNoise*math.Abs(rent) + p.perturbation()*p.loads.Total
	return (all.Bound - rent - noise) / prices.Largest(), err
}

// perturbation returns the most that the arcs' perturbations add to a distance.
func (p prover) perturbation() float64 {
	return tuning.Perturbation * p.free.Unit * float64(p.plain.Nodes)
}

// certificate returns some prices and the bounds' duals, scaled to a largest price of 1. If
// some aggregates cannot meet even their own bounds, it has their duals alone.
func (p prover) certificate(ctx context.Context, prices rows.Prices) *plain.Point {
	if slices.ContainsFunc(p.aggregates, func(a subgraph.Aggregate) bool { return a.Bounded }) {
		if own := p.ownCertificate(ctx); own != nil {
			return own
		}
	}
	return p.duals(prices, p.pricer, 1/prices.Largest())
}

func (p prover) ownCertificate(ctx context.Context) *plain.Point {
	if _, err := p.shortfall(ctx, nil); err != nil {
		return nil
	}
	largest, short := 0.0, make([]bool, len(p.aggregates))
	for k := range p.aggregates {
		a, t := &p.aggregates[k], p.pricer.Tally(k)
		if a.Bounded && t.Bound > (proofNoise*t.Farthest+p.perturbation())*a.Total {
			short[a.Index] = true
			largest = max(largest, t.Farthest)
		}
	}
	if largest == 0 {
		return nil
	}
	point := p.duals(nil, p.pricer, 1/largest)
	for k, b := range point.Aggregates {
		if !short[k] {
			point.Aggregates[k] = model.Aggregate{Members: b.Members}
		}
	}
	return point
}

// capPrices lowers a cap on some prices for as long as they go on proving a shortfall. It
// returns those that prove the largest, if that is over most.
func (p prover) capPrices(ctx context.Context, prices rows.Prices, most float64) (best *plain.Point) {
	proving := false
	for limit := prices.Largest() / tuning.CapStep; limit > p.free.Unit; limit /= tuning.CapStep {
		for i := range prices {
			prices[i].Value = min(prices[i].Value, limit)
		}
		shortfall, err := p.shortfall(ctx, prices)
		if err != nil || proving && !(shortfall > most/2) {
			break
		}
		proving = shortfall > 0
		if shortfall > most {
			best, most = p.certificate(ctx, prices), shortfall
		}
	}
	return best
}
