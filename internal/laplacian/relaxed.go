package laplacian

import (
	"slices"

	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/internal/kernel/shape"
	"github.com/braid/braid/internal/triangle"
)

// Relaxed is the factor of a single Laplacian, as an Elimination of width 1 gives it,
// stored in relaxed supernodes of up to Lanes columns. A vector runs across a supernode's
// columns, which is several times as fast once the columns have tens of entries.
type Relaxed struct {
	f                shape.Relaxed
	graph            shape.Graph
	position         []int32   // of each edge in the entries
	degree, gathered []float64 // each node's weighted degree, without and with what thin columns passed on
}

// NewRelaxed allocates the factor of g, whose pattern is as for NewElimination. It
// keeps g's slices, which must not change. It returns nil if the factor is too large.
func NewRelaxed(start, row []int32, g shape.Graph) *Relaxed {
	plan := triangle.Pattern{Start: start, Row: row}.Relax()
	if plan == nil {
		return nil
	}
	nodes, supernodes := len(plan.Home), len(plan.Width)
	cells := func(n int) []float64 { return make([]float64, n*Lanes) }
	s := &Relaxed{graph: g, position: positions(nil, g, plan.Floats(), plan.Position),
		degree: make([]float64, nodes), gathered: make([]float64, nodes)}
	s.f = shape.Relaxed{Supernodes: plan, Entries: cells(plan.Floats()/Lanes + 2), Pivots: cells(supernodes), Inverses: cells(supernodes),
		ThinInverses: make([]float64, len(plan.Thin)), Work: cells(plan.Slots), Passed: cells(plan.Slots), Held: cells(supernodes)}
	return s
}

// Factor is Elimination.Factor.
func (s *Relaxed) Factor(weight []float64) {
	clear(s.f.Entries)
	clear(s.degree)
	kernel.ForWidth(1).Assemble(s.graph, s.f.Entries, s.degree, s.position, weight)
	copy(s.gathered, s.degree)
	s.eliminateThin()
	for supernode := range s.f.Width {
		kernel.Active.UpdateSupernode(&s.f, supernode)
		s.eliminateWithin(supernode)
		kernel.Active.FinishSupernode(&s.f, supernode)
	}
}

// pivot returns a node's pivot and its inverse, given the sum of the weights that remain
// there, and its degree with all that was passed to it.
func (s *Relaxed) pivot(node int32, sum, degree float64) (pivot, inverse float64) {
	if !(sum > 0) {
		sum += shape.Anchor * s.degree[node]
	}
	pivot = sum + shape.Leak*degree
	if pivot > 0 {
		inverse = 1 / pivot
	}
	return pivot, inverse
}

// eliminateThin factors the thin columns, right-looking.
func (s *Relaxed) eliminateThin() {
	f := &s.f
	thin, pairs := f.Entries[len(f.Row)*Lanes:], f.Pairs
	for k, j := range f.Thin {
		rows := f.ThinRow[f.ThinStart[k]:f.ThinStart[k+1]]
		column, degree, sum := thin[f.ThinStart[k]:][:len(rows)], s.gathered[j], 0.0
		for _, w := range column {
			sum += w
		}
		_, inverse := s.pivot(j, sum, degree)
		f.ThinInverses[k] = inverse
		for p, i := range rows {
			share, later := column[p]*inverse, column[p+1:]
			for q, at := range pairs[:len(later)] {
				f.Entries[at] += share * later[q]
			}
			column[p], pairs = share, pairs[len(later):]
			s.gathered[i] += share * degree
		}
	}
}

// eliminateWithin factors a supernode's diagonal block. The pivots need only the sums of
// the rows below it. It sets Square to (I − L)⁻ᵀD⁻¹, by which FinishSupernode then
// multiplies each of those rows.
func (s *Relaxed) eliminateWithin(supernode int) {
	f := &s.f
	nodes := f.Row[f.Start[supernode]:][:f.Width[supernode]]
	own := f.Entries[int(f.Start[supernode])*Lanes:][:len(nodes)*Lanes]
	pivots, inverses := (*[Lanes]float64)(f.Pivots[supernode*Lanes:]), (*[Lanes]float64)(f.Inverses[supernode*Lanes:])
	var weights, passes [Lanes][Lanes]float64 // by column and row; passes is (I − L)⁻¹
	for i, node := range nodes {
		for c, w := range own[i*Lanes:][:i] {
			weights[c][i] = w
		}
		passes[i][i] = 1
		f.Degrees[i] += s.gathered[node]
	}
	clear(f.Degrees[len(nodes):])
	for c, node := range nodes {
		column, sum := weights[c][:len(nodes)], f.Sums[c]
		for _, w := range column[c+1:] {
			sum += w
		}
		pivots[c], inverses[c] = s.pivot(node, sum, f.Degrees[c])
		for i := c + 1; i < len(column); i++ {
			share := column[i] * inverses[c]
			for below := i + 1; below < len(column); below++ {
				weights[i][below] += share * column[below]
			}
			for k := range passes[:c+1] {
				passes[k][i] += share * passes[k][c]
			}
			f.Sums[i] += share * f.Sums[c]
			f.Degrees[i] += share * f.Degrees[c]
		}
	}
	for k := range passes {
		if k < len(nodes) {
			*(*[Lanes]float64)(own[k*Lanes:]) = passes[k]
		}
		for c, inverse := range inverses {
			f.Square[k*Lanes+c] = passes[k][c] * inverse
		}
	}
}

// Solve is Elimination.Solve.
func (s *Relaxed) Solve(values []float64) {
	f := &s.f
	rows, start := f.ThinRow, f.ThinStart[:len(f.Thin)+1]
	thin, inverses := f.Entries[len(f.Row)*Lanes:][:len(rows)], f.ThinInverses[:len(f.Thin)]
	p := 0
	for k, j := range f.Thin {
		for v, end := values[j], int(start[k+1]); p < end; p++ {
			values[rows[p]] += thin[p] * v
		}
	}
	kernel.Active.ForwardSupernodes(f, values)
	kernel.Active.BackwardSupernodes(f, values)
	for k := len(f.Thin) - 1; k >= 0; k-- {
		v := &values[f.Thin[k]]
		sum := *v * inverses[k]
		for first := int(start[k]); p > first; {
			p--
			sum += thin[p] * values[rows[p]]
		}
		*v = sum
	}
}

// SolvePanel is Solve for Panel right-hand sides, stored side by side. panel has a row
// for each node and Lanes more, all finite. It reads the balances of the loaded nodes,
// takes the others to be 0, and sets the potentials of the wanted ones. Each of these
// two sets holds its nodes' ancestors in the elimination tree, and the second holds the
// first. Calls on different panels may run at the same time.
func (s *Relaxed) SolvePanel(panel []float64, loaded, wanted []bool) {
	f := &s.f
	row := func(i int32) *[Panel]float64 { return (*[Panel]float64)(panel[int(i)*Panel:]) }
	held := panel[len(f.Home)*Panel:][:Lanes*Panel]
	kernel.Active.ForwardThin(f, panel, loaded)
	for supernode := range f.Width {
		own, below, within, beyond := s.parts(supernode)
		if !anyOf(loaded, own) {
			continue
		}
		for _, i := range own {
			if !loaded[i] {
				*row(i) = [Panel]float64{}
			}
		}
		clear(held)
		kernel.Active.PullPanel(held, panel, within, own, len(own))
		kernel.Active.PushPanel(panel, held, beyond, below, len(own))
		for k, i := range own {
			kernel.Active.ScalePanelRow(row(i)[:], held[k*Panel:], f.Inverses[supernode*Lanes+k])
		}
	}
	for supernode := len(f.Width) - 1; supernode >= 0; supernode-- {
		own, below, within, beyond := s.parts(supernode)
		if !anyOf(wanted, own) {
			continue
		}
		clear(held)
		for k, i := range own {
			if loaded[i] {
				*(*[Panel]float64)(held[k*Panel:]) = *row(i)
			}
			*row(i) = [Panel]float64{}
		}
		kernel.Active.PullPanel(held, panel, beyond, below, len(own))
		kernel.Active.PushPanel(panel, held, within, own, len(own))
	}
	kernel.Active.BackwardThin(f, panel, loaded, wanted)
}

// parts returns a supernode's own rows and those below, and the cells from each on.
func (s *Relaxed) parts(supernode int) (own, below []int32, within, beyond []float64) {
	f := &s.f
	first, middle, end := int(f.Start[supernode]), int(f.Start[supernode]+f.Width[supernode]), int(f.Start[supernode+1])
	return f.Row[first:middle], f.Row[middle:end], f.Entries[first*Lanes:], f.Entries[middle*Lanes:]
}

func anyOf(set []bool, nodes []int32) bool {
	return slices.ContainsFunc(nodes, func(i int32) bool { return set[i] })
}
