// Package rows is row generation: it adds up the loads on the capacity rows, and keeps in
// the master only the rows that may bind.
package rows

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

// Loads holds what the aggregates put on each row. Workers add to sums of their own, in
// fixed point, so that the totals do not depend on which worker took which aggregate.
type Loads struct {
	// Load is the flow on a row. Reach is the total of all the aggregates that have one of
	// its arcs in their subgraphs, which bounds the load.
	Load, Reach []float64
	// Total is that of all the aggregates. AmountUnit is what an error near zero is compared
	// with: 1, or the largest aggregate if that is less.
	Total, AmountUnit float64

	rows   *plain.Rows
	runner sparse.Runner
	arcs   int
	fixed  []float64 // the load of the lower bounds; empty if there are none
	scale  float64   // from an amount to fixed point
	sums   [][]sum   // by worker and arc; empty for a worker that has added nothing
}

type sum struct{ load, reach int64 }

// Reset readies the loads for a network's aggregates.
func (l *Loads) Reset(n *subgraph.Network, aggregates []subgraph.Aggregate, runner sparse.Runner) {
	count := len(n.Rows.Capacity)
	*l = Loads{Load: buffer.Zeroed(l.Load, count), Reach: buffer.Zeroed(l.Reach, count), rows: n.Rows, runner: runner, arcs: int(n.Arcs),
		fixed: l.fixed[:0], sums: buffer.Resized(l.sums, runner.Workers())}
	for worker := range l.sums {
		l.sums[worker] = l.sums[worker][:0]
	}
	for k := range aggregates {
		a := &aggregates[k]
		l.Total += a.Total
		l.AmountUnit = min(1, max(l.AmountUnit, a.Total))
		for _, t := range a.Terms {
			if t.Lower != 0 {
				l.addFixed(t.Arc, t.Lower)
			}
		}
	}
	l.AmountUnit = cmp.Or(l.AmountUnit, 1)
	_, exponent := math.Frexp(l.Total)
	l.scale = math.Ldexp(1, min(54-exponent, 1000)) // leaves room for cycles that carry 500 times the total
}

func (l *Loads) addFixed(arc int32, amount float64) {
	if len(l.fixed) == 0 {
		l.fixed = buffer.Zeroed(l.fixed, len(l.Load))
	}
	l.fixed[arc] += amount
	for _, row := range l.rows.GroupsOf(arc) {
		l.fixed[row] += amount
	}
}

// Fixed returns the load that lower bounds put on a row.
func (l *Loads) Fixed(row int32) float64 {
	if len(l.fixed) == 0 {
		return 0
	}
	return l.fixed[row]
}

func (l *Loads) sumsOf(worker int) []sum {
	if len(l.sums[worker]) == 0 {
		l.sums[worker] = buffer.Zeroed(l.sums[worker], l.arcs)
	}
	return l.sums[worker]
}

// Add adds an aggregate's flows, times a sign, to a worker's sums, given those on its tree.
func (l *Loads) Add(worker int, a *subgraph.Aggregate, tree []float64, sign int64) {
	sums, scale := l.sumsOf(worker), l.scale
	reach := sign * int64(math.Ceil(a.Total*scale))
	add := func(arc int32, x float64) {
		if uint(arc) < uint(len(sums)) { // the root has no arc, and root arcs are in no row
			sums[arc].load += sign * int64(x*scale)
			sums[arc].reach += reach
		}
	}
	for v, x := range tree {
		add(a.Arc[v], x)
	}
	for i := range a.Chords {
		add(a.Chords[i].Arc, a.Chords[i].X)
	}
}

// Change replaces a flow on an arc in a worker's sums.
func (l *Loads) Change(worker int, arc int32, from, to float64) {
	l.sumsOf(worker)[arc].load += int64(to*l.scale) - int64(from*l.scale)
}

// Collect sets Load and Reach from the workers' sums. It clears the sums, unless the
// workers are to go on changing them.
func (l *Loads) Collect(keep bool) {
	unit := 1 / l.scale // a power of two
	chunk.Each(l.runner, l.arcs, func(first, end int) {
		for a := first; a < end; a++ {
			var total sum
			for _, sums := range l.sums {
				if a < len(sums) {
					total = sum{total.load + sums[a].load, total.reach + sums[a].reach}
				}
			}
			l.Load[a], l.Reach[a] = float64(total.load)*unit, float64(total.reach)*unit
		}
		for _, sums := range l.sums {
			if !keep && len(sums) > 0 {
				clear(sums[first:end])
			}
		}
	})
	l.rows.SumGroups(l.Load)
	l.rows.SumGroups(l.Reach)
	for row, fixed := range l.fixed {
		l.Load[row] += fixed
		l.Reach[row] += fixed
	}
}

// Peak returns the least value of the level's variable that the loads fit under.
func (l *Loads) Peak() (peak float64) {
	for row, capacity := range l.rows.Capacity {
		if capacity > 0 && l.Load[row] > peak*capacity {
			peak = l.Load[row] / capacity
		}
	}
	return peak * l.rows.LevelCost
}

// Overload returns the largest violation of a row at a value of the level's variable,
// relative to the row's limit or to the unit.
func (l *Loads) Overload(level float64) float64 {
	worst := chunk.Map(l.runner, len(l.Load), func(first, end int) (worst float64) {
		for row := first; row < end; row++ {
			if load, limit := l.Load[row], l.rows.Limit(int32(row), level); load > limit && load > 0 {
				worst = max(worst, (load-limit)/max(limit, l.AmountUnit))
			}
		}
		return worst
	})
	return slices.Max(append(worst, 0))
}

// TotalOverload returns the sum of the violations of rows that have no level.
func (l *Loads) TotalOverload() (total float64) {
	for row, load := range l.Load {
		total += max(0, load-l.rows.Capacity[row])
	}
	return total
}

// Limited returns the sum of the loads on the rows that are limits.
func (l *Loads) Limited() (total float64) {
	for row, load := range l.Load {
		if l.rows.Capacity[row] <= math.MaxFloat64 {
			total += load
		}
	}
	return total
}
