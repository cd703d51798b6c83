package colgen

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/sparse"
)

// usage is what the aggregates put on an arc, in fixed point: sums of integers do not
// depend on which worker took which aggregate.
type usage struct {
	load  int64 // their flows
	reach int64 // the totals of all that have the arc in their subgraphs
}

// capacities holds the capacity rows: those of the arcs, and then those of the groups.
// A row is in the restricted problem only while it may bind.
type capacities struct {
	net          *network
	runner       sparse.Runner
	capacity     []float64
	fixed        []float64 // the load of the lower bounds, or nil if there are none
	load, reach  []float64
	place        []int32 // among the active rows, or -1
	active       []row
	picked       [][]int32 // by chunk; see gather
	total        float64   // of all the aggregates
	scale        float64   // from an amount to fixed point
	firstPenalty float64   // of a row that has no price yet
	amountUnit   float64   // what an error near zero is compared with: 1, or the largest aggregate if that is less

	// The level, if the problem has one, times its cost.
	level variable
	// shrink multiplies the prices so that the level's reduced cost is not negative.
	shrink float64
}

func newCapacities(n *network, aggregates []aggregate, runner sparse.Runner) *capacities {
	count := len(n.Arcs) + len(n.Groups)
	c := &capacities{net: n, runner: runner, capacity: make([]float64, 0, count), load: make([]float64, count), reach: make([]float64, count),
		place: slices.Repeat([]int32{-1}, count), picked: make([][]int32, chunksOf(count)), shrink: 1}
	for a := range n.Arcs {
		c.capacity = append(c.capacity, n.Arcs[a].Capacity)
	}
	for _, g := range n.Groups {
		c.capacity = append(c.capacity, g.Capacity)
	}
	for k := range aggregates {
		c.total, c.amountUnit = c.total+aggregates[k].total, min(1, max(c.amountUnit, aggregates[k].total))
		for _, t := range aggregates[k].terms {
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
	unit := 1 / c.scale // a power of two
	eachChunk(c.runner, len(n.Arcs), func(_, first, end int) {
		for a := first; a < end; a++ {
			var sum usage
			for _, w := range sweepers {
				sum = usage{sum.load + w.usage[a].load, sum.reach + w.usage[a].reach}
			}
			c.load[a], c.reach[a] = float64(sum.load)*unit, float64(sum.reach)*unit
		}
		for _, w := range sweepers {
			if !keep {
				clear(w.usage[first:end])
			}
		}
	})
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
		c.shrink = c.net.LevelCost / max(c.worth(), c.net.LevelCost)
	}
}

// overload returns the largest violation of a capacity, relative to it or to the unit.
func (c *capacities) overload() float64 {
	worst := make([]float64, chunksOf(len(c.load))+1)
	eachChunk(c.runner, len(c.load), func(chunk, first, end int) {
		for id := first; id < end; id++ {
			if load, limit := c.load[id], c.limit(int32(id)); load > limit && load > 0 {
				worst[chunk] = max(worst[chunk], (load-limit)/max(limit, c.amountUnit))
			}
		}
	})
	return slices.Max(worst)
}

// gather joins the lists that pick makes of stretches of the rows, many at once.
func (c *capacities) gather(pick func(ids []int32, first, end int32) []int32) []int32 {
	eachChunk(c.runner, len(c.load), func(chunk, first, end int) { c.picked[chunk] = pick(c.picked[chunk][:0], int32(first), int32(end)) })
	return slices.Concat(c.picked...)
}

// filter returns the rows that pass a test.
func (c *capacities) filter(test func(id int32) bool) []int32 {
	return c.gather(func(ids []int32, first, end int32) []int32 {
		for id := first; id < end; id++ {
			if test(id) {
				ids = append(ids, id)
			}
		}
		return ids
	})
}

// totalOverload returns the sum of the violations.
func (c *capacities) totalOverload() (total float64) {
	for id, load := range c.load {
		total += max(0, load-c.limit(int32(id)))
	}
	return total
}

// worth returns what the capacities of the active rows are worth at their prices.
func (c *capacities) worth() (worth float64) {
	for _, r := range c.active {
		worth += r.price * c.capacity[r.id]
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
