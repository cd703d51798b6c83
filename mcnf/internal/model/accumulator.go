package model

import (
	"slices"

	"github.com/braid/braid/internal/buffer"
)

// An Accumulator is a sparse accumulator: it adds up amounts by arc, in time that
// follows the arcs that get any.
type Accumulator struct {
	amounts []float64
	used    []int32
}

// NewAccumulator returns an empty accumulator for so many arcs.
func NewAccumulator(arcs int) *Accumulator { return &Accumulator{amounts: make([]float64, arcs)} }

// Fit readies an empty accumulator for so many arcs.
func (t *Accumulator) Fit(arcs int) { t.amounts = buffer.Resized(t.amounts, arcs) }

// Add adds an amount to an arc.
func (t *Accumulator) Add(arc int32, amount float64) {
	if t.amounts[arc] == 0 {
		t.used = append(t.used, arc)
	}
	t.amounts[arc] += amount
}

// Take returns the sums, and empties the accumulator.
func (t *Accumulator) Take() Flow { return t.TakeInto(Flow{}) }

// TakeInto is Take, in the storage of a flow that is no longer needed.
func (t *Accumulator) TakeInto(old Flow) Flow {
	slices.Sort(t.used)
	flow := Flow{Arcs: slices.Grow(old.Arcs[:0], len(t.used)), Amounts: slices.Grow(old.Amounts[:0], len(t.used))}
	for _, a := range t.used {
		flow.Add(a, t.amounts[a])
		t.amounts[a] = 0
	}
	t.used = t.used[:0]
	return flow
}
