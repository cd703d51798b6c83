package simplex

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
)

// A listing is the room for choosing the shortlists. reduced and slopes have a value for every
// variable, and then for every column of the form, block by block.
type listing struct {
	reduced  []float64 // under the shifted costs
	slopes   []float64 // and under the leaving variable's violation
	sample   []float64 // scratch
	margin   float64   // the reduced cost up to which the moves were listed
	relistAt int       // the work at which they are listed anew
}

// priceAll returns, in dst, the reduced costs of the nonbasic variables and the inactive
// columns that can move. The others have NaN. The sign is that for a move away from the bound.
func (d *dualSimplex) priceAll(dst []float64, cost objective) []float64 {
	d.solveDuals(cost)
	_, arcs := d.form.Size()
	dst = buffer.Resized(dst, len(d.vars)+arcs+len(d.form.Loose.Link))
	y, weight := &d.duals, 1.0
	if cost.violations {
		weight = 0
	}
	for j := range d.vars {
		dst[j] = math.NaN()
		if v := &d.vars[j]; v.place == nonbasic && v.lower < v.upper {
			dst[j] = v.away() * (weight*v.cost - y.linkDuals.Of(v.link) - (y.node[v.tail] - y.node[v.head]))
		}
	}
	rest := dst[len(d.vars):]
	for k := range len(d.form.Blocks) + 1 {
		c, x := d.form.ColumnsOf(k), d.given.Primal(k)
		for j, cost := range c.Cost {
			rest[j] = weight*cost - y.linkDuals.Of(c.Link[j]) + x[j] // x is NaN for an active column, and else 0
			if c.Upper[j] == 0 {
				rest[j] = math.NaN()
			}
		}
		if k < len(d.form.Blocks) {
			b, node := &d.form.Blocks[k], y.node[d.first[k]:]
			for j, tail := range b.Tail {
				rest[j] -= node[tail] - node[b.Head[j]]
			}
		}
		rest = rest[len(c.Cost):]
	}
	d.work += d.pass
	return dst
}

// away returns the sign of a nonbasic variable's move: -1 from its upper bound, and otherwise 1.
func (v *variable) away() float64 {
	if v.x >= v.upper {
		return -1
	}
	return 1
}

// relist draws up the shortlists: the moves whose reduced costs are within a margin. Unless leave
// is -1, it adds the moves that come first in that variable's ratio test over all the columns.
func (d *dualSimplex) relist(leave int32) {
	d.reduced = d.priceAll(d.reduced, trueCost)
	d.margin = d.chooseMargin()
	wanted := func(at int) bool { return d.reduced[at] <= d.margin }
	if leave >= 0 {
		d.slopes = d.priceAll(d.slopes, objective{violations: true, only: &d.vars[leave]})
		reach := d.chooseReach()
		wanted = func(at int) bool { return d.reduced[at] <= d.margin || d.ratioAt(at) <= reach }
	}
	d.clearLists()
	at := len(d.vars)
	for j := range at {
		if v := &d.vars[j]; v.place == nonbasic && v.interior() || wanted(j) {
			d.admit(int32(j), d.reduced[j])
		}
	}
	for k := range len(d.form.Blocks) + 1 {
		for column := range d.form.ColumnsOf(k).Cost {
			if wanted(at) {
				j := d.add(variable{})
				d.activate(&d.vars[j], k, column, false)
				d.admit(j, d.reduced[at])
			}
			at++
		}
	}
	d.coverVariables()
	d.relistAt = d.spent() + listingPasses*d.pass
}

// chooseMargin returns the reduced cost up to which moves are listed.
func (d *dualSimplex) chooseMargin() float64 {
	if len(d.reduced) < sampledMoves {
		return math.Inf(1)
	}
	d.sample = d.sample[:0]
	for range sampledMoves {
		if reduced := d.reduced[d.random.IntN(len(d.reduced))]; reduced > tiedCost*d.typicalCost {
			d.sample = append(d.sample, reduced)
		}
	}
	return d.smallest(int(listedShare * float64(len(d.sample))))
}

// chooseReach returns the ratio up to which the moves that help the leaving variable are listed.
func (d *dualSimplex) chooseReach() float64 {
	d.sample = d.sample[:0]
	reach := math.Inf(1)
	for at := range d.slopes {
		if ratio := d.ratioAt(at); ratio < reach {
			d.sample = append(d.sample, ratio)
		}
		if len(d.sample) > 2*nearestMoves {
			reach = d.smallest(nearestMoves)
			d.sample = d.sample[:nearestMoves+1]
		}
	}
	return d.smallest(nearestMoves)
}

// smallest sorts the sample, and returns the value at a place in it, or infinity beyond its end.
func (l *listing) smallest(place int) float64 {
	if place >= len(l.sample) {
		return math.Inf(1)
	}
	slices.Sort(l.sample)
	return l.sample[place]
}

// ratioAt returns a move's ratio in the leaving variable's row, or NaN if it does not help.
func (l *listing) ratioAt(at int) float64 {
	if rate := -l.slopes[at]; rate > leastRate {
		return l.reduced[at] / rate
	}
	return math.NaN()
}

// admit lists a variable's moves, and shifts its cost so that they are dual feasible: to a
// reduced cost of 0 if it is superbasic, and else to a small random one if it has less.
func (d *dualSimplex) admit(j int32, reduced float64) {
	v := &d.vars[j]
	if v.interior() {
		v.cost -= reduced
		d.list(wayOf(j, 1), 0)
		d.list(wayOf(j, -1), 0)
		return
	}
	if least := perturbation * (d.typicalCost + math.Abs(v.cost)); reduced < least {
		shifted := least * (1 + d.random.Float64())
		v.cost += v.away() * (shifted - reduced)
		reduced = shifted
	}
	d.list(wayOf(j, v.away()), reduced)
}

// wayOf returns the move of a variable with the given sign.
func wayOf(j int32, sign float64) crossing {
	if sign < 0 {
		return crossing(j)<<1 | 1
	}
	return crossing(j) << 1
}
