package kernels

import (
	"github.com/braid/braid/kernels/internal/shape"
	"github.com/braid/braid/kernels/internal/single"
)

// Lanes is the number of problems that a batched kernel works on at once. They
// share one index stream, and element i of lane l is at i*Lanes + l.
const Lanes = shape.Lanes

func lanesOf(width int) *shape.LaneTable {
	switch width {
	case Lanes:
		return active.LaneTable
	case 1:
		return &single.LaneTable
	}
	panic("kernels: Width must be 1 or Lanes")
}

// A Graph is a node-arc incidence matrix N, with +1 at each arc's tail and −1 at
// its head. Node and arc vectors hold Width values an element. A toll is one
// value an arc for all lanes; it covers the first arcs, and is 0 on the rest.
type Graph struct {
	Tail, Head []int32
	Width      int // 1 or Lanes
}

// Drain subtracts N(flow + weight∘toll) from balance. A nil flow is zero.
func (g Graph) Drain(balance, flow, weight, toll []float64) {
	lanesOf(g.Width).Drain(shape.Graph(g), balance, flow, weight, toll)
}

// Conduct adds weight∘(toll + Nᵀpotential) to flow, and for each arc with a toll
// stores the result's sum over the lanes in sums. A nil flow is taken as zero,
// and only the sums are computed.
func (g Graph) Conduct(flow, sums, weight, toll, potential []float64) {
	lanesOf(g.Width).Conduct(shape.Graph(g), flow, sums, weight, toll, potential)
}

// Reduce sets dst = cost − toll − Nᵀpotential.
func (g Graph) Reduce(dst, cost, toll, potential []float64) {
	lanesOf(g.Width).Reduce(shape.Graph(g), dst, cost, toll, potential)
}

// Laplace sets dst = N(weight∘Nᵀpotential).
func (g Graph) Laplace(dst, weight, potential []float64) {
	clear(dst)
	lanesOf(g.Width).Laplace(shape.Graph(g), dst, weight, potential)
}

// SumLanes sets each element of sums to the sum of that element's lanes in
// values. The width is 1 or Lanes.
func SumLanes(sums, values []float64, width int) { lanesOf(width).SumLanes(sums, values) }

// PullLeast visits j from len(start)-2 down to 0, and lowers each of the Lanes
// values of node j to the least of values[row[p]] + length[p] over p in
// start[j]:start[j+1]. Rows are above j; values may be +Inf, never NaN.
func PullLeast(values []float64, start, row []int32, length []float64) {
	active.PullLeast(values, start, row, length)
}
