package plain

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// A hub turns a commodity's optional amounts into fixed ones. Supply that stays goes
// by an arc to the node store. The node stock has a supply of all the optional
// demand, and sends what goes unserved to its demand and the rest to store.
type hub struct {
	*pool
	arcs []int32 // one for each of the user's supplies, or -1
}

// A pool is the two nodes and the arcs that some hubs share, so that their blocks
// have one pattern. No other commodity can reach stock or leave store.
type pool struct {
	store, stock int32
	first        int32 // the arc from stock to store; the pool's others follow it
	arcs         map[option]int32
	members      []int32
}

// An option is one of the optional amounts at a node.
type option struct{ node, place int32 }

// poolTerms bounds a pool's members times its arcs, since each has a term for each.
const poolTerms = 1 << 18

// soleSource returns the place of the one source of a commodity that needs no hub.
func soleSource(c *model.Commodity, tolerance float64) (place int, demand float64, ok bool) {
	supply, demand := c.Totals()
	place = slices.IndexFunc(c.Supplies, func(s model.Supply) bool { return s.Amount > 0 })
	if place < 0 || demand == 0 || !c.Supplies[place].Optional || supply*(1+model.BalanceShare*tolerance) < demand || !c.Unbounded() {
		return 0, 0, false
	}
	for i, s := range c.Supplies {
		if i != place && (s.Amount > 0 || s.Node == c.Supplies[place].Node) {
			return 0, 0, false
		}
	}
	return place, demand, true
}

func isPlain(c *model.Commodity) bool {
	if !c.HasOptions() {
		return true
	}
	place, demand, ok := soleSource(c, 0)
	return ok && c.Supplies[place].Amount == demand && slices.ContainsFunc(c.Supplies, model.Supply.MayGoUnserved)
}

func (e *Expansion) addOptions(tolerance float64) {
	var p *pool
	e.hubs = map[int32]*hub{}
	for k := range int32(len(e.Network.Commodities)) {
		c := &e.Network.Commodities[k]
		if isPlain(c) {
			continue
		}
		place, demand, sole := soleSource(c, tolerance)
		if c.Supplies = slices.Clone(c.Supplies); sole {
			c.Supplies[place].Amount = demand
		}
		switch {
		case sole && slices.ContainsFunc(c.Supplies, model.Supply.MayGoUnserved):
		case sole || !slices.ContainsFunc(c.Supplies, func(s model.Supply) bool { return s.Optional && s.Amount != 0 }):
			fix(c)
		default:
			if p == nil || len(p.members)*len(p.arcs) > poolTerms {
				e.closePool(p, tolerance)
				p = e.newPool()
			}
			e.hubs[k], p.members = e.newHub(p, c), append(p.members, k)
		}
	}
	e.closePool(p, tolerance)
}

func fix(c *model.Commodity) {
	for i := range c.Supplies {
		c.Supplies[i].Optional, c.Supplies[i].Penalty = false, 0
	}
	c.SortSupplies()
}

func (e *Expansion) addArc(from, to int32) int32 {
	e.Network.Arcs = append(e.Network.Arcs, model.Arc{From: from, To: to, Capacity: math.Inf(1)})
	return int32(len(e.Network.Arcs) - 1)
}

func (e *Expansion) newPool() *pool {
	p := &pool{store: int32(e.Network.Nodes), stock: int32(e.Network.Nodes + 1), arcs: map[option]int32{}}
	e.Network.Nodes += 2
	p.first = e.addArc(p.stock, p.store)
	return p
}

func (e *Expansion) newHub(p *pool, c *model.Commodity) *hub {
	h, tier := &hub{p, slices.Repeat([]int32{-1}, len(c.Supplies))}, int32(0)
	for i, s := range c.Supplies {
		if i > 0 && s.Node != c.Supplies[i-1].Node {
			tier = 0
		}
		if !s.Optional || s.Amount == 0 {
			continue
		}
		tier++
		key, from, to := option{s.Node, tier}, s.Node, p.store
		if s.Amount < 0 {
			key, from, to = option{s.Node, -tier}, p.stock, s.Node
		}
		if _, known := p.arcs[key]; !known {
			p.arcs[key] = e.addArc(from, to)
		}
		h.arcs[i] = p.arcs[key]
	}
	return h
}

// closePool gives each member of a pool its terms and its fixed supplies.
func (e *Expansion) closePool(p *pool, tolerance float64) {
	if p == nil {
		return
	}
	for _, k := range p.members {
		c, terms := &e.Network.Commodities[k], make([]model.Term, 1+len(p.arcs))
		for i := range terms {
			terms[i].Arc = p.first + int32(i)
		}
		terms[0].Upper = math.Inf(1)
		_, demand := c.Totals()
		var stock float64
		for i, arc := range e.hubs[k].arcs {
			if arc < 0 {
				continue
			}
			s := &c.Supplies[i]
			if s.Amount < 0 {
				stock -= s.Amount
			} else if demand > 0 { // no more can be used, and a huge amount would swamp the rest
				s.Amount = min(s.Amount, demand)
			} else {
				s.Amount = min(s.Amount, 1)
			}
			terms[arc-p.first] = model.Term{Arc: arc, OwnCost: true, Cost: s.Penalty, Upper: math.Abs(s.Amount)}
		}
		supply, _ := c.Totals()
		_, needed := c.FixedTotals()
		store := supply - needed
		if math.Abs(store) <= model.BalanceShare*tolerance*supply {
			store = 0
		}
		c.Supplies = append(c.Supplies, model.Supply{Node: p.store, Amount: -store}, model.Supply{Node: p.stock, Amount: stock})
		c.Terms = slices.Concat(c.Terms, slices.DeleteFunc(terms, func(t model.Term) bool { return c.Restricted && t.Upper == 0 }))
		fix(c)
	}
}
