package colgen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

const (
	// The prices are tried as a certificate each time that the highest penalty has grown
	// by suspicion without halving the overload, or by its square where sweeps are searches.
	suspicion = 4
	// A cut is taken to be the rows whose prices are within a factor cutShare of the highest.
	cutShare = 6
	// On subgraphs of up to explainedArcs, the least overload is then found to the gap
	// explanationGap, in at most explanationRounds.
	explainedArcs, explanationGap, explanationRounds = 5000, 1e-7, 40
	// On larger ones the prices are only capped, lower by capStep each time.
	capStep = 4
	// proofNoise is the share of its terms below which a shortfall may be rounding error.
	proofNoise = 1e-9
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
		p.Aggregates = append(p.Aggregates, model.Aggregate{Members: members})
	}
	supply, demand := n.Commodities[blocks[k][0]].Totals()
	p.Aggregates[k].Potentials = slices.Repeat([]float64{math.Copysign(1, supply-demand)}, n.Nodes)
	return p
}

// A watch decides when the prices are worth trying as a certificate.
type watch struct{ penalty, overload float64 }

func (w *watch) due(penalty, overload, growth float64) bool {
	if w.penalty == 0 || overload < w.overload/2 {
		*w = watch{penalty, overload}
	}
	if penalty <= growth*w.penalty {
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
	for k := range s.aggregates {
		b := &s.aggregates[k]
		for i := 0; b.bounded && i < len(b.chords); i++ {
			if g := s.net.bypass(b, b.chords[i].arc); g != nil && g.artificial {
				visit(g, &b.chords[i])
			}
		}
	}
}

// certificate returns the present duals, scaled so that the largest price is 1. If some
// aggregates cannot meet even their own bounds, it has their duals alone.
func (s *solver) certificate(ctx context.Context) *model.Point {
	if slices.ContainsFunc(s.aggregates, func(b aggregate) bool { return b.bounded }) {
		active := s.rows.active
		s.rows.active = nil
		own := s.ownCertificate(ctx)
		if s.rows.active = active; own != nil {
			return own
		}
		s.rows.fitPrices()
	}
	return s.point(1/s.largestPrice(), false)
}

func (s *solver) ownCertificate(ctx context.Context) *model.Point {
	if _, err := s.shortfall(ctx); err != nil {
		return nil
	}
	largest, short := 0.0, make([]bool, len(s.aggregates))
	for k := range s.aggregates {
		b := &s.aggregates[k]
		if short[b.block] = b.bounded && b.bound > (proofNoise*b.farthest+s.perturbations())*b.total; short[b.block] {
			largest = max(largest, b.farthest)
		}
	}
	if largest == 0 {
		return nil
	}
	p := s.point(1/largest, false)
	for k := range p.Aggregates {
		if !short[k] {
			p.Aggregates[k] = model.Aggregate{Members: p.Aggregates[k].Members}
		}
	}
	return p
}

// perturbations returns the most that they add to a distance.
func (s *solver) perturbations() float64 { return perturbation * s.net.unit * float64(s.net.Nodes) }

func (s *solver) largestPrice() (largest float64) {
	for _, r := range s.rows.active {
		largest = max(largest, s.rows.price(r))
	}
	return cmp.Or(largest, 1)
}

// shortfall returns what the prices, with no costs, charge the demands beyond what the
// capacities are worth, in units of the largest. If that is positive they are a certificate.
func (s *solver) shortfall(ctx context.Context) (float64, error) {
	defer func(weight float64) { s.net.costWeight = weight }(s.net.costWeight)
	s.net.costWeight = 0
	s.setLengths()
	t, err := s.sweep(ctx, round{})
	rent := s.rows.rent()
	noise := proofNoise*math.Abs(rent) + s.perturbations()*s.rows.total
	return (t.bound - rent - noise) / s.largestPrice(), err
}

// refutes returns a certificate, if the prices give one. When a problem is only just
// infeasible, the prices that stay finite spoil it until the others are enormous. So it
// first tries the highest ones alone, all at one value, which is the certificate of a cut.
func (s *solver) refutes(ctx context.Context) (*model.Point, error) {
	active, level := s.rows.active, s.largestPrice()/cutShare
	cut := slices.DeleteFunc(slices.Clone(active), func(r row) bool { return r.price < level })
	for i := range cut {
		cut[i].price = level
	}
	defer func() { s.rows.active = active }()
	for _, s.rows.active = range [][]row{cut, active} {
		if shortfall, err := s.shortfall(ctx); err != nil {
			return nil, err
		} else if shortfall > 0 {
			s.proven = shortfall
			return s.certificate(ctx), nil
		}
	}
	return nil, nil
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
	most := s.proven
	for limit, proving := s.largestPrice()/capStep, false; limit > s.net.unit; limit /= capStep {
		for i := range s.rows.active {
			s.rows.active[i].price = min(s.rows.active[i].price, limit)
		}
		shortfall, err := s.shortfall(ctx)
		if err != nil || proving && !(shortfall > most/2) {
			break
		} else if proving = shortfall > 0; shortfall > most {
			best, most = s.certificate(ctx), shortfall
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
	for k := range s.aggregates {
		s.aggregates[k].forgetDuals()
	}
	var best *model.Point
	at, bound := position{margin: infinity}, 0.0
	for range explanationRounds {
		if err := s.survey(ctx, &at); err != nil {
			break
		}
		if at.bound > bound {
			best, bound = s.certificate(ctx), at.bound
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
