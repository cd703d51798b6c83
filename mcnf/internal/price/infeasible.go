package price

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/form"
	"github.com/braid/braid/mcnf/internal/model"
)

const (
	// The prices are tried as a certificate each time that the highest penalty has grown
	// by suspicion without halving the overload.
	suspicion = 16
	// On subgraphs of up to explainedArcs, the least overload is then found to the gap
	// explanationGap, in at most explanationRounds.
	explainedArcs, explanationGap, explanationRounds = 5000, 1e-7, 40
	// On larger ones the prices are only capped, lower by capStep each time.
	capStep = 4
	// While it is, a unit of demand on an artificial bypass counts as bypassWeight units
	// of overload, so that capacities are blamed wherever they can be.
	bypassWeight = 1e4
)

// unbalanced returns a certificate if some commodity's supplies do not meet its demands.
func unbalanced(n *model.Network, blocks [][]int32, tolerance float64) *model.Point {
	k := slices.IndexFunc(blocks, func(members []int32) bool { return !form.Balanced(&n.Commodities[members[0]], tolerance) })
	if k < 0 {
		return nil
	}
	p := &model.Point{ArcPrices: make([]float64, len(n.Arcs)), GroupPrices: make([]float64, len(n.Groups))}
	for _, members := range blocks {
		p.Bundles = append(p.Bundles, model.Bundle{Members: members})
	}
	supply, demand := n.Commodities[blocks[k][0]].Totals()
	p.Bundles[k].Potentials = slices.Repeat([]float64{math.Copysign(1, supply-demand)}, n.Nodes)
	return p
}

// A watch decides when the prices are worth trying as a certificate.
type watch struct{ penalty, overload float64 }

func (w *watch) due(penalty, overload float64) bool {
	if w.penalty == 0 || overload < w.overload/2 || overload > 2*w.overload {
		*w = watch{penalty, overload}
	}
	if penalty <= suspicion*w.penalty {
		return false
	}
	*w = watch{penalty, overload}
	return true
}

// highestPenalty returns that of the excesses and the artificial bypasses.
func (s *solver) highestPenalty() (highest float64) {
	for _, r := range s.rows.active {
		highest = max(highest, r.penalty, r.price)
	}
	s.eachArtificial(func(g *gate, _ *chord) { highest = max(highest, g.cost) })
	return highest
}

func (s *solver) eachArtificial(visit func(*gate, *chord)) {
	for k := range s.bundles {
		b := &s.bundles[k]
		for i := 0; b.bounded && i < len(b.chords); i++ {
			if g := s.net.bypass(b, b.chords[i].arc); g != nil && g.artificial {
				visit(g, &b.chords[i])
			}
		}
	}
}

// certificate returns the present duals, scaled so that the largest is 1.
func (s *solver) certificate() *model.Point { return s.point(1/s.largestDual(), false) }

func (s *solver) largestDual() (largest float64) {
	for _, r := range s.rows.active {
		largest = max(largest, s.rows.price(r))
	}
	for k := range s.bundles {
		s.bundles[k].eachSurcharge(s.net, func(_ int32, surcharge float64) { largest = max(largest, surcharge) })
	}
	return cmp.Or(largest, 1)
}

// shortfall returns what the prices, with no costs, charge the demands beyond what the
// capacities are worth, in units of the largest. If that is positive they are a certificate.
func (s *solver) shortfall(ctx context.Context) (float64, error) {
	s.net.costWeight = 0
	defer func() { s.net.costWeight = 1 }()
	t, err := s.sweep(ctx, round{})
	rent := s.rows.rent()
	noise := 1e-9*math.Abs(rent) + hairline*s.net.unit*float64(s.net.Nodes)*s.rows.total
	return (t.bound - rent - noise) / s.largestDual(), err
}

// refutes returns the prices as a certificate, if they are one.
func (s *solver) refutes(ctx context.Context) (*model.Point, error) {
	if shortfall, err := s.shortfall(ctx); err != nil || !(shortfall > 0) {
		return nil, err
	}
	return s.certificate(), nil
}

// prove has a certificate checked. If it holds, it ends the solve with a clearer one if it
// can: the first has its weight on the worst bottleneck alone.
func (s *solver) prove(ctx context.Context, certificate *model.Point) bool {
	if !s.settings.Refute(certificate) {
		return false
	}
	var clearer *model.Point
	if _, arcs := s.count(); arcs <= explainedArcs && s.net.LevelCost == 0 {
		clearer = s.leastOverload(ctx)
	} else if s.hierarchy != nil {
		clearer = s.capped(ctx)
	}
	if clearer != nil {
		s.settings.Refute(clearer)
	}
	return true
}

// capped lowers a cap on the prices for as long as they go on proving a shortfall, and
// returns those that prove the largest, or nil.
func (s *solver) capped(ctx context.Context) (best *model.Point) {
	most, _ := s.shortfall(ctx)
	for limit := s.largestDual() / capStep; limit > s.net.unit; limit /= capStep {
		for i := range s.rows.active {
			s.rows.active[i].price = min(s.rows.active[i].price, limit)
		}
		shortfall, err := s.shortfall(ctx)
		if err != nil || !(shortfall > most/2) {
			break
		} else if shortfall > most {
			best, most = s.certificate(), shortfall
		}
	}
	return best
}

// leastOverload turns the problem into that of overloading the capacities as little as
// possible, whose prices name those at fault. It returns them as a certificate, or nil.
func (s *solver) leastOverload(ctx context.Context) *model.Point {
	highest := s.highestPenalty()
	s.net.costWeight, s.net.unit, s.rows.firstPenalty = 0, 1, 1
	for i, r := range s.rows.active {
		s.rows.active[i] = row{id: r.id, price: min(0.9, r.price/highest), penalty: 1}
	}
	s.eachArtificial(func(g *gate, _ *chord) { g.cost = bypassWeight })
	for k := range s.bundles {
		s.bundles[k].forgetDuals()
	}
	var best *model.Point
	at, bound := position{margin: infinity}, 0.0
	for range explanationRounds {
		if err := s.survey(ctx, &at); err != nil {
			break
		}
		if at.bound > bound {
			best, bound = s.certificate(), at.bound
		}
		if overload := at.artificial + s.rows.totalOverload(); overload-at.bound <= explanationGap*overload {
			break
		}
		if status, err := s.advance(ctx, &at); status != ipm.Optimal || err != nil {
			break
		}
	}
	return best
}
