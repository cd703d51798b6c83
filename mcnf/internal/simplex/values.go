package simplex

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/mcnf/internal/simplex/lu"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// An estimate is a sum, and a bound on its rounding error.
type estimate struct{ value, noise float64 }

func (t *estimate) add(value, noise float64) { t.value, t.noise = t.value+value, t.noise+noise }

// recompute sets the basic variables from the others and the data alone, so that no
// error of the start or of the steps is left in them.
func (s *simplex) recompute() {
	if !s.factors.Fresh() {
		s.factor(s.basic)
	}
	for i, converged := 0, false; i < refinements && !converged && s.err() == nil; i++ {
		chunk.Each(s.Runner, len(s.vars), func(from, to int) {
			for j := from; j < to; j++ {
				s.vars[j].noise = s.rounding * math.Abs(s.vars[j].x)
			}
		})
		if len(s.basic) == 0 {
			break
		}
		s.solveForest(false) // snapping would hide the residual from the linking rows
		converged = s.refine()
	}
	s.solveForest(true)
}

// solveForest sets the tree arcs, from the leaves up, so that flow is conserved. A root
// that is left out of balance gets an artificial variable, for phase 1 to drive out.
func (s *simplex) solveForest(snap bool) {
	if s.balance == nil {
		s.balance = scratch.Zeroed[estimate](&s.stack, int(s.ground)+1)
	}
	balance := s.balance
	balance[s.ground] = estimate{}
	send := func(vars []variable) {
		for j := range vars {
			if v := &vars[j]; v.place != inForest && v.x != 0 && v.tail != v.head {
				balance[v.tail].add(-v.x, v.noise)
				balance[v.head].add(v.x, v.noise)
			}
		}
	}
	s.Runner.Run(len(s.form.Blocks), func(_, k int) {
		for v, supply := range s.form.Blocks[k].Supply {
			size := math.Abs(supply)
			if s.Sizes.Supply != nil {
				size = s.Sizes.Supply[k][v]
			}
			balance[s.first[k]+int32(v)] = estimate{supply, s.rounding * size}
		}
		send(s.vars[s.start[k]:s.start[k+1]])
	})
	send(s.vars[s.start[len(s.form.Blocks)+1]:])
	least := s.rounding * s.Sizes.Least
	unbalanced := make([][]int32, len(s.form.Blocks))
	s.Runner.Run(len(s.form.Blocks), func(_, k int) {
		for _, node := range s.leavesFirst(k) {
			b := &balance[node]
			switch p := s.nodes[node].parent; {
			case p == s.ground:
				b.noise *= rootNoise
			case math.Abs(b.value) > b.noise:
				balance[p].add(b.value, b.noise)
			default: // a subtree that balances passes on only the error that it really has
				balance[p].add(b.value, math.Abs(b.value))
			}
			if s.nodes[node].arc < 0 && math.Abs(b.value) > b.noise+least {
				unbalanced[k] = append(unbalanced[k], node)
			}
		}
		s.eachTreeArc(k, func(v *variable, node int32) { v.carry(node, balance[node], least, snap) })
	})
	for k, roots := range unbalanced {
		for _, root := range roots {
			j := s.parentArc(int32(k), root)
			s.vars[j].carry(root, balance[root], least, snap)
		}
	}
	s.work += 2*int(s.ground) + 4*len(s.vars)
}

// carry gives a tree arc the flow that takes a subtree's balance away from its top node.
func (v *variable) carry(node int32, balance estimate, least float64, snap bool) {
	v.x, v.noise = balance.value, balance.noise+least
	if v.tail != node {
		v.x = -v.x
	}
	if snap {
		v.snap()
	}
}

// refine is one step of iterative refinement: it moves the variables of the working basis
// so that the linking rows hold, and estimates their noise. It reports whether the move
// was too small to need another.
func (s *simplex) refine() (converged bool) {
	loads, rows := make([]estimate, s.form.Links.Cols+1), make([]estimate, len(s.form.RHS))
	for j := range s.vars {
		if v := &s.vars[j]; v.x != 0 {
			loads[v.link+1].add(v.x, v.noise*v.noise) // the blocks' errors are independent
		}
	}
	for i, rhs := range s.form.RHS {
		size := math.Abs(rhs)
		if s.Sizes.RHS != nil {
			size = s.Sizes.RHS[i]
		}
		rows[i] = estimate{rhs, s.rounding * (size + s.Sizes.Least)}
	}
	for link, load := range loads[1:] {
		index, values := form.LinkEntries(s.form.Links, int32(link))
		for p, i := range index {
			rows[i].add(-load.value*values[p], (math.Sqrt(load.noise)+s.rounding*math.Abs(load.value))*math.Abs(values[p]))
		}
	}
	b, x := make([]lu.Entry, len(rows)), make([]lu.Entry, 0, len(rows))
	solve := func(value func(estimate) float64) []lu.Entry {
		for i, row := range rows {
			b[i] = lu.Entry{Index: int32(i), Value: value(row)}
		}
		return s.factors.Solve(x, b, 0)
	}
	var moved, largest float64
	converged = true
	for _, j := range s.basic {
		s.vars[j].noise = 0
	}
	for _, e := range solve(func(row estimate) float64 { return row.value }) {
		v := &s.vars[s.basic[e.Index]]
		v.x, v.noise = v.x+e.Value, s.rounding*math.Abs(e.Value)
		moved = max(moved, math.Abs(e.Value))
		converged = converged && !(s.Thorough && math.Abs(e.Value) > refinedShare*math.Abs(v.x))
	}
	for _, j := range s.basic {
		v := &s.vars[j]
		v.noise = s.rounding*math.Abs(v.x) + max(v.noise, s.negligible(Rounding)*moved)
		largest = max(largest, math.Abs(v.x))
	}
	random := rand.NewPCG(1, 2)
	for range noiseProbes {
		for _, e := range solve(func(row estimate) float64 { return row.noise * float64(int64(random.Uint64())) / (1 << 63) }) {
			v := &s.vars[s.basic[e.Index]]
			v.noise = max(v.noise, math.Abs(e.Value))
		}
	}
	for _, j := range s.basic {
		s.vars[j].snap()
	}
	s.work += 2*len(s.vars) + 20*len(rows)
	return converged && moved <= refinedShare*largest
}

// snap moves x onto a bound, a whole number or a short decimal, if one is within its noise.
func (v *variable) snap() {
	switch {
	case math.Abs(v.x-v.lower) <= v.noise:
		v.x = v.lower
	case math.Abs(v.x-v.upper) <= v.noise:
		v.x = v.upper
	case math.Abs(v.x-math.RoundToEven(v.x)) <= v.noise/4:
		v.x = math.RoundToEven(v.x)
	default:
		// Each variable snaps by itself, so this move also bounds the harm to its rows.
		harmless := min(v.noise/4, 2*Rounding*(math.Abs(v.x)+100))
		if short := decimal(v.x, decimalMargin*v.noise); math.Abs(short-v.x) <= harmless {
			v.x = short
		}
	}
}

// decimal rounds x to the decimal places whose unit is a little above the given one,
// but never more coarsely than to a whole number.
func decimal(x, unit float64) float64 {
	const exactPowers = 22 // of ten, in a float64
	places := int(float64(1022-int(math.Float64bits(unit)>>52)) * math.Ln2 / math.Ln10)
	if places > exactPowers {
		return x
	}
	scale := math.Pow10(max(places, 0))
	return math.Round(x*scale) / scale
}

// roundSuperbasics rounds the superbasic variables to short decimals, so that an even split
// of 10 is 5 and 5, and short data give short flows.
func (s *simplex) roundSuperbasics() {
	for _, j := range s.superbasics() {
		v := &s.vars[j]
		room := min(v.x-v.lower, v.upper-v.x, math.Abs(v.x))
		v.x = decimal(v.x, room*math.Pow10(-superbasicDigits))
	}
}

// feasible reports whether every variable is within its bounds.
func (s *simplex) feasible() bool {
	return !slices.Contains(chunk.Map(s.Runner, len(s.vars), func(from, to int) bool {
		for j := from; j < to; j++ {
			if violationCost(&s.vars[j]) != 0 {
				return false
			}
		}
		return true
	}), false)
}
