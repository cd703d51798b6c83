package mcnf

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// priced returns the model that a solution's duals are for. That is its own, even if the problem has
// changed since. A file holds only part of that, so it needs the problem as it was.
func (s *Solution) priced(problem *Problem) (*model.Problem, error) {
	m, err := s.modelOf(problem)
	switch {
	case err != nil:
		return nil, err
	case s.Status == Infeasible || s.Status == Unbounded:
		return nil, errNothingToWrite(fmt.Sprintf("the problem is %s, so it has no duals; a .json file holds the proof", s.Status))
	case s.lacksPoint():
		return nil, errNothingToWrite("the solve stopped before it had a point, so there are no duals")
	case !s.read:
		return &s.answer.Problem, nil
	}
	if m, err = s.Goal.restate(m); err != nil {
		return nil, err
	}
	if g := s.Goal.goal(); g != "" {
		m = &model.Problem{Network: g.Level(m.Network, 1)}
	}
	if m.Network != nil {
		err = s.answer.Differs(m.Network, defaultTolerance)
	} else if s.Status == Optimal { // a file has none of a program's numbers, so only the proof can tell
		_, err = s.prove(m, nil, max(defaultTolerance, 2*s.Gap, 2*s.PrimalResidual, 2*s.DualResidual))
	}
	if err != nil {
		return nil, fmt.Errorf("the solution is for another problem: %w", err)
	}
	return m, nil
}

func (s *Solution) pricedNetwork(problem *Problem) (*model.Network, error) {
	m, err := s.priced(problem)
	if err != nil || m.Network == nil {
		return nil, cmp.Or(err, errProgram)
	}
	return m.Network, nil
}

func (s *Solution) pricedProgram(problem *Problem) (*model.LP, error) {
	m, err := s.priced(problem)
	if err != nil || m.LP == nil {
		return nil, cmp.Or(err, errNetwork)
	}
	return m.LP, nil
}

// A LimitPrice is one of a network's limits, with its load and with the price that Solution.Price
// and its like describe. The price is 0 unless the limit binds.
type LimitPrice struct {
	// Kind is "arc", "group" or "node" for a capacity, or else "outflow" or "least_load".
	Kind string
	// Name is that of the arc, group or node.
	Name               string
	Load, Limit, Price float64
}

// Prices returns every finite limit of the solved problem, by kind.
func (s *Solution) Prices(problem *Problem) ([]LimitPrice, error) {
	n, err := s.pricedNetwork(problem)
	if err != nil {
		return nil, err
	}
	var all []LimitPrice
	point, test := s.answer.Point, s.bindingTest(n)
	loads, first := point.CapacityLoads(n), 0
	for _, kind := range []struct {
		word   string
		count  int
		name   func(int) string
		prices []float64
	}{
		{"arc", len(n.Arcs), n.ArcName, point.ArcPrices},
		{"group", len(n.Groups), n.GroupName, point.GroupPrices},
		{"node", n.Nodes, n.NodeName, point.NodePrices},
		{"outflow", n.Nodes, n.NodeName, point.OutflowPrices},
	} {
		for i := range kind.count {
			load, capacity, price := loads[first+i], n.Capacity(first+i), model.PriceAt(kind.prices, i)
			if !test.capacity(load, capacity, price) {
				price = 0
			}
			if !math.IsInf(capacity, 1) {
				all = append(all, LimitPrice{kind.word, kind.name(i), load, capacity, price})
			}
		}
		first += kind.count
	}
	for a, arc := range n.Arcs {
		subsidy := model.PriceAt(point.LowerPrices, a)
		if !test.leastLoad(loads[a], arc.Lower, subsidy) {
			subsidy = 0
		}
		if arc.Lower > 0 {
			all = append(all, LimitPrice{"least_load", n.ArcName(a), loads[a], arc.Lower, 0 - subsidy})
		}
	}
	return all, nil
}

// WritePrices writes the Prices as CSV.
func (s *Solution) WritePrices(w io.Writer, problem *Problem) error {
	all, err := s.Prices(problem)
	if err != nil {
		return err
	}
	t := s.table(w, "kind", "name", "load", "limit", "price")
	for _, l := range all {
		t.row([]string{l.Kind, l.Name}, l.Load, l.Limit, l.Price)
	}
	return t.Close()
}

// Activities returns Ax: the value of each of the solved program's rows.
func (s *Solution) Activities(problem *Problem) ([]float64, error) {
	lp, err := s.pricedProgram(problem)
	if err != nil {
		return nil, err
	}
	return s.activities(lp), nil
}

func (s *Solution) activities(lp *model.LP) []float64 {
	activities := make([]float64, lp.A.Rows)
	lp.A.MulVecTo(activities, s.answer.Point.Values)
	return activities
}

// ReducedCosts returns c − Aᵀy for the solved program: what the objective gains for each unit by
// which a column's bound rises, if the column is at that bound.
func (s *Solution) ReducedCosts(problem *Problem) ([]float64, error) {
	lp, err := s.pricedProgram(problem)
	if err != nil {
		return nil, err
	}
	return s.reducedCosts(lp), nil
}

func (s *Solution) reducedCosts(lp *model.LP) []float64 {
	reduced := make([]float64, lp.A.Cols)
	lp.A.Transpose().MulVecTo(reduced, s.answer.Point.Duals)
	for j, cost := range lp.Cost {
		reduced[j] = cost - reduced[j]
	}
	return reduced
}

// WriteDuals writes as CSV each row of the solved program, with its activity, its bounds and its dual.
func (s *Solution) WriteDuals(w io.Writer, problem *Problem) error {
	lp, err := s.pricedProgram(problem)
	if err != nil {
		return err
	}
	t := s.table(w, "row", "activity", "lower", "upper", "dual")
	for i, activity := range s.activities(lp) {
		t.row([]string{lp.RowNames[i]}, activity, lp.RowLower[i], lp.RowUpper[i], s.answer.Point.Duals[i])
	}
	return t.Close()
}

// WriteReducedCosts writes as CSV each column of the solved program, with its value, its bounds,
// its cost and its reduced cost.
func (s *Solution) WriteReducedCosts(w io.Writer, problem *Problem) error {
	lp, err := s.pricedProgram(problem)
	if err != nil {
		return err
	}
	t := s.table(w, "column", "value", "lower", "upper", "cost", "reduced_cost")
	for j, reduced := range s.reducedCosts(lp) {
		t.row([]string{lp.ColNames[j]}, s.answer.Point.Values[j], lp.Lower[j], lp.Upper[j], lp.Cost[j], reduced)
	}
	return t.Close()
}
