// Package compare sets the solutions of scenarios against that of their base, and ranks them.
package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/mcnf"
)

const (
	// namedBottlenecks is how many of its new bottlenecks a scenario's result names.
	namedBottlenecks = 5
	// noticeable is the share of a program's largest dual up to which a dual is taken for rounding.
	noticeable = 1e-6
)

// An Effect is what a scenario changes in the answer. It has the base's figures too, so that
// stored results can be compared without the base. Only an optimum has figures: the others are nil.
type Effect struct {
	// Change is the objective less the base's. It is 0 if the tolerance cannot tell the two apart.
	Change   *float64 `json:"change"`
	Unserved *float64 `json:"unserved"` // nil for a linear program
	// NewBottlenecks counts those that the base does not have, and WorstBottlenecks names the first few.
	NewBottlenecks   *int     `json:"new_bottlenecks"`
	WorstBottlenecks []string `json:"worst_new_bottlenecks,omitempty"`
	Base
}

// Base is what the comparison shows of the base.
type Base struct {
	BaseStatus    mcnf.Status `json:"base_status"`
	BaseObjective *float64    `json:"base_objective"`
	BaseUnserved  *float64    `json:"base_unserved"`
}

// A Baseline is what scenarios are set against. It is safe for concurrent use.
type Baseline struct {
	Base
	tolerance   float64
	bottlenecks map[string]bool
}

// NewBaseline sums up the solution of the base, which was solved to a tolerance.
func NewBaseline(base *mcnf.Problem, s *mcnf.Solution, tolerance float64) (*Baseline, error) {
	b := &Baseline{Base{BaseStatus: s.Status}, tolerance, map[string]bool{}}
	if s.Status != mcnf.Optimal {
		return b, nil
	}
	b.BaseObjective, b.BaseUnserved = new(s.Objective), unserved(base, s)
	names, err := bottlenecks(base, s)
	for _, name := range names {
		b.bottlenecks[name] = true
	}
	return b, err
}

// Effect sums up the solution of a scenario.
func (b *Baseline) Effect(scenario *mcnf.Problem, s *mcnf.Solution) (*Effect, error) {
	e := &Effect{Base: b.Base}
	if s.Status != mcnf.Optimal {
		return e, nil
	}
	e.Unserved = unserved(scenario, s)
	if b.BaseObjective == nil {
		return e, nil
	}
	e.Change = new(s.Objective - *b.BaseObjective)
	if math.Abs(*e.Change) <= b.tolerance*math.Abs(*b.BaseObjective) {
		*e.Change = 0
	}
	names, err := bottlenecks(scenario, s)
	names = slices.DeleteFunc(names, func(name string) bool { return b.bottlenecks[name] })
	e.NewBottlenecks = new(len(names))
	e.WorstBottlenecks = slices.Clone(names[:min(len(names), namedBottlenecks)])
	return e, err
}

func unserved(problem *mcnf.Problem, s *mcnf.Solution) *float64 {
	if problem.IsProgram() {
		return nil
	}
	sum := 0.0
	for k := range mcnf.Commodity(problem.Size().Commodities) {
		for _, amount := range s.Unserved(k) {
			sum += amount
		}
	}
	return &sum
}

// bottlenecks names those of an optimum, the worst first. A closed arc is none, whatever its price.
func bottlenecks(problem *mcnf.Problem, s *mcnf.Solution) (names []string, err error) {
	if problem.IsProgram() {
		return bindingRows(problem, s), nil
	}
	priced, err := s.Bottlenecks(problem)
	for _, b := range priced {
		if b.Capacity != 0 {
			names = append(names, b.Name)
		}
	}
	if s.Goal.HasDelays() {
		names = append(names, overloadedRoads(problem, s)...)
	}
	return names, err
}

// bindingRows names the inequalities that have a dual, the dearest first. Solution.Bottlenecks
// would search the matrix for its networks each time, which takes as long as a scenario's solve.
func bindingRows(program *mcnf.Problem, s *mcnf.Solution) []string {
	prices, largest := s.Duals(), 0.0
	for i := range prices {
		prices[i] = math.Abs(prices[i])
		largest = max(largest, prices[i])
		if lower, upper := program.RowBounds(mcnf.Row(i)); lower == upper {
			prices[i] = 0
		}
	}
	return nameThoseAbove(noticeable*largest, prices, func(i int) string { return "row " + program.RowName(mcnf.Row(i)) })
}

// overloadedRoads names the arcs whose load is above their delay's nominal capacity, the fullest first.
func overloadedRoads(network *mcnf.Problem, s *mcnf.Solution) []string {
	shares := s.Loads()
	for a, load := range shares {
		shares[a] = 0
		if nominal := network.Delay(mcnf.Arc(a)).Nominal; nominal > 0 {
			shares[a] = load / nominal
		}
	}
	return nameThoseAbove(1, shares, func(a int) string {
		from, to := network.Ends(mcnf.Arc(a))
		return fmt.Sprintf("arc %s (%s to %s) over nominal", network.ArcName(mcnf.Arc(a)), network.NodeName(from), network.NodeName(to))
	})
}

// nameThoseAbove names the parts whose values are above a threshold, the highest first.
func nameThoseAbove(threshold float64, values []float64, name func(part int) string) (names []string) {
	var parts []int
	for part, v := range values {
		if v > threshold {
			parts = append(parts, part)
		}
	}
	slices.SortStableFunc(parts, func(a, b int) int { return cmp.Compare(values[b], values[a]) })
	for _, part := range parts {
		names = append(names, name(part))
	}
	return names
}
