package ipm

import "math"

// A row with a slack need not be solved for closely: the slack takes up the error.
// The solves may leave slackError of its leeway, and any residual under
// slackReset of it is moved into the slack before the next iteration.
const slackError, slackReset = 0.35, 0.5

// Below lateGap, slacks do not count towards the size of x, as long as the other
// variables have leastSquares of its sum of squares.
const lateGap, leastSquares = 1e-5, 1e-3

// A slack is a column with one entry.
type slack struct {
	row, col int32
	entry    float64
}

// slacks lists such columns, as a SlackSystem does.
type slacks struct {
	rows, cols []int32
	entries    []float64
}

func (s *slacks) add(row, col int32, entry float64) {
	s.rows, s.cols, s.entries = append(s.rows, row), append(s.cols, col), append(s.entries, entry)
}

func (s *slacks) all(yield func(slack) bool) {
	for k, row := range s.rows {
		if !yield(slack{row, s.cols[k], s.entries[k]}) {
			return
		}
	}
}

// leeway is how far a slack could move its row before it met a bound.
func (s *Solver) leeway(k slack) float64 {
	return math.Abs(k.entry) * min(s.point.X[k.col], s.problem.upper(int(k.col))-s.point.X[k.col])
}

// typicalX returns the root mean square of x, given its sum of squares. Near the end
// it leaves out the slacks: large ones would excuse errors in the small rows, which
// further iterations would then have to remove.
func (s *Solver) typicalX(squares float64) float64 {
	if s.aim.gap < lateGap {
		least := leastSquares * squares
		for k := range s.slacks.all {
			squares -= s.point.X[k.col] * s.point.X[k.col]
		}
		squares = max(squares, least)
	}
	return math.Sqrt(squares / float64(max(s.pairs, 1)))
}

func (s *Solver) widenBySlacks() {
	share := slackError / s.relative()
	for k := range s.slacks.all {
		s.size[k.row] = max(s.size[k.row], share*s.leeway(k))
	}
}

func (s *Solver) resetSlacks() {
	for k := range s.slacks.all {
		if r := s.primal[k.row]; math.Abs(r) < slackReset*s.leeway(k) {
			s.point.X[k.col] += r / k.entry
			if s.primal[k.row] = 0; s.problem.upper(int(k.col)) <= math.MaxFloat64 {
				s.room[k.col] -= r / k.entry
			}
		}
	}
}

// A repairer is a System that may change Δx after it has found Δy, which leaves a
// dual residual that further steps do not remove.
type repairer interface{ repairs() bool }

// resetDuals moves each small dual residual into z or w, the slacks of its equation.
func (s *Solver) resetDuals(c *chunk) {
	p := s.point
	for j := c.lo; j < c.hi; j++ {
		z, w := p.Z[j], p.W[j]
		r := s.dual[j] - z + w
		if math.Abs(r) >= slackReset*max(z, w) {
			continue
		}
		if z >= w {
			p.Z[j] += r
		} else {
			p.W[j] -= r
		}
	}
}
