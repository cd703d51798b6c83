package plain

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// A hub turns a commodity's optional amounts into fixed ones, with a dummy source and a
// dummy sink. Supply that stays goes by an arc to the dummy sink. The dummy source supplies
// all the optional demand: it sends what goes unserved to its demand, and the rest to the dummy sink.
type hub struct {
	*pool
	arcs []int32 // one for each of the user's supplies, or -1
}

// A pool is the dummy nodes and arcs that some hubs share, so that their blocks have one
// pattern. No other commodity can reach the dummy source or leave the dummy sink.
type pool struct {
	sink, source int32
	first        int32 // the arc from source to sink; the pool's others follow it
	arcs         map[option]int32
	members      []int32
}

// An option is the nth optional supply at a node, or with minus n the nth optional demand.
type option struct{ node, nth int32 }

// poolTerms bounds a pool's members times its arcs, since each member has a term for each arc.
const poolTerms = 1 << 18

// ampleSource returns the place of a commodity's only source, if that may stay and has
// enough for all the demand. Such a commodity needs no hub.
func (e *expander) ampleSource(c *model.Commodity, tolerance float64) (place int, demand float64, ok bool) {
	supply, demand := c.Totals()
	place = slices.IndexFunc(c.Supplies, func(s model.Supply) bool { return s.Amount > 0 })
	if place < 0 || demand == 0 || !c.Supplies[place].Optional || supply*(1+model.BalanceShare*tolerance) < demand || !e.unbounded(c) {
		return 0, 0, false
	}
	for i, s := range c.Supplies {
		if i != place && (s.Amount > 0 || s.Node == c.Supplies[place].Node) {
			return 0, 0, false
		}
	}
	return place, demand, true
}

// isPlain reports whether a commodity can go into a plain network as it is.
func (e *expander) isPlain(c *model.Commodity) bool {
	if !c.HasOptions() {
		return true
	}
	place, demand, ok := e.ampleSource(c, 0)
	return ok && c.Supplies[place].Amount == demand && slices.ContainsFunc(c.Supplies, model.Supply.MayGoUnserved)
}

func (e *expander) allPlain() bool {
	for k := range e.commodities {
		if !e.isPlain(&e.commodities[k]) {
			return false
		}
	}
	return true
}

// addHubs restates the commodities that are not plain.
func (e *expander) addHubs(tolerance float64) {
	var p *pool
	e.hubs = map[int32]*hub{}
	for k := range int32(len(e.commodities)) {
		c := &e.commodities[k]
		if e.isPlain(c) {
			continue
		}
		c.Supplies = slices.Clone(c.Supplies)
		place, demand, ample := e.ampleSource(c, tolerance)
		if ample {
			c.Supplies[place].Amount = demand
		}
		switch {
		case ample && slices.ContainsFunc(c.Supplies, model.Supply.MayGoUnserved):
		case ample || !slices.ContainsFunc(c.Supplies, func(s model.Supply) bool { return s.Optional && s.Amount != 0 }):
			fixSupplies(c)
		default:
			if p == nil || len(p.members)*len(p.arcs) > poolTerms {
				e.closePool(p, tolerance)
				p = e.newPool()
			}
			e.hubs[k] = e.newHub(p, c)
			p.members = append(p.members, k)
		}
	}
	e.closePool(p, tolerance)
}

func fixSupplies(c *model.Commodity) {
	for i := range c.Supplies {
		c.Supplies[i].Optional, c.Supplies[i].Penalty = false, 0
	}
	c.SortSupplies()
}

func (e *expander) newPool() *pool {
	p := &pool{sink: int32(e.nodes), source: int32(e.nodes + 1), arcs: map[option]int32{}}
	e.nodes += 2
	p.first = e.addArc(p.source, p.sink, 0)
	return p
}

func (e *expander) newHub(p *pool, c *model.Commodity) *hub {
	h := &hub{p, slices.Repeat([]int32{-1}, len(c.Supplies))}
	nth := int32(0)
	for i, s := range c.Supplies {
		if i > 0 && s.Node != c.Supplies[i-1].Node {
			nth = 0
		}
		if !s.Optional || s.Amount == 0 {
			continue
		}
		nth++
		key, from, to := option{s.Node, nth}, s.Node, p.sink
		if s.Amount < 0 {
			key, from, to = option{s.Node, -nth}, p.source, s.Node
		}
		if _, known := p.arcs[key]; !known {
			p.arcs[key] = e.addArc(from, to, 0)
		}
		h.arcs[i] = p.arcs[key]
	}
	return h
}

// closePool gives each member of a pool its terms and its fixed supplies.
func (e *expander) closePool(p *pool, tolerance float64) {
	if p == nil {
		return
	}
	for _, k := range p.members {
		c := &e.commodities[k]
		terms := make([]model.Term, 1+len(p.arcs))
		for i := range terms {
			terms[i].Arc = p.first + int32(i)
		}
		terms[0].Upper = math.Inf(1)
		_, demand := c.Totals()
		var optionalDemand float64
		for i, arc := range e.hubs[k].arcs {
			if arc < 0 {
				continue
			}
			s := &c.Supplies[i]
			if s.Amount < 0 {
				optionalDemand -= s.Amount
			} else { // no more can be used, and a huge amount would swamp the rest
				s.Amount = min(s.Amount, cmp.Or(demand, 1))
			}
			terms[arc-p.first] = model.Term{Arc: arc, OwnCost: true, Cost: s.Penalty, Upper: math.Abs(s.Amount)}
		}
		supply, _ := c.Totals()
		_, needed := c.FixedTotals()
		surplus := supply - needed
		if math.Abs(surplus) <= model.BalanceShare*tolerance*supply {
			surplus = 0
		}
		c.Supplies = append(c.Supplies, model.Supply{Node: p.sink, Amount: -surplus}, model.Supply{Node: p.source, Amount: optionalDemand})
		c.Terms = slices.Concat(c.Terms, slices.DeleteFunc(terms, func(t model.Term) bool { return c.Restricted && t.Upper == 0 }))
		fixSupplies(c)
	}
}
