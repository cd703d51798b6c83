package mcnf

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/format/stored"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths/decompose"
)

// Solution is the answer to a problem. It stays valid when the problem changes, and
// is safe for concurrent use.
//
// With the status Infeasible, its potentials and prices, or its duals, are the
// certificate, and it has no flows. With Unbounded, its flows or values are a
// feasible point, and Ray has the direction.
//
// It holds one flow for each aggregate, the demands that share an origin and their
// costs. It derives each demand's flow and each origin's potentials when they are asked
// for. Of several optima, an interior-point method finds a mixture. Methods panic if
// given a part that the problem did not have.
type Solution struct {
	Summary
	// History has the solver's iterates. It is not stored in files.
	History []Iteration

	answer stored.Answer
	read   bool          // it comes from a file, and so holds a copy of its problem that anyone could edit
	views  func() *views // built at the first call
}

// views derives each commodity's own flows and potentials from those of the aggregates.
type views struct {
	aggregateOf []int32 // by commodity
	memberIndex []int32 // by commodity: its place among its aggregate's members
	splitters   sync.Pool
	paths       func() *check.Paths
	flows       cache[[]model.Flow]
	potentials  cache[[]float64]
}

func newSolution(summary Summary, answer stored.Answer) *Solution {
	n, point := answer.Problem.Network, answer.Point
	return &Solution{Summary: summary, answer: answer, views: sync.OnceValue(func() *views {
		w := &views{aggregateOf: point.AggregateOf()}
		w.memberIndex = make([]int32, len(w.aggregateOf))
		for _, b := range point.Aggregates {
			for i, k := range b.Members {
				w.memberIndex[k] = int32(i)
			}
		}
		w.splitters.New = func() any { return decompose.NewSplitter(n) }
		w.paths = sync.OnceValue(func() *check.Paths { return check.NewPaths(n, point, summary.Status == Infeasible) })
		w.flows.entries = make([]atomic.Pointer[cached[[]model.Flow]], len(point.Aggregates))
		w.potentials.entries = make([]atomic.Pointer[cached[[]float64]], len(point.Aggregates))
		return w
	})}
}

func (s *Solution) aggregate(k Commodity) *model.Aggregate {
	return &s.answer.Point.Aggregates[s.views().aggregateOf[k]]
}

// Potential returns a commodity's potential at a node. Only differences mean
// anything: on an arc that the commodity uses freely, the potential falls by the
// arc's cost plus its prices times the commodity's size. Under Equilibrium it falls by the cost,
// the delay and the prices, whatever the size. SystemOptimum has the marginal delay instead.
func (s *Solution) Potential(k Commodity, v Node) float64 {
	w, b := s.views(), s.aggregate(k)
	if b.Potentials != nil {
		return b.Potentials[v]
	}
	return w.potentials.get(w.aggregateOf[k], func() ([]float64, int) {
		y := w.paths().Potentials(b)
		return y, 8 * len(y)
	})[v]
}

// Price returns the most that one more unit of an arc's capacity would save. It may
// save less: prices need not be unique, and another limit may bind first.
//
// It is negative where a least load binds: one unit less of that would save at most its magnitude.
func (s *Solution) Price(a Arc) float64 {
	return s.answer.Point.ArcPrices[a] - model.PriceAt(s.answer.Point.LowerPrices, int(a))
}

// GroupPrice returns the most that one more unit of a group's capacity would save.
func (s *Solution) GroupPrice(g Group) float64 { return s.answer.Point.GroupPrices[g] }

// NodePrice returns the most that one more unit of a node's capacity would save.
func (s *Solution) NodePrice(v Node) float64 { return s.priceAt(s.answer.Point.NodePrices, v) }

// OutflowPrice returns the most that one more unit of a node's outflow would save.
func (s *Solution) OutflowPrice(v Node) float64 { return s.priceAt(s.answer.Point.OutflowPrices, v) }

func (s *Solution) priceAt(prices []float64, v Node) float64 {
	if prices == nil && v >= 0 && int(v) < s.answer.Problem.Network.Nodes { // no node has such a limit
		return 0
	}
	return prices[v]
}

// Values returns the values of a linear program's columns.
func (s *Solution) Values() []float64 { return slices.Clone(s.answer.Point.Values) }

// Duals returns the duals y of a linear program's rows. The reduced costs are c − Aᵀy.
func (s *Solution) Duals() []float64 { return slices.Clone(s.answer.Point.Duals) }

// Ray returns, for the status Unbounded, the direction along which the objective
// improves, as the flows or values of a Solution. Otherwise it returns nil.
func (s *Solution) Ray() *Solution {
	if s.answer.Ray == nil {
		return nil
	}
	answer, ray := s.answer, *s.answer.Point
	ray.Aggregates, ray.Values = nil, s.answer.Ray.Values
	for i, b := range s.answer.Point.Aggregates {
		b.Flow, b.Unserved = s.answer.Ray.Aggregates[i].Flow, nil
		members := b.Members
		b.Members = members[:1] // it takes the cycles, and the others have no flow
		ray.Aggregates = append(ray.Aggregates, b)
		if len(members) > 1 {
			b.Members, b.Flow = members[1:], model.Flow{}
			ray.Aggregates = append(ray.Aggregates, b)
		}
	}
	slices.SortFunc(ray.Aggregates, func(a, b model.Aggregate) int { return int(a.Members[0] - b.Members[0]) })
	answer.Point, answer.Ray = &ray, nil
	return newSolution(s.Summary, answer)
}
