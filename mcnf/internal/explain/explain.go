// Package explain puts a checked certificate or ray into words that a planner can act on.
package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/form"
	"github.com/braid/braid/mcnf/internal/model"
)

const (
	// listed is the most things that a message names.
	listed = 8
	// significant is the share of the largest weight below which one is only noise.
	significant = 1e-3
)

// Infeasible says why a problem has no solution.
func Infeasible(p *model.Problem, certificate *model.Point, shortfall, tolerance float64) string {
	if lp := p.LP; lp != nil {
		if crossed := check.CrossedBounds(lp); crossed != "" {
			return crossed
		}
		return "these rows cannot all hold within the bounds of their columns: " +
			heaviest(certificate.Duals, 0, func(i int) string { return lp.RowNames[i] })
	}
	n := p.Network
	for k := range n.Commodities {
		if c := &n.Commodities[k]; !form.Balanced(c, tolerance) {
			supply, demand := c.Totals()
			return fmt.Sprintf("the supplies of commodity %s do not balance: they total %.12g, and its demands total %.12g", n.CommodityName(k), supply, demand)
		}
	}
	if reason := unreachable(n); reason != "" {
		return reason
	}
	capacities := heaviest(slices.Concat(certificate.ArcPrices, certificate.GroupPrices), significant, func(i int) string {
		if g := i - len(n.Arcs); g >= 0 {
			return fmt.Sprintf("group %s at %g", n.GroupName(g), n.Groups[g].Capacity)
		}
		return fmt.Sprintf("%s at %g", n.DescribeArc(i), n.Arcs[i].Capacity)
	})
	if capacities != "" {
		return fmt.Sprintf("capacities are too small, by about %.6g in all: %s", shortfall, capacities)
	}
	return "even with no shared capacity, the supplies cannot reach the demands within the arcs and bounds of commodity " +
		heaviest(ownShortfalls(n, certificate), 0, n.CommodityName)
}

// Unbounded says along what the objective improves without end.
func Unbounded(p *model.Problem, ray *model.Point) string {
	if lp := p.LP; lp != nil {
		return "the objective improves without end as these columns move together: " +
			heaviest(ray.Values, 0, func(j int) string { return lp.ColNames[j] })
	}
	n, worst, gain := p.Network, 0, 0.0
	amounts := make([]float64, len(n.Arcs))
	spread := func(k int) {
		clear(amounts)
		for i, a := range ray.Flows[k].Arcs {
			amounts[a] = ray.Flows[k].Amounts[i]
		}
	}
	for k := range n.Commodities {
		var cost float64
		spread(k)
		for use := range n.Uses(&n.Commodities[k]) {
			cost += use.Cost * amounts[use.Arc]
		}
		if cost < gain {
			worst, gain = k, cost
		}
	}
	spread(worst)
	return fmt.Sprintf("commodity %s can go round a cycle of negative cost that has no capacity: %s", n.CommodityName(worst), heaviest(amounts, 0, n.DescribeArc))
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
	var names []string
	for _, i := range chosen[:min(len(chosen), listed)] {
		names = append(names, name(i))
	}
	if len(chosen) > listed {
		names = append(names, fmt.Sprintf("and %d more", len(chosen)-listed))
	}
	return strings.Join(names, ", ")
}

// unreachable names a demand that none of its commodity's supplies can reach.
func unreachable(n *model.Network) string {
	for _, members := range form.Merge(n, 0) {
		next, reached := make([][]int32, n.Nodes), make([]bool, n.Nodes)
		first := &n.Commodities[members[0]]
		for use := range n.Uses(first) {
			arc := n.Arcs[use.Arc]
			if next[arc.From] = append(next[arc.From], arc.To); use.Lower < 0 {
				next[arc.To] = append(next[arc.To], arc.From)
			}
		}
		var queue []int32
		for _, s := range first.Supplies {
			if s.Amount > 0 {
				queue, reached[s.Node] = append(queue, s.Node), true
			}
		}
		for ; len(queue) > 0; queue = queue[1:] {
			for _, v := range next[queue[0]] {
				if !reached[v] {
					queue, reached[v] = append(queue, v), true
				}
			}
		}
		for _, k := range members {
			for _, s := range n.Commodities[k].Supplies {
				if s.Amount < 0 && !reached[s.Node] {
					return fmt.Sprintf("commodity %s cannot reach node %s, where it has a demand of %g, from any of its supplies", n.CommodityName(int(k)), n.NodeName(int(s.Node)), -s.Amount)
				}
			}
		}
	}
	return ""
}

// ownShortfalls returns what each commodity adds to a certificate with no prices.
func ownShortfalls(n *model.Network, certificate *model.Point) []float64 {
	shortfalls := make([]float64, len(n.Commodities))
	for k := range n.Commodities {
		c, y := &n.Commodities[k], certificate.Potentials[certificate.PotentialOf[k]]
		var sum float64
		for _, s := range c.Supplies {
			sum += s.Amount * y[s.Node]
		}
		for use := range n.Uses(c) {
			if rise := y[n.Arcs[use.Arc].To] - y[n.Arcs[use.Arc].From]; rise > 0 {
				sum += rise * use.Lower
			} else if !math.IsInf(use.Upper, 1) {
				sum += rise * use.Upper
			}
		}
		shortfalls[k] = max(sum, 0)
	}
	return shortfalls
}
