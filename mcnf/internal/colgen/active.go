package colgen

import (
	"math"
	"slices"
)

const (
	// A row comes in when its load is over nearlyFull of its capacity, and may go when
	// roomy of that has been free for over two rounds.
	nearlyFull, roomy = 0.85, 0.3
	// A new row's slack starts at leastRoom of its capacity or more.
	leastRoom = 0.05
	// loadNoise is the share of a capacity that sums in fixed point may be off by.
	loadNoise = 1e-11
	// A price presses against a limit within this share of the range between its two.
	pressing = 0.2
)

// A row is load + slack − excess = capacity. The excess pays a penalty and the slack earns
// a refund, which keeps the restricted problem feasible and the price between the two.
// A price that presses against either moves it, so in the end neither matters.
type row struct {
	id                     int32
	age, streak            int32 // in rounds: since it came, and for which its penalty has kept rising
	price, penalty, refund float64
	slack, excess          variable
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
	c.firstPenalty = max(c.net.unit, 2*c.highPrice())
	for i := range c.active {
		r := &c.active[i]
		width := r.penalty - r.refund
		if r.slack.z == 0 {
			continue
		} else if r.penalty-r.price >= pressing*width {
			r.streak = 0
		} else if up {
			rise := math.Ldexp(width, int(min(r.streak, 3)))
			if r.streak > 0 {
				rise = max(rise, c.firstPenalty)
			}
			r.excess.z, r.penalty, r.streak = r.excess.z+rise, r.penalty+rise, r.streak+1
			widened = true
		}
		if fall := min(r.refund, width); fall > 0 && r.price-r.refund < pressing*width {
			r.slack.z, r.refund, widened = r.slack.z+fall, r.refund-fall, true
		}
	}
	return widened
}

// highPrice returns a price that few rows exceed.
func (c *capacities) highPrice() float64 {
	const few = 0.02
	prices := make([]float64, 1, len(c.active)+1)
	for _, r := range c.active {
		prices = append(prices, r.price)
	}
	slices.Sort(prices)
	return prices[int((1-few)*float64(len(prices)))]
}

// setPrices makes the given rows the active ones, at their prices.
func (c *capacities) setPrices(ids []int32, prices []float64) {
	for _, r := range c.active {
		c.place[r.id] = -1
	}
	c.active = c.active[:0]
	for _, id := range ids {
		c.place[id], c.active = int32(len(c.active)), append(c.active, row{id: id, price: prices[id]})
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
		return letGo && r.age > 2 && r.slack.z > 0 && r.refund == 0 && (min(r.slack.x, limit-c.load[r.id]) > roomy*limit || c.reach[r.id] < limit)
	})
	for i := range c.active {
		c.place[c.active[i].id] = int32(i)
		c.active[i].age++
	}
	wanted := func(id int32) bool {
		load, reach, limit := c.load[id], c.reach[id], c.limit(id)
		return (load > nearlyFull*limit && reach > limit*(1+loadNoise) || load > limit*(1+loadNoise) || limit == 0) && reach != 0 && c.place[id] < 0
	}
	for _, id := range c.filter(wanted) {
		c.place[id], c.active = int32(len(c.active)), append(c.active, row{id: id, penalty: c.firstPenalty})
	}
}

// admit gives a new row a slack and an excess whose products are mu.
func (c *capacities) admit(r *row, mu float64) {
	limit := c.limit(r.id)
	room := limit - c.load[r.id]
	if r.refund == 0 {
		r.price = max(r.price, min(mu/max(math.Abs(room), leastRoom*limit), r.penalty/2))
	}
	r.slack, r.excess = variable{x: mu / (r.price - r.refund), z: r.price - r.refund}, variable{x: mu / (r.penalty - r.price), z: r.penalty - r.price}
}
