package trace

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// A Total adds up amounts by arc, at a cost that follows the arcs that get any.
type Total struct {
	amounts []float64
	used    []int32
}

// NewTotal returns an empty total for so many arcs.
func NewTotal(arcs int) *Total { return &Total{amounts: make([]float64, arcs)} }

// Add adds an amount to an arc.
func (t *Total) Add(arc int32, amount float64) {
	if t.amounts[arc] == 0 {
		t.used = append(t.used, arc)
	}
	t.amounts[arc] += amount
}

// Take returns the sums, and empties the total.
func (t *Total) Take() model.Flow {
	slices.Sort(t.used)
	flow := model.Flow{Arcs: make([]int32, 0, len(t.used)), Amounts: make([]float64, 0, len(t.used))}
	for _, a := range t.used {
		flow.Add(a, t.amounts[a])
		t.amounts[a] = 0
	}
	t.used = t.used[:0]
	return flow
}
