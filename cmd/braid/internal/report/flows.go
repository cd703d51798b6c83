package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf"
)

const (
	shownRoutes, shownShortfalls = 15, 20
	// searchedCommodities bounds the search for the largest routes, as each may have to be traced.
	searchedCommodities = 1000
	// shownStops is how many nodes of a route are named.
	shownStops = 12
)

type route struct {
	commodity mcnf.Commodity
	mcnf.Route
}

// largestRoutes visits the commodities in order of their largest demand, which bounds each of
// their routes. It reports false if it stopped at searchedCommodities with larger routes still
// possible.
func largestRoutes(problem *mcnf.Problem, s *mcnf.Solution) (best []route, whole bool) {
	const tie = 1 + 1e-6
	demand, order := make([]float64, problem.Size().Commodities), []mcnf.Commodity(nil)
	for k := range mcnf.Commodity(len(demand)) {
		for _, supply := range problem.Supplies(k) {
			demand[k] = max(demand[k], -supply)
		}
		order = append(order, k)
	}
	slices.SortFunc(order, func(a, b mcnf.Commodity) int { return cmp.Or(cmp.Compare(demand[b], demand[a]), cmp.Compare(a, b)) })
	for i, k := range order {
		if done := len(best) == shownRoutes && demand[k] <= tie*best[shownRoutes-1].Amount; done || i == searchedCommodities {
			return best, done
		}
		for r := range s.Routes(k) {
			best = append(best, route{k, r})
		}
		slices.SortStableFunc(best, func(a, b route) int { return cmp.Compare(b.Amount, a.Amount) })
		best = best[:min(len(best), shownRoutes)]
	}
	return best, true
}

func (p *page) routes(problem *mcnf.Problem, s *mcnf.Solution) {
	routes, whole := largestRoutes(problem, s)
	p.put(`<h2>Largest routes</h2>`)
	if len(routes) == 0 {
		p.put(`<p>Nothing is carried.</p>`)
		return
	} else if !whole {
		p.put(`<p>These are of the {} largest commodities.</p>`, fmt.Sprint(searchedCommodities))
	}
	p.put(`<table><tr><th>Commodity<th class="text">Route<th>Amount<th>`)
	for _, r := range routes {
		var stops []string
		for _, v := range r.Nodes {
			stops = append(stops, problem.NodeName(v))
		}
		if more := len(stops) - shownStops; more > 1 {
			stops = slices.Replace(stops, shownStops/2, shownStops/2+more, fmt.Sprintf("(%d more)", more))
		}
		p.put(`<tr><td>{}<td class="text">{}<td>{}`, problem.CommodityName(r.commodity), strings.Join(stops, " → "), amount(r.Amount))
		p.bar(r.Amount / routes[0].Amount)
	}
	p.put(`</table>`)
}

// A shortfall is demand that goes unserved.
type shortfall struct {
	commodity mcnf.Commodity
	node      mcnf.Node
	amount    float64
}

// shortfalls lists them all, the largest first.
func shortfalls(problem *mcnf.Problem, s *mcnf.Solution) (all []shortfall) {
	for k := range mcnf.Commodity(problem.Size().Commodities) {
		for v, amount := range s.Unserved(k) {
			all = append(all, shortfall{k, v, amount})
		}
	}
	slices.SortFunc(all, func(a, b shortfall) int {
		return cmp.Or(cmp.Compare(b.amount, a.amount), cmp.Compare(a.commodity, b.commodity), cmp.Compare(a.node, b.node))
	})
	return all
}

func total(all []shortfall) (sum float64) {
	for _, s := range all {
		sum += s.amount
	}
	return sum
}

func (p *page) unserved(problem *mcnf.Problem, all []shortfall) {
	if len(all) == 0 {
		return
	}
	p.put(`<h2>Unserved demand</h2><table><tr><th>Commodity<th class="text">Destination<th>Unserved<th>`)
	for _, s := range all[:min(len(all), shownShortfalls)] {
		p.put(`<tr><td>{}<td class="text">{}<td>{}`, problem.CommodityName(s.commodity), problem.NodeName(s.node), amount(s.amount))
		p.bar(s.amount / all[0].amount)
	}
	p.put(`</table>`)
	if len(all) > shownShortfalls {
		p.put(`<p>{} more lack {} in all.</p>`, fmt.Sprint(len(all)-shownShortfalls), amount(total(all[shownShortfalls:])))
	}
}
