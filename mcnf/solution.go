package mcnf

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// Solution is the answer to a problem. It stays valid when the problem changes.
//
// With the status Infeasible, its potentials and prices, or its duals, are the
// certificate, and it has no flows. With Unbounded, its flows or values are a
// feasible point, and Ray has the direction.
//
// An interior-point method leaves traces of flow, far below the tolerance, on arcs
// that an optimum does not use; and of several optima it finds a mixture. Methods
// panic if given a part that the problem did not have.
type Solution struct {
	Summary
	// History has the solver's iterates. It is not stored in files.
	History []Iteration

	shape      model.Problem // the problem's names and arcs, as they were
	pattern    string        // a digest of a stored linear program's pattern
	point, ray *model.Point
}

func newSolution(m *model.Problem) *Solution {
	s := &Solution{Summary: Summary{Quality: noQuality}, shape: model.Problem{Name: m.Name, LP: m.LP}}
	if m.Network != nil {
		n := *m.Network
		n.Arcs, n.Groups, n.Commodities = slices.Clone(n.Arcs), slices.Clone(n.Groups), slices.Clone(n.Commodities)
		s.shape.Network = &n
	}
	return s
}

// Flow returns a commodity's flow on an arc.
func (s *Solution) Flow(k Commodity, a Arc) float64 {
	flow := s.point.Flows[k]
	if i, found := slices.BinarySearch(flow.Arcs, int32(a)); found {
		return flow.Amounts[i]
	}
	return 0
}

// Loads returns the flow of all commodities together on each arc.
func (s *Solution) Loads() []float64 {
	loads := make([]float64, len(s.point.ArcPrices))
	for _, flow := range s.point.Flows {
		for i, a := range flow.Arcs {
			loads[a] += flow.Amounts[i]
		}
	}
	return loads
}

// Potential returns a commodity's potential at a node. Only differences mean
// anything: on an arc that the commodity uses freely, the potential falls by the
// arc's cost plus its prices.
func (s *Solution) Potential(k Commodity, v Node) float64 {
	return s.point.Potentials[s.point.PotentialOf[k]][v]
}

// Price returns what one more unit of an arc's capacity would save.
func (s *Solution) Price(a Arc) float64 { return s.point.ArcPrices[a] }

// GroupPrice returns what one more unit of a group's capacity would save.
func (s *Solution) GroupPrice(g Group) float64 { return s.point.GroupPrices[g] }

// Values returns the values of a linear program's columns.
func (s *Solution) Values() []float64 { return slices.Clone(s.point.Values) }

// Duals returns the duals y of a linear program's rows. The reduced costs are c − Aᵀy.
func (s *Solution) Duals() []float64 { return slices.Clone(s.point.Duals) }

// Ray returns, for the status Unbounded, the direction along which the objective
// improves, as the flows or values of a Solution. Otherwise it returns nil.
func (s *Solution) Ray() *Solution {
	if s.ray == nil {
		return nil
	}
	ray := *s.point
	ray.Flows, ray.Values = s.ray.Flows, s.ray.Values
	return &Solution{Summary: s.Summary, shape: s.shape, pattern: s.pattern, point: &ray}
}
