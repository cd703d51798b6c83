package form

import (
	"fmt"
	"iter"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

// ProgramValues yields the name and the value of each column of Program that is not 0 at a
// point, without building the program. If the rows have a level, the values are those after
// BalanceLevel, and with served set, those after CountServed.
func ProgramValues(n *plain.Network, p *plain.Point, served bool) iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		scale := flowScale(n)
		column := func(letter byte, k, i int32, value float64) bool {
			return value == 0 || yield(fmt.Sprintf("%c%d_%d", letter, k+1, i+1), scale*value)
		}
		for k, members := range n.Aggregates {
			b := &p.Aggregates[k]
			for t := range n.Uses(n.Leader(k)) {
				letter, value := byte('X'), b.Flow.On(t.Arc)
				if served && t.Cost != 0 {
					letter, value = 'S', t.Upper-value
				}
				if !column(letter, members[0], t.Arc, value) {
					return
				}
			}
			for demand := range optionalDemands(n, members) {
				letter, value := byte('U'), b.Shortfall(demand.Commodity, int(demand.Supply))
				if served {
					letter, value = 'S', demand.Amount-value
				}
				if !column(letter, demand.Commodity, demand.Supply, value) {
					return
				}
			}
		}
		if n.Rows.HasLevel() && p.Level != 0 {
			yield("LEVEL", p.Level)
		}
	}
}

// flowScale returns the factor that BalanceLevel puts on the flows, or 1 if there is no level.
func flowScale(n *plain.Network) float64 {
	if !n.Rows.HasLevel() {
		return 1
	}
	// BalanceLevel looks only at the level's column, and scales a bound as it does a flow.
	level := &model.LP{A: new(sparse.CSC), Upper: []float64{1}}
	for _, row := range n.Rows.Finite() {
		if entry := n.Rows.LevelEntry(row); entry != 0 {
			level.A.Index, level.A.Value = append(level.A.Index, row), append(level.A.Value, entry)
		}
	}
	level.A.Cols, level.A.Start = 1, []int32{0, int32(len(level.A.Index))}
	BalanceLevel(level)
	return level.Upper[0]
}
