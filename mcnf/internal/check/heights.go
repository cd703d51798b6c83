package check

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// tie is the share of its terms by which a way must be shorter to lower a height, so that
// rounding down cannot go on for ever round a cycle whose costs cancel.
const tie = 1e-13

// findHeights makes searches possible where some length is negative. A node's height is the
// length of the shortest path that ends there, so no length plus the fall in height along
// it is negative. Any heights would be sound: what they leave negative, as they must on a
// negative cycle, counts as an error in the duals. See priceShortcuts.
func (p *cohortPaths) findHeights(aggregates []model.Aggregate) {
	subsidised := slices.ContainsFunc(p.floors, func(price float64) bool { return price < 0 })
	if !subsidised && (p.costs == 0 || !p.HasNegativeCost()) {
		return
	}
	p.least = p.leastCosts(aggregates)
	first, steps := grouped(p.Nodes, func(yield func(int32, step)) {
		p.eachUsableWay(func(tail, head, a int32) {
			yield(tail, step{head, a, addDown(p.costs*p.least[a], p.priceOn(a, head))})
		})
	})
	var order graph
	order.number(first, steps, slices.Repeat([]bool{true}, p.Nodes))
	p.heights = bellmanFord(first, steps, order.node)
}

// bellmanFord passes over the nodes to and fro, until no height falls or it finds a negative cycle.
func bellmanFord(first []int32, steps []step, order []int32) (heights []float64) {
	heights = make([]float64, len(order))
	parent, fallen := slices.Repeat([]int32{-1}, len(order)), slices.Repeat([]bool{true}, len(order))
	for ; slices.Contains(fallen, true) && !cyclic(parent); slices.Reverse(order) {
		for _, v := range order {
			if !fallen[v] {
				continue
			}
			fallen[v] = false
			for _, s := range steps[first[v]:first[v+1]] {
				height := addDown(heights[v], s.length)
				if height+tie*(math.Abs(heights[v])+math.Abs(s.length)) < heights[s.head] {
					heights[s.head], parent[s.head], fallen[s.head] = height, v, true
				}
			}
		}
	}
	return heights
}

// cyclic reports whether the parents, which are -1 at a root, form a cycle.
func cyclic(parent []int32) bool {
	children := make([]int32, len(parent))
	for _, up := range parent {
		if up >= 0 {
			children[up]++
		}
	}
	left := len(parent)
	for leaf := range int32(len(parent)) {
		for v := leaf; v >= 0 && children[v] == 0; v = parent[v] {
			children[v], left = -1, left-1
			if parent[v] >= 0 {
				children[parent[v]]--
			}
		}
	}
	return left > 0
}

// leastCosts returns the least that the aggregates with no list of potentials pay on each
// arc, or +Inf if none may use it. It also notes the centroids that none may leave.
func (p *cohortPaths) leastCosts(aggregates []model.Aggregate) []float64 {
	least, exempt, common := slices.Repeat([]float64{math.Inf(1)}, len(p.Arcs)), make([]int, len(p.Arcs)), 0
	p.sealed = slices.Clone(p.centroid)
	for i := range aggregates {
		if aggregates[i].Potentials != nil {
			continue
		}
		c := &p.Commodities[aggregates[i].Members[0]]
		for _, s := range c.Supplies {
			p.sealed[s.Node] = p.sealed[s.Node] && s.Amount <= 0
		}
		for _, term := range c.Terms {
			if term.Lower != 0 || term.Upper != 0 {
				least[term.Arc] = min(least[term.Arc], p.use(c, term).Cost)
			}
			if term.Lower != 0 {
				p.sealed[p.Arcs[term.Arc].From] = false
			}
			if !c.Restricted {
				exempt[term.Arc]++
			}
		}
		if !c.Restricted {
			common++
		}
	}
	for a := range least {
		if exempt[a] < common {
			least[a] = min(least[a], p.Arcs[a].Cost)
		}
	}
	return least
}

// eachUsableWay visits the ways that some search may take.
func (p *cohortPaths) eachUsableWay(visit func(tail, head, arc int32)) {
	p.eachWay(func(tail, head, a int32) {
		if !p.sealed[tail] && !math.IsInf(p.least[a], 1) {
			visit(tail, head, a)
		}
	})
}

// priceShortcuts tallies the lengths that are negative even with the fall in height, and
// that the searches therefore take as 0. No reduced cost is further below 0 than those.
func (p *cohortPaths) priceShortcuts(t *dual, found *activity) {
	if p.heights == nil {
		return
	}
	p.eachUsableWay(func(tail, head, a int32) {
		reduced := p.reduced(model.Term{Arc: a, Cost: p.least[a]}, head, p.lifted(tail, 0), p.lifted(head, 0))
		if reduced.floor() >= 0 {
			return
		}
		t.price(reduced, p.costs*p.least[a], 0, math.Inf(1))
		if found != nil {
			t.admit(reduced.value()*max(1, 1/p.size), found.rows[a], 0, math.Inf(1))
		}
	})
}

// height returns a node's, which is 0 if no length is negative.
func (p *cohortPaths) height(node int32) float64 {
	if p.heights == nil {
		return 0
	}
	return p.heights[node]
}

// lifted returns the potential of a node, exactly, given the one that a search has found.
func (p *cohortPaths) lifted(node int32, potential float64) sum {
	lifted := difference(potential, p.height(node))
	lifted.size = math.Abs(potential) + math.Abs(p.height(node))
	return lifted
}
