package check

import (
	"fmt"
	"slices"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// program's tallies are taken by chunks, and joined in their order.
type program struct {
	*model.LP
	runner sparse.Runner
}

func (lp program) sense() (sense, offset float64) { return lp.Sense(), lp.Offset }

func (lp program) scale() (s scale) {
	columns := chunk.Map(lp.runner, len(lp.Cost), func(from, to int) (s scale) {
		for j := from; j < to; j++ {
			s.costs(lp.Cost[j])
			s.bounds(lp.Lower[j], lp.Upper[j])
		}
		return s
	})
	rows := chunk.Map(lp.runner, len(lp.RowLower), func(from, to int) (s scale) {
		for i := from; i < to; i++ {
			s.bounds(lp.RowLower[i], lp.RowUpper[i])
		}
		return s
	})
	for _, part := range append(columns, rows...) {
		s = scale{amount: max(s.amount, part.amount), cost: max(s.cost, part.cost), forced: s.forced + part.forced}
	}
	s.moved = max(s.amount, s.forced)
	return s
}

func (lp program) primal(t *primal, point *model.Point) *activity {
	used := make([][]int32, chunk.Count(len(point.Values))) // the columns that are not at 0
	columns := chunk.Map(lp.runner, len(point.Values), func(from, to int) primal {
		part, count := t.fork(), 0
		var list [chunk.Size]int32
		for j := from; j < to; j++ {
			x := point.Values[j]
			part.column(x, lp.Cost[j], lp.Lower[j], lp.Upper[j])
			if x != 0 {
				list[count] = int32(j)
				count++
			}
		}
		used[from/chunk.Size] = slices.Clone(list[:count])
		return part
	})
	sums := make([]sum, lp.A.Rows)
	for _, list := range used {
		for _, j := range list {
			rows, values := lp.A.Col(int(j))
			for p, i := range rows {
				sums[i].addProduct(values[p], point.Values[j])
			}
		}
	}
	rows := chunk.Map(lp.runner, len(sums), func(from, to int) primal {
		part := t.fork()
		for i := from; i < to; i++ {
			part.row(sums[i], lp.RowLower[i], lp.RowUpper[i])
		}
		return part
	})
	for _, part := range append(columns, rows...) {
		t.join(&part, 1)
	}
	return &activity{rows: sums}
}

func (lp program) dual(t *dual, point *model.Point, found *activity) {
	sign := t.costs
	if sign == 0 {
		sign = 1
	}
	rows := chunk.Map(lp.runner, len(point.Duals), func(from, to int) dual {
		part := t.fork()
		for i := from; i < to; i++ {
			y := sign * point.Duals[i]
			part.price(sumOf(y), 0, lp.RowLower[i], lp.RowUpper[i])
			if found != nil {
				part.admit(y, found.rows[i], lp.RowLower[i], lp.RowUpper[i])
			}
		}
		return part
	})
	columns := chunk.Map(lp.runner, len(lp.Cost), func(from, to int) dual {
		part := t.fork()
		for j := from; j < to; j++ {
			cost := t.costs * lp.Cost[j]
			reduced := sum{high: cost}
			rows, values := lp.A.Col(j)
			for p, i := range rows {
				if y := point.Duals[i]; y != 0 {
					reduced.addProduct(values[p], -sign*y)
				}
			}
			part.price(reduced, cost, lp.Lower[j], lp.Upper[j])
			if found != nil && (point.Values[j] != 0 || lp.Lower[j] != 0) {
				part.admit(reduced.value(), sumOf(point.Values[j]), lp.Lower[j], lp.Upper[j])
			}
		}
		return part
	})
	for _, part := range append(rows, columns...) {
		t.join(&part, 1)
	}
}

// CrossedBounds describes a column or row whose lower bound is above its upper
// one, which needs no certificate. It returns "" if there is none.
func CrossedBounds(lp *model.LP) string {
	for j, lower := range lp.Lower {
		if lower > lp.Upper[j] {
			return fmt.Sprintf("column %s has lower bound %g and upper bound %g", lp.ColNames[j], lower, lp.Upper[j])
		}
	}
	for i, lower := range lp.RowLower {
		if lower > lp.RowUpper[i] {
			return fmt.Sprintf("row %s has lower bound %g and upper bound %g", lp.RowNames[i], lower, lp.RowUpper[i])
		}
	}
	return ""
}
