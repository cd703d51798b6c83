package simplex

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

const (
	// level is the share of its terms within which a reduced cost counts as 0.
	level = 1e-13
	// proofPasses is the work that may go into the columns at 0, unless Prove is set.
	proofPasses = 12
)

// duals makes the reduced costs of the basic variables 0.
type duals struct {
	node, row []float64
	tolls     form.Tolls
	costs     []float64 // scratch, by position
}

// solveDuals finds the duals of an objective. Roots that have no variable keep their
// given potentials for the true cost, and get 0 for any other.
func (s *simplex) solveDuals(cost objective, given bool) {
	y := &s.duals
	if y.node == nil {
		y.node, y.row, y.costs = make([]float64, int(s.ground)+1), make([]float64, len(s.basic)), make([]float64, len(s.basic))
		y.node[s.ground] = 0
	}
	const cyclesPerTask = 256
	var crossings atomic.Int64
	s.Runner.Run((len(s.cycles)+cyclesPerTask-1)/cyclesPerTask, func(_, i int) {
		count := 0
		for p := i * cyclesPerTask; p < min((i+1)*cyclesPerTask, len(s.cycles)); p++ {
			y.costs[p], count = s.costRound(s.cycles[p], cost), count+len(s.cycles[p])
		}
		crossings.Add(int64(count))
	})
	s.factors.SolveTransposed(y.row, y.costs)
	y.tolls = s.form.Tolls(y.row, s.Runner)
	s.Runner.Run(len(s.form.Blocks), func(_, k int) {
		s.eachBranch(k, func(v *variable, node int32) {
			if y.node[node] = cost.of(v) - y.tolls.Of(v.link); v.tail != node {
				y.node[node] = -y.node[node]
			}
		})
		for _, node := range slices.Backward(s.leavesFirst(k)) { // each has the fall to its parent so far
			if s.nodes[node].arc >= 0 {
				y.node[node] += y.node[s.nodes[node].parent]
			} else if given {
				y.node[node] = s.given.Potential[k][node-s.first[k]]
			} else {
				y.node[node] = 0
			}
		}
	})
	s.work += int(crossings.Load()) + 2*int(s.ground) + 2*len(s.form.Links.Index)
}

// costRound returns the cost of a unit round a cycle, or 0 if that is rounding error.
func (s *simplex) costRound(cycle []crossing, cost objective) float64 {
	var total, size float64
	for _, c := range cycle {
		term := c.sign() * cost.of(&s.vars[c.variable()])
		total, size = total+term, size+math.Abs(term)
	}
	if math.Abs(total) <= rounding*size {
		return 0
	}
	return total
}

// withDuals returns the point with the duals that were found last.
func (s *simplex) withDuals() *form.Values {
	v := &form.Values{Flow: s.given.Flow, Loose: s.given.Loose, Dual: s.duals.row}
	for k := range s.form.Blocks {
		v.Potential = append(v.Potential, s.duals.node[s.first[k]:s.first[k+1]:s.first[k+1]])
	}
	return v
}

// reduced returns a reduced cost, and how much of it may be rounding error.
func reduced(cost, toll, from, to float64) (d, doubt float64) {
	return cost - toll - (from - to), level * (math.Abs(cost) + math.Abs(toll) + math.Abs(from) + math.Abs(to))
}

// offersInside lists, in parts, the offers of the variables that are taken in. Where the duals
// are too large to show a cost of the size finest, every variable between its bounds
// is one: its direction will tell.
func (s *simplex) offersInside(cost objective, finest float64) [][]offer {
	y := &s.duals
	s.work += 2 * len(s.vars)
	return chunk.Map(s.Runner, len(s.vars), func(from, to int) (offers []offer) {
		for j := from; j < to; j++ {
			if v := &s.vars[j]; v.place == outside {
				d, doubt := reduced(cost.of(v), y.tolls.Of(v.link), y.node[v.tail], y.node[v.head])
				if d > doubt && v.x > v.lower || d < -doubt && v.x < v.upper || doubt > finest && v.between() {
					offers = append(offers, offer{int32(j), v.block, v.column, math.Abs(d), -math.Abs(d)})
				}
			}
		}
		return offers
	})
}

// finestCost returns a small share of the least cost, but for 0, that is being paid.
func (s *simplex) finestCost() float64 {
	const share = 1e-2
	parts := chunk.Map(s.Runner, len(s.vars), func(from, to int) float64 {
		least := math.Inf(1)
		for j := from; j < to; j++ {
			if v := &s.vars[j]; v.cost != 0 && math.Abs(v.cost) < least && v.x != 0 && v.column >= 0 {
				least = math.Abs(v.cost)
			}
		}
		return least
	})
	return share * slices.Min(append(parts, math.Inf(1)))
}

// offersOutside lists those of the other columns, whose costs count with a weight.
func (s *simplex) offersOutside(weight float64) [][]offer {
	y, lists := &s.duals, make([][]offer, len(s.form.Blocks)+1)
	s.Runner.Run(len(lists), func(_, k int) {
		c, x := s.columns(k)
		var b *form.Block
		if k < len(s.form.Blocks) {
			b = &s.form.Blocks[k]
		}
		node := y.node[s.first[k]:]
		var offers []offer
		for j, cost := range c.Cost {
			var from, to float64
			if b != nil {
				from, to = node[b.Tail[j]], node[b.Head[j]]
			}
			if toll := y.tolls.Of(c.Link[j]); weight*cost-toll < from-to && x[j] == 0 && c.Upper[j] > 0 {
				if d, doubt := reduced(weight*cost, toll, from, to); d < -doubt {
					offers = append(offers, offer{-1, int32(k), int32(j), -d, d})
				}
			}
		}
		lists[k] = offers
	})
	s.work += s.pass
	return lists
}

// try steps along each offer that still holds, and reports whether any did. It stops
// once it has wasted as much work as new offers would cost, or a part of that since the
// last step: when the best were rounding error or out of date, so are the rest. A repair's
// gate may leave some offers out.
func (s *simplex) try(offers []offer, cost objective, gate *gate) (moved bool) {
	s.work += 150 * len(offers)
	order, wasted, lately := byRank(offers, gate), 0, 0
	if s.standstill > 2*len(s.vars) { // the pivots may be going round cycles
		order = shuffled(offers, gate, s.steps)
	}
	for o := range order {
		if s.err() != nil || moved && lately > s.pass || wasted > 4*s.pass && (moved || gate == nil && wasted > 100*leastPass) {
			break
		}
		if o.variable < 0 {
			o.variable = s.add(variable{})
			s.takeIn(&s.vars[o.variable], int(o.block), int(o.column), false)
		}
		before, d := s.spent(), s.aim(o.variable)
		v, way := s.vars[o.variable], s.downhill(d, cost)
		if way == 0 || v.x == v.bound(way) || !s.step(d, way, v.bound(way)) {
			wasted, lately = wasted+s.spent()-before, lately+s.spent()-before
		} else if moved, lately = true, 0; gate != nil {
			gate.passed(o)
		}
	}
	return moved
}

// optimise goes downhill, first among the variables that are taken in. It reports
// whether it has come to the end for the other columns too.
func (s *simplex) optimise() (proven bool) {
	finest := s.finestCost()
	for limit := math.MaxInt; s.err() == nil && s.spent() <= limit; {
		s.solveDuals(trueCost, true)
		offers := s.offersInside(trueCost, finest)
		if limit == math.MaxInt {
			if s.try(chunk.Concat(s.Runner, offers), trueCost, nil) {
				continue
			}
			offers, limit = nil, s.spent()+(s.limit-s.spent())/2
			if !s.Prove {
				limit = min(limit, s.spent()+proofPasses*(s.pass+leastPass))
			}
		}
		offers = append(offers, s.offersOutside(1)...)
		if !s.try(chunk.Concat(s.Runner, offers), trueCost, nil) {
			return true
		}
	}
	return false
}
