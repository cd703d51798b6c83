package form

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// Merge returns the commodities of each block. Those with one source, the same,
// share a block if they have the same costs, none negative, and no bounds: any
// flow of their sum then splits into flows of each at no greater cost.
func Merge(n *model.Network, tolerance float64) (blocks [][]int32) {
	const candidates = 16 // of an origin's blocks are tried, so that merging is never quadratic
	negative := hasNegativeCost(n)
	latest := make([]int32, n.Nodes+1) // each origin's last block, plus one
	var earlier []int32                // and the one before each block
next:
	for k := range n.Commodities {
		c := &n.Commodities[k]
		before := int32(0)
		if origin, ok := soleSource(c, tolerance); ok && !negative {
			before = latest[origin+1]
			for b, tried := before, 0; b > 0 && tried < candidates; b, tried = earlier[b-1], tried+1 {
				if n.SameUses(c, &n.Commodities[blocks[b-1][0]]) {
					blocks[b-1] = append(blocks[b-1], int32(k))
					continue next
				}
			}
			latest[origin+1] = int32(len(blocks) + 1)
		}
		earlier = append(earlier, before)
		blocks = append(blocks, []int32{int32(k)})
	}
	return blocks
}

func hasNegativeCost(n *model.Network) bool {
	return slices.ContainsFunc(n.Arcs, func(a model.Arc) bool { return a.Cost < 0 })
}

// soleSource returns the origin of a commodity that may be merged, or -1 for one
// that has no supplies.
func soleSource(c *model.Commodity, tolerance float64) (origin int32, ok bool) {
	if !c.Unbounded() {
		return 0, false
	}
	origin = -1
	for _, s := range c.Supplies {
		if s.Amount > 0 && origin >= 0 {
			return 0, false
		} else if s.Amount > 0 {
			origin = s.Node
		}
	}
	return origin, Balanced(c, tolerance)
}

// Balanced reports whether a commodity's supplies meet its demands.
func Balanced(c *model.Commodity, tolerance float64) bool {
	supply, demand := c.Totals()
	return math.Abs(supply-demand) <= model.BalanceShare*tolerance*supply
}

// Regroup returns a point's aggregates for other blocks of the same commodities, to
// start a solve from. An aggregate that is broken up shares its flow by headcount.
func Regroup(p *model.Point, blocks [][]int32) []model.Aggregate {
	if slices.EqualFunc(p.Aggregates, blocks, func(b model.Aggregate, members []int32) bool { return slices.Equal(b.Members, members) }) {
		return p.Aggregates
	}
	aggregates, of := make([]model.Aggregate, len(blocks)), p.AggregateOf()
	taken, total := make([]int, len(p.Aggregates)), model.NewAccumulator(len(p.ArcPrices))
	for i, members := range blocks {
		b := p.Aggregates[of[members[0]]]
		b.Members, b.Unserved = members, nil
		for _, k := range members {
			b.Unserved = append(b.Unserved, p.Aggregates[of[k]].Shortfalls(k)...)
			taken[of[k]]++
		}
		for _, k := range members {
			if old := &p.Aggregates[of[k]]; taken[of[k]] > 0 {
				for j, a := range old.Flow.Arcs {
					total.Add(a, old.Flow.Amounts[j]*float64(taken[of[k]])/float64(len(old.Members)))
				}
				taken[of[k]] = 0
			}
		}
		b.Flow = total.Take()
		aggregates[i] = b
	}
	return aggregates
}
