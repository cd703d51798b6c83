package simplex

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// duals holds the simplex multipliers, which make the basic variables' reduced costs 0.
type duals struct {
	node, row []float64
	linkDuals form.LinkDuals // Gᵀy, by link
	costs     []float64      // scratch: the cost of the cycle at each position of the working basis
}

// solveDuals finds the duals of an objective: the rows' from the working basis, and then the
// nodes' from the roots down. A root that has no artificial variable yet keeps its given
// potential for the true cost, and gets 0 in phase 1.
func (s *simplex) solveDuals(cost objective) {
	y := &s.duals
	if y.node == nil {
		y.node, y.row, y.costs = make([]float64, int(s.ground)+1), make([]float64, len(s.basic)), make([]float64, len(s.basic))
	}
	const cyclesPerTask chunk.Length = 256
	var crossings atomic.Int64
	s.Runner.Run(cyclesPerTask.Count(len(s.cycles)), func(_, i int) {
		from, to := cyclesPerTask.Bounds(len(s.cycles), i)
		count := 0
		for p := from; p < to; p++ {
			y.costs[p] = s.cycleCost(s.cycles[p], cost)
			count += len(s.cycles[p])
		}
		crossings.Add(int64(count))
	})
	s.factors.SolveTransposed(y.row, y.costs)
	y.linkDuals = s.form.LinkDuals(y.linkDuals, y.row, s.Runner)
	s.Runner.Run(len(s.form.Blocks), func(_, k int) {
		s.eachTreeArc(k, func(v *variable, node int32) {
			y.node[node] = cost.of(v) - y.linkDuals.Of(v.link)
			if v.tail != node {
				y.node[node] = -y.node[node]
			}
		})
		for _, node := range slices.Backward(s.leavesFirst(k)) { // so far each has its potential less its parent's
			if s.nodes[node].arc >= 0 {
				y.node[node] += y.node[s.nodes[node].parent]
			} else if cost == trueCost {
				y.node[node] = s.given.Potential[k][node-s.first[k]]
			} else {
				y.node[node] = 0
			}
		}
	})
	s.work += int(crossings.Load()) + 2*int(s.ground) + 2*len(s.form.Links.Index)
}

// cycleCost returns the cost of a unit round a cycle, or 0 if that is rounding error.
func (s *simplex) cycleCost(cycle []crossing, cost objective) float64 {
	var total, size float64
	for _, c := range cycle {
		term := c.sign() * cost.of(&s.vars[c.variable()])
		total, size = total+term, size+math.Abs(term)
	}
	if math.Abs(total) <= Rounding*size {
		return 0
	}
	return total
}

// withDuals returns the point with the given duals of the nodes and the rows.
func (s *simplex) withDuals(node, row []float64) *form.Values {
	v := &form.Values{Flow: s.given.Flow, Loose: s.given.Loose, Dual: row}
	for k := range s.form.Blocks {
		v.Potential = append(v.Potential, node[s.first[k]:s.first[k+1]:s.first[k+1]])
	}
	return v
}

// reducedCost returns a reduced cost, and how much of it may be rounding error.
func reducedCost(cost, linkDual, from, to float64) (d, noise float64) {
	return cost - linkDual - (from - to), optimality * (math.Abs(cost) + math.Abs(linkDual) + math.Abs(from) + math.Abs(to))
}

// priceActive lists the candidates among the active variables, by chunk. Where the noise
// of a reduced cost exceeds finest, a superbasic variable is a candidate in any case,
// since the slope along its direction is more accurate.
func (s *simplex) priceActive(cost objective, finest float64) [][]candidate {
	y := &s.duals
	s.work += 2 * len(s.vars)
	return chunk.Map(s.Runner, len(s.vars), func(from, to int) (candidates []candidate) {
		for j := from; j < to; j++ {
			if v := &s.vars[j]; v.place == nonbasic {
				d, noise := reducedCost(cost.of(v), y.linkDuals.Of(v.link), y.node[v.tail], y.node[v.head])
				if d > noise && v.x > v.lower || d < -noise && v.x < v.upper || noise > finest && v.interior() {
					candidates = append(candidates, candidate{int32(j), v.block, v.column, math.Abs(d), -math.Abs(d)})
				}
			}
		}
		return candidates
	})
}

// finestCost returns the size of the least reduced cost that matters: a share of the
// least nonzero cost that is being paid.
func (s *simplex) finestCost() float64 {
	parts := chunk.Map(s.Runner, len(s.vars), func(from, to int) float64 {
		least := math.Inf(1)
		for j := from; j < to; j++ {
			if v := &s.vars[j]; v.cost != 0 && math.Abs(v.cost) < least && v.x != 0 && v.column >= 0 {
				least = math.Abs(v.cost)
			}
		}
		return least
	})
	return finestShare * slices.Min(append(parts, math.Inf(1)))
}

// priceInactive lists the candidates among the inactive columns, by block. Their costs
// count with a weight, which is 0 in phase 1.
func (s *simplex) priceInactive(weight float64) [][]candidate {
	y, lists := &s.duals, make([][]candidate, len(s.form.Blocks)+1)
	s.Runner.Run(len(lists), func(_, k int) {
		c, x := s.form.ColumnsOf(k), s.given.Primal(k)
		var b *form.Block
		if k < len(s.form.Blocks) {
			b = &s.form.Blocks[k]
		}
		node := y.node[s.first[k]:]
		var candidates []candidate
		for j, cost := range c.Cost {
			var from, to float64
			if b != nil {
				from, to = node[b.Tail[j]], node[b.Head[j]]
			}
			if linkDual := y.linkDuals.Of(c.Link[j]); weight*cost-linkDual < from-to && x[j] == 0 && c.Upper[j] > 0 {
				if d, noise := reducedCost(weight*cost, linkDual, from, to); d < -noise {
					candidates = append(candidates, candidate{-1, int32(k), int32(j), -d, d})
				}
			}
		}
		lists[k] = candidates
	})
	s.work += s.pass
	return lists
}

// stepAlong steps along each candidate that is still downhill when its turn comes, and
// reports whether any was. It stops once it has wasted as much work as a new pricing would
// cost: when the best were rounding error or out of date, so are the rest.
func (s *simplex) stepAlong(candidates []candidate, cost objective, filter *costFilter) (moved bool) {
	s.work += 150 * len(candidates)
	order := byRank(candidates, filter)
	if s.degenerate > 2*len(s.vars) { // the method may be cycling
		order = shuffled(candidates, filter, s.steps)
	}
	var wasted, sinceStep int
	for c := range order {
		stale := moved && sinceStep > s.pass
		fruitless := wasted > wastedPasses*s.pass && (moved || cost == trueCost && wasted > leastWaste)
		if s.err() != nil || stale || fruitless {
			break
		}
		if c.variable < 0 {
			c.variable = s.add(variable{})
			s.activate(&s.vars[c.variable], int(c.block), int(c.column), false)
		}
		before := s.spent()
		d := s.directionOf(c.variable)
		v, sign := s.vars[c.variable], s.downhill(d, cost)
		free := sign != 0 && v.x != v.bound(sign)
		if !free || !s.step(d, sign, v.bound(sign)) {
			if free && (s.Thorough || s.Dual) && cost == trueCost && s.ray == nil {
				s.ray = s.rayAlong(d, sign)
			}
			wasted += s.spent() - before
			sinceStep += s.spent() - before
			continue
		}
		moved, sinceStep = true, 0
		if filter != nil {
			filter.narrow(c)
		}
	}
	return moved
}

// phaseTwo minimises the cost over the active variables. Then, within a limit on the work,
// it prices the inactive columns too. It reports whether no candidate is left.
func (s *simplex) phaseTwo() (proven bool) {
	finest := s.finestCost()
	for limit := math.MaxInt; s.err() == nil && s.spent() <= limit; {
		s.solveDuals(trueCost)
		candidates := s.priceActive(trueCost, finest)
		if limit == math.MaxInt {
			if s.stepAlong(chunk.Concat(s.Runner, candidates), trueCost, nil) {
				continue
			}
			candidates = nil
			limit = s.spent() + (s.limit-s.spent())/2
			if !s.Prove {
				limit = min(limit, s.spent()+proofPasses*(s.pass+leastPass))
			}
		}
		candidates = append(candidates, s.priceInactive(1)...)
		if !s.stepAlong(chunk.Concat(s.Runner, candidates), trueCost, nil) {
			return true
		}
	}
	return false
}
