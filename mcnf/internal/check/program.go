package check

import (
	"fmt"
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

type program struct{ *model.LP }

func (lp program) sense() (sense, offset float64) { return lp.Sense(), lp.Offset }

func (lp program) scale() (s scale) {
	for j, c := range lp.Cost {
		s.costs(c)
		s.bounds(lp.Lower[j], lp.Upper[j])
	}
	for i := range lp.RowLower {
		s.bounds(lp.RowLower[i], lp.RowUpper[i])
	}
	return s
}

func (lp program) primal(t *primal, point *model.Point) {
	rows := make([]sum, lp.A.Rows)
	for j, x := range point.Values {
		t.column(x, lp.Cost[j], lp.Lower[j], lp.Upper[j])
		for p := lp.A.Start[j]; p < lp.A.Start[j+1]; p++ {
			rows[lp.A.Index[p]].add(lp.A.Value[p] * x)
		}
	}
	for i, row := range rows {
		t.bound(row.value, row.size, lp.RowLower[i], lp.RowUpper[i])
	}
}

func (lp program) dual(t *dual, point *model.Point) {
	sign := t.costs
	if sign == 0 {
		sign = 1
	}
	for i, y := range point.Duals {
		t.price(sign*y, 0, 0, lp.RowLower[i], lp.RowUpper[i])
	}
	for j, c := range lp.Cost {
		var prices sum
		for p := lp.A.Start[j]; p < lp.A.Start[j+1]; p++ {
			prices.add(lp.A.Value[p] * point.Duals[lp.A.Index[p]])
		}
		t.price(t.costs*c-sign*prices.value, t.costs*c, prices.size, lp.Lower[j], lp.Upper[j])
	}
}

// sum is a total, with the total of its terms' magnitudes.
type sum struct{ value, size float64 }

func (s *sum) add(term float64) { s.value, s.size = s.value+term, s.size+math.Abs(term) }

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
