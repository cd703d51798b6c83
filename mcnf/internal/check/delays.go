package check

import (
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// delays is what the roads' delays add to the objective. Each term is convex in its load, so it
// lies above its tangent at the point. The least cost under the tangents' slopes, taken as
// prices, therefore gives a bound (Frank and Wolfe), and the gap is that of the linear problem.
type delays struct {
	prices []float64 // by arc: the slopes; nil if delays do not count
	terms  sum
	paid   sum // the prices times the loads
}

func newDelays(n *model.Network, load func(arc int) float64) (d delays) {
	if n.Principle == model.Linear {
		return d
	}
	d.prices = make([]float64, len(n.Arcs))
	for a := range n.Roads {
		road, load := &n.Roads[a], load(a)
		d.prices[a] = min(n.Principle.Price(road, load).Value, model.Infinite)
		d.terms.add(n.Principle.Term(road, load))
		d.paid.addProduct(d.prices[a], load)
	}
	return d
}

// endless reports whether some delay is too long to work with, as that of a full kleinrock arc is.
func (d *delays) endless() bool {
	for _, price := range d.prices {
		if !(price < model.Infinite) {
			return true
		}
	}
	return math.IsNaN(d.terms.value())
}
