package kernels

import (
	"math"
	"slices"
	"testing"
)

// filled returns the weights of a graph's edges below the diagonal, and the pattern of its factor.
func filled(nodes int, g Graph, weight []float64) (dense [][]float64, start, row []int32) {
	joined := make([][]bool, nodes)
	for i := range joined {
		joined[i], dense = make([]bool, nodes), append(dense, make([]float64, nodes))
	}
	for a, w := range weight {
		if j, i := min(g.Tail[a], g.Head[a]), max(g.Tail[a], g.Head[a]); i != j {
			joined[j][i], dense[i][j] = true, dense[i][j]+w
		}
	}
	start = []int32{0}
	for j := range nodes {
		parent := slices.Index(joined[j], true)
		for i, in := range joined[j] {
			if in {
				row, joined[parent][i] = append(row, int32(i)), i != parent
			}
		}
		start = append(start, int32(len(row)))
	}
	return dense, start, row
}

// withAncestors marks a few random nodes besides those that are marked, and all their ancestors.
func (t trial) withAncestors(marked []bool, start, row []int32) []bool {
	for j := range marked {
		if marked[j] = marked[j] || t.IntN(10) == 0; marked[j] && start[j] < start[j+1] {
			marked[row[start[j]]] = true
		}
	}
	return marked
}

func TestSheaves(t *testing.T) {
	eachVariant(t, func(t trial) {
		for n := 1; n < 120; n += 1 + n/10 {
			for _, degree := range []int{1, 3, 9} {
				g := t.graph(n, degree*n, 1)
				weight := t.sparsePositive(len(g.Tail))
				for a := range weight {
					if g.Tail[a] == g.Head[a] { // the twin leaves loops out of the degrees
						weight[a] = 0
					}
				}
				dense, start, row := filled(n, g, weight)
				inverse := plainFactor(dense)
				solve := func(b []float64) { plainSolve(dense, inverse, b) }
				s := NewSheafFactor(start, row, g)
				s.Factor(slices.Repeat([]float64{math.NaN()}, len(weight))) // this must leave no trace
				s.Solve(t.vector(n))
				s.Factor(weight)
				t.both("Solve", t.vector(n), s.Solve, solve)

				loaded := t.withAncestors(make([]bool, n), start, row)
				wanted := t.withAncestors(slices.Clone(loaded), start, row)
				before := t.vector((n + Lanes) * Panel)
				after := slices.Clone(before)
				s.SolvePanel(after, loaded, wanted)
				for k := range Panel {
					got, want := keep(lane(after, Panel, k), wanted), keep(lane(before, Panel, k), loaded)
					solve(want)
					t.same("SolvePanel", got, keep(want, wanted))
				}
			}
		}
	})
}

// keep returns a value for each mark: that of x, or 0 where there is none.
func keep(x []float64, marked []bool) []float64 {
	for i, in := range marked {
		if !in {
			x[i] = 0
		}
	}
	return x[:len(marked)]
}
