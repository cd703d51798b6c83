package simplex

import (
	"cmp"
	"math"
	"slices"
)

// A breakpoint is the length of dual step at which a move's reduced cost reaches 0.
type breakpoint struct {
	way         crossing
	rate, ratio float64
	relief      float64 // what the whole move, up to its bound, takes off the violation
}

// ratioTest returns the move that is to enter, with a rate of 0 if no listed move helps. It
// passes the moves that reach their other bound before the violation is gone, and returns
// them to be flipped (Fourer 1994). Of those that then tie, it takes the largest pivot (Harris 1973).
func (d *dualSimplex) ratioTest(violation float64) (enter breakpoint, flips []breakpoint) {
	points, least, slack := d.breakpoints[:0], pivotTolerance*d.largest, harrisSlack*d.typicalCost
	reach := math.Inf(1) // no step goes beyond a move that can take all the violation
	for _, e := range d.entries {
		if m := d.moveOf(e); m.reduced <= reach*e.rate && e.rate > least {
			v, reduced := &d.vars[m.way.variable()], max(m.reduced, 0)
			b := breakpoint{m.way, e.rate, reduced / e.rate, e.rate * math.Abs(v.bound(m.way.sign())-v.x)}
			if b.relief >= violation {
				reach = min(reach, (reduced+slack)/e.rate)
			}
			points = append(points, b)
		}
	}
	d.work += len(d.entries) + 8*len(points)
	d.breakpoints = points
	points = slices.DeleteFunc(points, func(b breakpoint) bool { return b.ratio > reach })
	slices.SortFunc(points, func(a, b breakpoint) int { return cmp.Or(cmp.Compare(a.ratio, b.ratio), cmp.Compare(a.way, b.way)) })
	passed := 0
	for ; passed < len(points)-1 && points[passed].relief < violation; passed++ {
		violation -= points[passed].relief
	}
	for _, b := range points[passed:] {
		if b.ratio > reach {
			break
		}
		reach = min(reach, b.ratio+slack/b.rate)
		if b.rate > enter.rate {
			enter = b
		}
	}
	return enter, points[:passed]
}
