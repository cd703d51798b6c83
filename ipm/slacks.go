package ipm

import "math"

// A row with a slack need not be solved for closely: the slack absorbs the error before
// the next iteration.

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

func slacksOf(system SlackSystem) (s slacks) {
	s.rows, s.cols, s.entries = system.SlackColumns()
	return s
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

// widenBySlacks raises the sizes of the rows whose slacks can absorb more error.
func (s *Solver) widenBySlacks() {
	share := slackError / s.relative()
	for k := range s.slacks.all {
		s.size[k.row] = max(s.size[k.row], share*s.leeway(k))
	}
}

// resetSlacks moves each small primal residual into its row's slack.
func (s *Solver) resetSlacks() {
	for k := range s.slacks.all {
		if r := s.primal[k.row]; math.Abs(r) < slackReset*s.leeway(k) {
			s.point.X[k.col] += r / k.entry
			s.primal[k.row] = 0
			if finite(s.problem.upper(int(k.col))) {
				s.room[k.col] -= r / k.entry
			}
		}
	}
}

// resetDuals moves each small dual residual into z or w, the slacks of its equation. A system
// that repairs Δx after it has found Δy leaves such residuals, and further steps do not remove them.
func (s *Solver) resetDuals(c *piece) {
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
