package master

import "github.com/braid/braid/internal/buffer"

// A plane is spanned by two moves: the last sweep's, and the whole iteration's before it. On a
// quadratic with no bounds, going to its best point each time is the method of conjugate
// gradients, with the sweep as the preconditioner.
type plane struct {
	before, earlier []float64 // by cycle: its step before the last sweep, and before the one before that
	free            []int32   // the cycles that are at neither bound
	moves           []pair    // by free cycle
	changes         []pair    // by row: what the moves do to its load
	touched         []int32   // the rows that have changes
	seen            []bool    // by row
	line            Direction[float64]
}

// A pair has a number for each of a plane's moves.
type pair struct{ sweep, iteration float64 }

func (a pair) dot(b pair) float64 { return a.sweep*b.sweep + a.iteration*b.iteration }

func (a *pair) add(factor float64, b pair) {
	a.sweep += factor * b.sweep
	a.iteration += factor * b.iteration
}

func (l *plane) reset(cycles, rows int) {
	l.before, l.earlier = buffer.Zeroed(l.before, cycles), buffer.Zeroed(l.earlier, cycles)
	l.changes, l.seen = buffer.Resized(l.changes, rows), buffer.Zeroed(l.seen, rows)
}

// mark notes the steps of the cycles that are about to be swept.
func (l *plane) mark(cycles []Cycle, swept []int32) {
	for _, j := range swept {
		l.earlier[j], l.before[j] = l.before[j], cycles[j].Step
	}
}

// accelerate goes towards the best point of the plane, as that is cut back to the bounds.
func (p *Problem) accelerate() {
	l := &p.plane
	cost := p.span()
	weights := p.newtonStep(cost)
	l.line = Direction[float64]{Cost: cost.dot(weights), Entries: l.line.Entries[:0]}
	for _, row := range l.touched {
		l.changes[row].sweep = l.changes[row].dot(weights)
	}
	for i, j := range l.free {
		c, wanted := &p.Cycles[j], l.moves[i].dot(weights)
		allowed := min(max(wanted, c.Lower-c.Step), c.Upper-c.Step)
		l.moves[i].sweep = allowed
		if allowed != wanted {
			l.line.Cost += c.Cost * (allowed - wanted)
			for _, e := range c.Entries {
				l.changes[e.Row].sweep += float64(e.Size) * (allowed - wanted)
			}
		}
	}
	for _, row := range l.touched {
		l.line.Entries = append(l.line.Entries, Entry[float64]{row, l.changes[row].sweep})
		l.seen[row] = false
	}
	share, _ := l.line.minimise(&p.Rows, 0, 0, 1)
	for i, j := range l.free {
		c := &p.Cycles[j]
		c.Step = min(max(c.Step+share*l.moves[i].sweep, c.Lower), c.Upper)
	}
}

// span finds the two moves on the free cycles, and returns what they cost by themselves.
func (p *Problem) span() (cost pair) {
	l := &p.plane
	l.free, l.moves, l.touched = l.free[:0], l.moves[:0], l.touched[:0]
	for _, j := range p.loose {
		c := &p.Cycles[j]
		if c.Step == c.Lower || c.Step == c.Upper {
			continue
		}
		move := pair{c.Step - l.before[j], l.before[j] - l.earlier[j]}
		l.free, l.moves = append(l.free, j), append(l.moves, move)
		cost.add(c.Cost, move)
		for _, e := range c.Entries {
			if !l.seen[e.Row] {
				l.seen[e.Row], l.changes[e.Row], l.touched = true, pair{}, append(l.touched, e.Row)
			}
			l.changes[e.Row].add(float64(e.Size), move)
		}
	}
	return cost
}

// newtonStep returns the weights of the two moves at the plane's best point, by the rows' tangents.
func (p *Problem) newtonStep(cost pair) pair {
	gradient, upper, lower := cost, pair{}, pair{} // the last two are the rows of the Hessian
	for _, row := range p.plane.touched {
		t, change := &p.tangents[row], p.plane.changes[row]
		gradient.add(t.price, change)
		upper.add(t.slope*change.sweep, change)
		lower.add(t.slope*change.iteration, change)
	}
	diagonal := upper.sweep * lower.iteration
	determinant := diagonal - upper.iteration*lower.sweep
	switch {
	case determinant > dependent*diagonal:
		return pair{(upper.iteration*gradient.iteration - lower.iteration*gradient.sweep) / determinant,
			(lower.sweep*gradient.sweep - upper.sweep*gradient.iteration) / determinant}
	case upper.sweep > 0:
		return pair{sweep: -gradient.sweep / upper.sweep}
	}
	return pair{}
}
