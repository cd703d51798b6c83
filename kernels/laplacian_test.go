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

func TestLaplacianByColumns(t *testing.T) {
	eachVariant(t, func(t trial) {
		for n := 1; n < 120; n += 1 + n/10 {
			for _, degree := range []int{1, 3, 9} {
				t.byColumns(n, t.graph(n, degree*n, 1))
				t.byColumns(n, t.graph(n, degree*n, Lanes))
			}
		}
	})
}

func (t trial) byColumns(n int, g Graph) {
	width := g.Width
	weight, b := t.sparsePositive(len(g.Tail)*width), t.vector(n*width)
	_, start, row := filled(n, g, lane(weight, width, 0))
	position := slices.Repeat([]int32{int32(len(row))}, len(g.Tail))
	for a := range position {
		j, i := min(g.Tail[a], g.Head[a]), max(g.Tail[a], g.Head[a])
		if i == j { // the twin leaves loops out of the degrees
			clear(weight[a*width:][:width])
			continue
		}
		position[a] = start[j] + int32(slices.Index(row[start[j]:], i))
	}
	e := NewElimination(start, row).Clone(width)
	entries, pivots, y := t.vector((len(row)+1)*width), t.vector(len(b)), slices.Clone(b)
	e.Factor(entries, pivots, t.vector(len(b)), g, position, weight)
	e.Solve(entries, pivots, y)
	for l := range width {
		dense, _, _ := filled(n, g, lane(weight, width, l))
		inverse := plainFactor(dense)
		t.same("Factor", lane(pivots, width, l), inverse)
		solve := func(d []float64) { plainSolve(dense, inverse, d) }
		t.both("Solve", lane(b, width, l), func(d []float64) { copy(d, lane(y, width, l)) }, solve)
		if width == 1 {
			t.panel(start, row, g, entries, pivots, solve)
		}
	}
}

func (t trial) panel(start, row []int32, g Graph, entries, pivots []float64, solve func([]float64)) {
	b, path := t.vector(len(pivots)*Panel), make([]int32, len(pivots))
	for j := range path {
		path[j] = int32(j)
	}
	y, weight, drops := slices.Clone(b), t.vector(len(g.Tail)), make([]float64, len(g.Tail)*Panel)
	SolvePanel(start, row, entries, pivots, y, path)
	PanelDrops(drops, y, g.Tail, g.Head, weight)
	for c := range Panel {
		column := lane(y, Panel, c)
		t.both("SolvePanel", lane(b, Panel, c), func(d []float64) { copy(d, column) }, solve)
		t.both("PanelDrops", lane(drops, Panel, c), func([]float64) {}, func(d []float64) {
			each(d, func(a int) float64 { return weight[a] * (column[g.Tail[a]] - column[g.Head[a]]) })
		})
	}
}

func TestLaplacianInRelaxedSupernodes(t *testing.T) {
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
