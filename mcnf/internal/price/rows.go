package price

import (
	"cmp"
	"math"
	"slices"
)

// usage is what the bundles put on an arc, in fixed point: sums of integers do not
// depend on which worker took which bundle.
type usage struct {
	load  int64 // their flows
	reach int64 // the totals of all that have the arc in their subgraphs
}

// capacities holds the capacity rows: those of the arcs, and then those of the groups.
// A row is in the restricted problem only while it may bind.
type capacities struct {
	net          *network
	capacity     []float64
	fixed        []float64 // the load of the lower bounds, or nil if there are none
	load, reach  []float64
	place        []int32 // among the active rows, or -1
	active       []row
	total        float64 // of all the bundles
	scale        float64 // from an amount to fixed point
	firstPenalty float64 // of a row that has no price yet
	amountUnit   float64 // what an error near zero is compared with: 1, or the largest bundle if that is less

	// The level, if the problem has one, times its cost.
	level variable
	// shrink multiplies the prices so that the level's reduced cost is not negative.
	shrink float64
}

// A row is load + slack − excess = capacity. The excess pays a penalty and the slack earns
// a refund, which keeps the restricted problem feasible and the price between the two.
// A price that presses against either moves it, so in the end neither matters.
type row struct {
	id                     int32
	age, streak            int32 // in rounds: since it came, and for which its penalty has kept rising
	price, penalty, refund float64
	slack, excess          variable
}

func newCapacities(n *network, bundles []bundle) *capacities {
	count := len(n.Arcs) + len(n.Groups)
	c := &capacities{net: n, capacity: make([]float64, 0, count), load: make([]float64, count), reach: make([]float64, count),
		place: slices.Repeat([]int32{-1}, count), shrink: 1}
	for a := range n.Arcs {
		c.capacity = append(c.capacity, n.Arcs[a].Capacity)
	}
	for _, g := range n.Groups {
		c.capacity = append(c.capacity, g.Capacity)
	}
	for k := range bundles {
		c.total, c.amountUnit = c.total+bundles[k].total, min(1, max(c.amountUnit, bundles[k].total))
		for _, t := range bundles[k].terms {
			if t.lower == 0 {
				continue
			} else if c.fixed == nil {
				c.fixed = make([]float64, count)
			}
			c.fixed[t.arc] += t.lower
			for _, g := range n.groups(t.arc) {
				c.fixed[n.arcs+g] += t.lower
			}
		}
	}
	c.amountUnit = cmp.Or(c.amountUnit, 1)
	_, exponent := math.Frexp(c.total)
	c.scale = math.Ldexp(1, min(54-exponent, 1000)) // leaves room for cycles that carry 500 times the total
	return c
}

func (c *capacities) price(r row) float64 { return c.shrink * r.price }

func (c *capacities) fixedLoad(id int32) float64 {
	if c.fixed == nil {
		return 0
	}
	return c.fixed[id]
}

// limit returns a row's capacity at the present level.
func (c *capacities) limit(id int32) float64 {
	if c.net.LevelCost > 0 && c.capacity[id] < infinity {
		return c.capacity[id] * c.level.x / c.net.LevelCost
	}
	return c.capacity[id]
}

// collect adds up the workers' usage, and clears it unless told to keep it.
func (c *capacities) collect(sweepers []*sweeper, keep bool) {
	n := c.net
	sweepers = slices.DeleteFunc(slices.Clone(sweepers), func(w *sweeper) bool { return w == nil })
	for a := range n.Arcs {
		var sum usage
		for _, w := range sweepers {
			sum = usage{sum.load + w.usage[a].load, sum.reach + w.usage[a].reach}
		}
		c.load[a], c.reach[a] = float64(sum.load)/c.scale, float64(sum.reach)/c.scale
	}
	for _, w := range sweepers {
		if !keep {
			clear(w.usage)
		}
	}
	for g, group := range n.Groups {
		var load, reach float64
		for _, a := range group.Arcs {
			load, reach = load+c.load[a], reach+c.reach[a]
		}
		c.load[len(n.Arcs)+g], c.reach[len(n.Arcs)+g] = load, reach
	}
	for id, fixed := range c.fixed {
		c.load[id], c.reach[id] = c.load[id]+fixed, c.reach[id]+fixed
	}
}

// peak returns the least level that the loads fit under, times its cost.
func (c *capacities) peak() (peak float64) {
	for id, capacity := range c.capacity {
		if capacity > 0 && c.load[id] > peak*capacity {
			peak = c.load[id] / capacity
		}
	}
	return peak * c.net.LevelCost
}

// rent returns what the prices charge for the capacities' room above the fixed loads.
func (c *capacities) rent() (rent float64) {
	for _, r := range c.active {
		if rent -= c.price(r) * c.fixedLoad(r.id); c.net.LevelCost == 0 {
			rent += c.price(r) * c.capacity[r.id]
		}
	}
	return rent
}

// fitPrices sets shrink.
func (c *capacities) fitPrices() {
	if c.shrink = 1; c.net.LevelCost > 0 {
		worth := 0.0
		for _, r := range c.active {
			worth += r.price * c.capacity[r.id]
		}
		c.shrink = c.net.LevelCost / max(worth, c.net.LevelCost)
	}
}

// overload returns the largest violation of a capacity, relative to it or to the unit.
func (c *capacities) overload() (worst float64) {
	for id, load := range c.load {
		if load <= 0 {
			continue
		} else if limit := c.limit(int32(id)); load > limit {
			worst = max(worst, (load-limit)/max(limit, c.amountUnit))
		}
	}
	return worst
}

// totalOverload returns the sum of the violations.
func (c *capacities) totalOverload() (total float64) {
	for id, load := range c.load {
		total += max(0, load-c.limit(int32(id)))
	}
	return total
}

// worth returns what the capacities are worth at some prices.
func (c *capacities) worth(prices []float64) (worth float64) {
	for id, price := range prices {
		if price > 0 {
			worth += price * c.capacity[id]
		}
	}
	return worth
}

// typicalPrice returns the price at which all the capacities would pay for the level.
func (c *capacities) typicalPrice() float64 {
	total := 0.0
	for _, capacity := range c.capacity {
		if capacity < infinity {
			total += capacity
		}
	}
	if total == 0 {
		return 0
	}
	return c.net.LevelCost / total
}

// pricedExcess returns what the loads pay beyond what the capacities earn.
func (c *capacities) pricedExcess() (sum float64) {
	for _, r := range c.active {
		sum += c.price(r) * (c.load[r.id] - c.limit(r.id))
	}
	return sum
}

// products returns the sum of the slacks' and the excesses' products.
func (c *capacities) products() (sum float64) {
	for _, r := range c.active {
		sum += r.slack.x*r.slack.z + r.excess.x*r.excess.z
	}
	return sum
}

// misfit estimates the gap that lies in the rows before they have slacks.
func (c *capacities) misfit() (sum float64) {
	for _, r := range c.active {
		miss := c.load[r.id] - c.limit(r.id)
		if sum += r.price * math.Abs(miss); r.price == 0 {
			sum += r.penalty * max(0, miss)
		}
	}
	return sum
}

// excessCost returns what the excesses cost at the prices.
func (c *capacities) excessCost() (cost float64) {
	for _, r := range c.active {
		cost += r.price * max(0, r.excess.x-r.slack.x)
	}
	return cost
}

// widen moves the refunds that prices press against, and if up the penalties too.
func (c *capacities) widen(up bool) (widened bool) {
	// Flow that a high price turns away would otherwise overload one cheap row after another.
	var paid, squares float64
	for _, r := range c.active {
		paid, squares = paid+r.price*c.load[r.id], squares+r.price*r.price*c.load[r.id]
	}
	if paid > 0 {
		c.firstPenalty = max(c.net.unit*tune.First, tune.Lev*squares/paid)
	}
	for i := range c.active {
		r := &c.active[i]
		width := r.penalty - r.refund
		if r.slack.z == 0 {
			continue
		} else if r.penalty-r.price >= tune.Near*width {
			r.streak = 0
		} else if up {
			rise := tune.Raise * width * math.Pow(tune.Acc, float64(min(r.streak, 3)))
			if r.streak >= int32(tune.St) {
				rise = max(rise, c.firstPenalty)
			}
			r.excess.z, r.penalty, r.streak = r.excess.z+rise, r.penalty+rise, r.streak+1
			widened = true
		}
		if fall := min(r.refund, tune.Raise*width); fall > 0 && r.price-r.refund < tune.Near*width {
			r.slack.z, r.refund, widened = r.slack.z+fall, r.refund-fall, true
		}
	}
	return widened
}

// setPrices makes the rows with the given prices the active ones.
func (c *capacities) setPrices(prices []float64) {
	for _, r := range c.active {
		c.place[r.id] = -1
	}
	c.active = c.active[:0]
	for id, price := range prices {
		if price > 0 {
			c.place[id], c.active = int32(len(c.active)), append(c.active, row{id: int32(id), price: price})
		}
	}
}

// trust lets each price that has no limits yet move by a share.
func (c *capacities) trust(share float64) {
	for i := range c.active {
		if r := &c.active[i]; r.penalty == 0 {
			room := share * (r.price + c.net.unit)
			r.penalty, r.refund = r.price+room, max(0, r.price-room)
		}
	}
}

// choose brings in the rows that are nearly full and could overflow, and if asked lets go of
// those that have long been far from full.
func (c *capacities) choose(letGo bool) {
	c.active = slices.DeleteFunc(c.active, func(r row) bool {
		limit := c.limit(r.id)
		c.place[r.id] = -1
		return letGo && r.age > 2 && r.slack.z > 0 && r.refund == 0 && (min(r.slack.x, limit-c.load[r.id]) > tune.Leave*limit || c.reach[r.id] < limit)
	})
	for i := range c.active {
		c.place[c.active[i].id] = int32(i)
		c.active[i].age++
	}
	for id, reach := range c.reach {
		if reach == 0 || c.place[id] >= 0 {
			continue
		}
		if limit := c.limit(int32(id)); c.load[id] > tune.Enter*limit && reach > limit*(1+1e-11) || c.load[id] > limit*(1+1e-11) || limit == 0 {
			c.place[id], c.active = int32(len(c.active)), append(c.active, row{id: int32(id), penalty: c.firstPenalty})
		}
	}
}

// admit gives a new row a slack and an excess whose products are mu.
func (c *capacities) admit(r *row, mu float64) {
	limit := c.limit(r.id)
	room := limit - c.load[r.id]
	if r.refund == 0 {
		r.price = max(r.price, min(mu/max(math.Abs(room), tune.Room*limit), r.penalty/2))
	}
	r.slack, r.excess = variable{x: mu / (r.price - r.refund), z: r.price - r.refund}, variable{x: mu / (r.penalty - r.price), z: r.penalty - r.price}
}
