package kernels

import (
	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/internal/kernel/shape"
)

// Lanes is the number of problems that a batched kernel works on at once. They
// share one index stream, and element i of lane l is at i*Lanes + l.
const Lanes = shape.Lanes

// A Graph is a node-arc incidence matrix N, with +1 at each arc's tail and −1 at
// its head. Node and arc vectors hold Width values an element. A price is one
// value an arc for all lanes; it covers the first arcs, and is 0 on the rest.
type Graph struct {
	Tail, Head []int32
	Width      int // 1 or Lanes
}

// Drain subtracts N(flow + weight∘price) from balance. A nil flow is zero.
func (g Graph) Drain(balance, flow, weight, price []float64) {
	kernel.ForWidth(g.Width).Drain(shape.Graph(g), balance, flow, weight, price)
}

// Conduct adds weight∘(price + Nᵀpotential) to flow, and for each arc with a price
// stores the result's sum over the lanes in sums. A nil flow is taken as zero,
// and only the sums are computed.
func (g Graph) Conduct(flow, sums, weight, price, potential []float64) {
	kernel.ForWidth(g.Width).Conduct(shape.Graph(g), flow, sums, weight, price, potential)
}

// Reduce sets dst = cost − price − Nᵀpotential.
func (g Graph) Reduce(dst, cost, price, potential []float64) {
	kernel.ForWidth(g.Width).Reduce(shape.Graph(g), dst, cost, price, potential)
}

// Laplace sets dst = N(weight∘Nᵀpotential).
func (g Graph) Laplace(dst, weight, potential []float64) {
	clear(dst)
	kernel.ForWidth(g.Width).Laplace(shape.Graph(g), dst, weight, potential)
}

// SumLanes sets each element of sums to the sum of that element's lanes in
// values. The width is 1 or Lanes.
func SumLanes(sums, values []float64, width int) { kernel.ForWidth(width).SumLanes(sums, values) }
