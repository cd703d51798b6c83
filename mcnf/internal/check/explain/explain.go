// Package explain puts a checked certificate or ray into words that a planner can act on.
package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

const (
	// listed is the most things that a message names.
	listed = 8
	// significant is the share of the largest weight below which one is only noise.
	significant = 1e-3
)

// Infeasible says why a problem has no solution.
func Infeasible(p *model.Problem, certificate *model.Point, shortfall, tolerance float64, runner sparse.Runner) string {
	if lp := p.LP; lp != nil {
		if crossed := check.CrossedBounds(lp); crossed != "" {
			return crossed
		}
		return Conflict(lp, certificate, nil, nil)
	}
	return infeasibleNetwork(p.Network, certificate, shortfall, tolerance, runner)
}

// Conflict says why a linear program has no solution. Of its linking rows it names the given
// ones, with the inequalities first, as those that a planner can relax. The other rows are
// its networks' balances, which follow by their weight in the certificate.
func Conflict(lp *model.LP, certificate *model.Point, linking, named []int) string {
	name := func(i int) string { return lp.RowNames[i] }
	var inequalities, equations []int
	for _, i := range named {
		if lp.RowLower[i] == lp.RowUpper[i] {
			equations = append(equations, i)
		} else {
			inequalities = append(inequalities, i)
		}
	}
	weights := slices.Clone(certificate.Duals)
	for _, i := range linking {
		weights[i] = 0
	}
	rows, balances := list(append(inequalities, equations...), name), heaviest(weights, 0, name)
	if rows != "" && balances != "" {
		rows += ", with the balances "
	}
	return "these rows cannot all hold within the bounds of their columns: " + rows + balances
}

// Unbounded says along what the objective improves without end.
func Unbounded(p *model.Problem, ray *model.Point) string {
	if lp := p.LP; lp != nil {
		return "the objective improves without end as these columns move together: " +
			heaviest(ray.Values, 0, func(j int) string { return lp.ColNames[j] })
	}
	n, worst, gain := p.Network, 0, 0.0
	amounts := make([]float64, len(n.Arcs))
	spread := func(b *model.Aggregate) {
		clear(amounts)
		for i, a := range b.Flow.Arcs {
			amounts[a] = b.Flow.Amounts[i]
		}
	}
	for i := range ray.Aggregates {
		var cost float64
		spread(&ray.Aggregates[i])
		for use := range n.Uses(&n.Commodities[ray.Aggregates[i].Members[0]]) {
			cost += use.Cost * amounts[use.Arc]
		}
		if cost < gain {
			worst, gain = i, cost
		}
	}
	spread(&ray.Aggregates[worst])
	return fmt.Sprintf("commodity %s can go round a cycle of negative cost that has no capacity: %s", n.CommodityName(int(ray.Aggregates[worst].Members[0])), heaviest(amounts, 0, n.DescribeArc))
}

// heaviest names the things whose weights matter and are above floor, heaviest first.
func heaviest(weights []float64, floor float64, name func(int) string) string {
	for _, w := range weights {
		floor = max(floor, significant*math.Abs(w))
	}
	var chosen []int
	for i, w := range weights {
		if math.Abs(w) > floor {
			chosen = append(chosen, i)
		}
	}
	rounded := func(i int) float64 { return math.Round(math.Abs(weights[i]) / floor) } // so that equals keep their order
	slices.SortStableFunc(chosen, func(i, j int) int { return cmp.Compare(rounded(j), rounded(i)) })
	return list(chosen, name)
}

// list names the first few things, and counts the others.
func list(chosen []int, name func(int) string) string {
	var names []string
	for _, i := range chosen[:min(len(chosen), listed)] {
		names = append(names, name(i))
	}
	if len(chosen) > listed {
		names = append(names, fmt.Sprintf("and %d more", len(chosen)-listed))
	}
	return strings.Join(names, ", ")
}
