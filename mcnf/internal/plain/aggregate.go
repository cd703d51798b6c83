package plain

import (
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// aggregate groups the commodities by origin. Those with the same single source and the
// same costs and no bounds can be routed as one flow: any flow of their sum decomposes
// into paths for each, and cycles that any of them may take.
func (n *Network) aggregate(tolerance float64) (aggregates [][]int32) {
	const candidates = 16              // of an origin's aggregates are tried, so that the work is never quadratic
	latest := make([]int32, n.Nodes+1) // by origin plus one: its last aggregate, plus one
	var earlier []int32                // by aggregate: the one before it at its origin, plus one
next:
	for k := range n.Commodities {
		c := &n.Commodities[k]
		before := int32(0)
		if origin, ok := Origin(c, tolerance); ok {
			before = latest[origin+1]
			for b, tried := before, 0; b > 0 && tried < candidates; b, tried = earlier[b-1], tried+1 {
				if n.sameArcs(c, &n.Commodities[aggregates[b-1][0]], origin) {
					aggregates[b-1] = append(aggregates[b-1], int32(k))
					continue next
				}
			}
			latest[origin+1] = int32(len(aggregates) + 1)
		}
		earlier = append(earlier, before)
		aggregates = append(aggregates, []int32{int32(k)})
	}
	return aggregates
}

// sameArcs reports whether two commodities from one origin are of one class, and may use the same arcs at the same costs.
func (n *Network) sameArcs(c, d *model.Commodity, origin int32) bool {
	return c.Class == d.Class && model.SameTerms(c, d) && n.Barred(c, origin) == n.Barred(d, origin)
}

// Origin returns the source of a commodity that may be aggregated with others, or -1 if
// it has no supplies.
func Origin(c *model.Commodity, tolerance float64) (origin int32, ok bool) {
	origin = -1
	for _, s := range c.Supplies {
		if s.Amount > 0 && origin >= 0 {
			return 0, false
		} else if s.Amount > 0 {
			origin = s.Node
		}
	}
	return origin, c.Unbounded() && balanced(c, tolerance)
}

// balanced reports whether a commodity's supplies meet its demands.
func balanced(c *model.Commodity, tolerance float64) bool {
	supply, demand := c.Totals()
	return math.Abs(supply-demand) <= model.BalanceShare*tolerance*supply
}
