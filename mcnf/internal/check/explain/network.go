package explain

import (
	"fmt"
	"slices"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// These name the column that would make the data feasible.
const (
	hintAvailable = `; to let supply stay unused, give it in the column "available"`
	hintPenalty   = `; to let demand go unserved, give it a "penalty"`
	hintMaxFlow   = "; to serve as much as can be served, use the objective max-flow"
)

// hintDemand says how demand could go unserved. A problem with a level heeds no penalty.
func hintDemand(n *model.Network) string {
	if n.LevelCost > 0 {
		return hintMaxFlow
	}
	return hintPenalty
}

func infeasibleNetwork(n *model.Network, certificate *model.Point, shortfall, tolerance float64, runner sparse.Runner) string {
	for k := range n.Commodities {
		if reason := unbalanced(n, &n.Commodities[k], tolerance); reason != "" {
			return fmt.Sprintf("the supplies of commodity %s do not balance: %s", n.CommodityName(k), reason)
		}
	}
	if k, demand, found := check.Unreached(n, certificate.Aggregates, runner); found {
		return fmt.Sprintf("commodity %s cannot reach node %s, where it has a demand of %g, from any of its supplies%s",
			nameWithClass(n, k), n.NodeName(int(demand.Node)), -demand.Amount, hintDemand(n))
	}
	weights := make([]float64, len(n.Arcs)+len(n.Groups)+2*n.Nodes)
	for i, price := range certificate.CapacityPrices(n) {
		weights[i] = *price
	}
	floor := significant // a price matters if a unit of some class pays that much for it
	for _, class := range n.Classes {
		floor = min(floor, significant/class.Size)
	}
	capacities := heaviest(weights, floor, func(i int) string { return fmt.Sprintf("%s at %g", n.DescribeCapacity(i), n.Capacity(i)) })
	leastLoads := heaviest(certificate.LowerPrices, significant, func(a int) string { return fmt.Sprintf("%s at %g", n.DescribeArc(a), n.Arcs[a].Lower) })
	if leastLoads != "" && capacities != "" {
		return fmt.Sprintf("these least loads cannot be carried: %s; within these capacities: %s", leastLoads, capacities)
	} else if leastLoads != "" {
		return "these least loads cannot be carried, even with no shared capacity: " + leastLoads
	}
	if capacities != "" {
		if n.HasSizes() { // the certificate may count units, and then its highest price is not 1
			shortfall /= slices.Max(weights)
		}
		return fmt.Sprintf("capacities are too small, by at least %.6g in all: %s%s", shortfall, capacities, hint(n))
	}
	shortfalls := check.Shares(n, certificate, true, check.Unhurried(runner))
	for i := range shortfalls {
		shortfalls[i] = max(shortfalls[i], 0)
	}
	return "even with no shared capacity, the supplies cannot reach the demands within the arcs and bounds of commodity " +
		heaviest(shortfalls, 0, func(i int) string { return nameWithClass(n, certificate.Aggregates[i].Members[0]) }) + hint(n)
}

// nameWithClass names a commodity and its class, which may be what bars its way.
func nameWithClass(n *model.Network, k int32) string {
	if class := n.Commodities[k].Class; class != 0 {
		return fmt.Sprintf("%s (class %s)", n.CommodityName(int(k)), n.ClassName(class))
	}
	return n.CommodityName(int(k))
}

// hint names the column that would relax a network, if one would.
func hint(n *model.Network) (hint string) {
	for k := range n.Commodities {
		for _, s := range n.Commodities[k].Supplies {
			if !s.Optional && s.Amount < 0 {
				return hintDemand(n)
			} else if !s.Optional && s.Amount > 0 {
				hint = hintAvailable
			}
		}
	}
	return hint
}

// unbalanced says how a commodity's supplies cannot equal its demands, if they cannot.
func unbalanced(n *model.Network, c *model.Commodity, tolerance float64) string {
	supply, demand := c.Totals()
	mustSupply, mustServe := c.FixedTotals()
	const totals = "they total %.12g%s, and its demands total %.12g%s%s"
	note := func(applies bool, text string) string {
		if applies {
			return text
		}
		return ""
	}
	switch slack := 1 + model.BalanceShare*tolerance; {
	case mustSupply > demand*slack:
		return fmt.Sprintf(totals, mustSupply, note(mustSupply < supply, " without what is only available"), demand, "", hintAvailable)
	case mustServe > supply*slack:
		return fmt.Sprintf(totals, supply, "", mustServe, note(mustServe < demand, " without those that have a penalty"), hintDemand(n))
	}
	return ""
}
