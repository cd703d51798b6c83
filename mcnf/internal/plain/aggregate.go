package plain

import (
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// aggregate groups the commodities by origin and class. Those with the same single source and
// the same costs and no bounds can be routed as one flow: any flow of their sum decomposes
// into paths for each, and cycles that any of them may take.
func (n *Network) aggregate(tolerance float64, unbounded func(*model.Commodity) bool) (aggregates [][]int32) {
	const candidates = 16 // of an origin's aggregates of a class are tried, so that the work is never quadratic
	type key struct{ origin, class int32 }
	latest := map[key]int32{}                // the last aggregate, plus one
	var earlier []int32                      // by aggregate: the one before it with its key, plus one
	inHand, last := key{class: -1}, int32(0) // a copy of one entry of latest, since demands mostly come by origin
next:
	for k := range n.Commodities {
		c := &n.Commodities[k]
		before := int32(0)
		if origin, ok := soleSource(c, tolerance); ok && unbounded(c) {
			if own := (key{origin, c.Class}); own != inHand {
				inHand, last = own, latest[own]
			}
			for b, tried := last, 0; b > 0 && tried < candidates; b, tried = earlier[b-1], tried+1 {
				if n.sameArcs(c, &n.Commodities[aggregates[b-1][0]], origin) {
					aggregates[b-1] = append(aggregates[b-1], int32(k))
					continue next
				}
			}
			before, last = last, int32(len(aggregates)+1)
			latest[inHand] = last
		}
		earlier = append(earlier, before)
		aggregates = append(aggregates, []int32{int32(k)})
	}
	return aggregates
}

// sameArcs reports whether two commodities from one origin may use the same arcs at the same costs.
func (n *Network) sameArcs(c, d *model.Commodity, origin int32) bool {
	return model.SameTerms(c, d) && n.Barred(c, origin) == n.Barred(d, origin)
}

// Origin returns the source of a commodity that may be aggregated with others, or -1 if
// it has no supplies.
func Origin(c *model.Commodity, tolerance float64) (origin int32, ok bool) {
	origin, ok = soleSource(c, tolerance)
	return origin, ok && c.Unbounded()
}

// soleSource is Origin without a look at the terms.
func soleSource(c *model.Commodity, tolerance float64) (origin int32, ok bool) {
	origin = -1
	for _, s := range c.Supplies {
		if s.Amount > 0 && origin >= 0 {
			return 0, false
		} else if s.Amount > 0 {
			origin = s.Node
		}
	}
	return origin, balanced(c, tolerance)
}

// balanced reports whether a commodity's supplies meet its demands.
func balanced(c *model.Commodity, tolerance float64) bool {
	supply, demand := c.Totals()
	return math.Abs(supply-demand) <= model.BalanceShare*tolerance*supply
}
