package solve

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/check/explain"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// nameConflict follows the verdict that the problem is infeasible, by the given duals.
// It looks for a certificate on no linking rows, or for a linear program on few, so that the
// message blames only those. The verdict stands if it finds none, or is cut short.
func (r recovery) nameConflict(ctx context.Context, dual []float64) {
	rows := r.form.HeavyRows(dual, noiseShare)
	if len(rows) > 0 && len(r.form.Blocks) > 0 && r.networksConflict(ctx) {
		rows = nil
	}
	if r.problem.LP != nil && len(rows) > 1 {
		rows = r.fewerRows(ctx, rows, dual)
	}
	r.blameRows(rows)
}

// blameRows has the message of an infeasible program name some of the form's linking rows.
func (w *wholeProblem) blameRows(rows []int) {
	if w.problem.LP == nil { // a network's message lists its capacities by their prices
		return
	}
	linking := form.LinkingRows(w.problem.LP)
	named := make([]int, len(rows))
	for k, i := range rows {
		named[k] = linking[i]
	}
	w.result.Message = explain.Conflict(w.problem.LP, w.result.Point, linking, named)
}

// networksConflict reports whether the blocks are infeasible with no linking row, and then takes that certificate.
func (r recovery) networksConflict(ctx context.Context) (proven bool) {
	_ = r.explore(ctx, r.form.Keeping(nil).Elastic(), func(v *form.Values, nearlyOptimal bool) bool {
		v.Dual = make([]float64, len(r.form.RHS))
		proven = nearlyOptimal && r.infeasible(r.mapping.Lift(v, form.Certificate))
		return nearlyOptimal
	})
	return proven
}

// fewerRows returns those of a certificate's linking rows that are enough for another, which it takes.
func (r recovery) fewerRows(ctx context.Context, rows []int, dual []float64) []int {
	r.log.Logf("infeasible: looking for a few of the %d linking rows that are enough", len(rows))
	fewer := rows
	_ = r.explore(ctx, r.form.Minimax(rows, dual), func(v *form.Values, nearlyOptimal bool) bool {
		if !nearlyOptimal {
			return false
		}
		sparse := make([]float64, len(dual))
		for k, i := range rows {
			if math.Abs(v.Dual[k]) > vertexShare*math.Abs(dual[i]) {
				sparse[i] = v.Dual[k]
			}
		}
		v.Dual = sparse
		if !r.infeasible(r.mapping.Lift(v, form.Certificate)) {
			return false
		}
		fewer = slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return sparse[i] == 0 })
		return true
	})
	return fewer
}
