package form

import (
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// balanceShare is the part of the tolerance that an imbalance of supplies may use up.
const balanceShare = 0.5

// Merge returns the commodities of each block. Those with one source, the same,
// share a block if they have the same costs, none negative, and no bounds: any
// flow of their sum then splits into flows of each at no greater cost.
func Merge(n *model.Network, tolerance float64) (blocks [][]int32) {
	const candidates = 16 // of an origin's blocks are tried, so that merging is never quadratic
	negative := false
	for _, a := range n.Arcs {
		negative = negative || a.Cost < 0
	}
	byOrigin := map[int32][]int{}
next:
	for k := range n.Commodities {
		c := &n.Commodities[k]
		if origin, ok := soleSource(c, tolerance); ok && !negative {
			recent := byOrigin[origin]
			for _, b := range recent[max(0, len(recent)-candidates):] {
				if n.SameUses(c, &n.Commodities[blocks[b][0]]) {
					blocks[b] = append(blocks[b], int32(k))
					continue next
				}
			}
			byOrigin[origin] = append(recent, len(blocks))
		}
		blocks = append(blocks, []int32{int32(k)})
	}
	return blocks
}

// soleSource returns the origin of a commodity that may be merged, or -1 for one
// that has no supplies.
func soleSource(c *model.Commodity, tolerance float64) (origin int32, ok bool) {
	for _, t := range c.Terms {
		if t.Cost < 0 || t.Lower != 0 || t.Upper != 0 && !math.IsInf(t.Upper, 1) {
			return 0, false
		}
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
	return math.Abs(supply-demand) <= balanceShare*tolerance*supply
}
