package simplex

import (
	"github.com/braid/braid/mcnf/internal/simplex/lu"
)

// violations chooses the leaving variable by dual steepest edge (Forrest and Goldfarb 1992), with
// the norm of a row of the basis inverse taken on the linking rows alone. The first basis's
// weights would cost a solve each, so they start at 0. The updates are exact, so a weight stays
// too low by its first value until its row is chosen, and is then put right.
type violations struct {
	violated []int32 // has every basic variable that is out of bounds
	edges    []edge  // by variable
	solution []lu.Entry
}

type edge struct {
	weight  float64 // the squared norm of the variable's row
	overlap float64 // scratch: that row times the pivot row
	listed  bool    // in violated
}

// length is the squared length of the edge. Its part on the nodes is taken for 1.
func (e *edge) length() float64 { return 1 + max(e.weight, 0) }

func (v *variable) violation() float64 { return max(v.lower-v.x, v.x-v.upper) }

// coverVariables gives an edge to each variable that has been added.
func (d *dualSimplex) coverVariables() {
	d.edges = append(d.edges, make([]edge, len(d.vars)-len(d.edges))...)
}

// watch lists a variable if it is out of bounds.
func (d *dualSimplex) watch(j int32) {
	if violationCost(&d.vars[j]) != 0 && !d.edges[j].listed {
		d.edges[j].listed, d.violated = true, append(d.violated, j)
	}
}

// chooseRow returns the variable that is to leave, or -1 if none is out of bounds. It sets its row's duals.
func (d *dualSimplex) chooseRow() int32 {
	for {
		leave := d.steepest()
		if leave < 0 {
			return leave
		}
		d.solveRowDuals(leave)
		e := &d.edges[leave]
		estimate := e.length()
		e.weight = 0
		for _, y := range d.rowDuals {
			e.weight += y.Value * y.Value
		}
		if !(e.length() > weightSurprise*estimate) {
			return leave
		}
	}
}

// steepest returns the variable with the most violation for the length of its edge, or -1.
func (d *dualSimplex) steepest() (leave int32) {
	leave = -1
	best, kept := 0.0, d.violated[:0]
	for _, j := range d.violated {
		v := &d.vars[j]
		if v.place == nonbasic || violationCost(v) == 0 {
			d.edges[j].listed = false
			continue
		}
		kept = append(kept, j)
		if merit := v.violation() * v.violation() / d.edges[j].length(); merit > best {
			leave, best = j, merit
		}
	}
	d.work += 2 * len(d.violated)
	d.violated = kept
	return leave
}

// updateWeights prepares them for a pivot along a direction, in which the leaving variable has
// the given change. side is the cost for which the row's duals were solved.
func (d *dualSimplex) updateWeights(along *direction, leave int32, change, side float64) {
	for _, e := range along.changes {
		d.edges[e.Index].overlap = 0
	}
	d.solution = d.factors.Solve(d.solution[:0], d.rowDuals, Rounding)
	for _, e := range d.solution {
		for _, c := range d.cycles[e.Index] {
			d.edges[c.variable()].overlap += side * e.Value * c.sign()
		}
		d.work += 1 + len(d.cycles[e.Index])
	}
	weight := d.edges[leave].weight
	for _, e := range along.changes {
		edge, ratio := &d.edges[e.Index], e.Value/change
		edge.weight += ratio * (ratio*weight - 2*edge.overlap)
	}
	d.edges[along.variable].weight = weight / (change * change)
}
