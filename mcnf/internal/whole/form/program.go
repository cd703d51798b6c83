package form

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/whole/detect"
	"github.com/braid/braid/sparse"
)

// RemoteBound is the size beyond which a variable is not shifted to its bound, since
// adding the bound back would cost the variable's last digits.
const RemoteBound = 1e6

// programMapping ties a form to a linear program. An inequality's activity is a variable
// too, numbered after the columns by its row. Each variable is a constant plus or minus
// one nonnegative part. A free variable is split into a positive and a negative part.
type programMapping struct {
	lp     *model.LP
	form   *Form
	runner sparse.Runner
	block  []int32   // each row's, or -1
	index  []int32   // each row's node, or its number among the linking rows
	factor []float64 // what a network row was multiplied by
	rows   [][]int32 // by block; a last node beyond them is the ground
	parts  [][]part  // by block and arc; the last list is for the loose columns

	// A row's activity is not shifted to an upper bound over remoteRow. The bound stays a
	// bound, which the loop can take as absent, and does not swamp the right-hand sides.
	remoteRow float64
}

// A part is a column of the form, and stands for sign times its value in a variable.
type part struct {
	variable int32
	sign     int8
	split    bool // the variable has another part
}

// FromProgram returns the form of a valid linear program, with the networks that it finds there as blocks.
func FromProgram(ctx context.Context, lp *model.LP, runner sparse.Runner) (*Form, Mapping, error) {
	m := &programMapping{lp: lp, form: new(Form), runner: runner}
	var blocks int
	m.block, m.factor, blocks = detect.Blocks(ctx, lp, runner)
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	m.remoteRow = remoteRow(lp, blocks)
	m.numberRows(blocks)
	m.build()
	m.matchBlocks(ctx)
	return m.form, m, ctx.Err()
}

// remoteRow returns programMapping.remoteRow for a program with so many blocks.
func remoteRow(lp *model.LP, blocks int) float64 {
	if blocks > 0 {
		return math.MaxFloat64
	}
	return RemoteBound * max(1, smallestBound(lp))
}

// smallestBound returns the least magnitude of a bound that is finite and not 0.
func smallestBound(lp *model.LP) float64 {
	smallest := math.MaxFloat64 / RemoteBound / 2
	for _, bounds := range [][]float64{lp.RowLower, lp.RowUpper, lp.Lower, lp.Upper} {
		for _, bound := range bounds {
			if bound != 0 {
				smallest = min(smallest, math.Abs(bound))
			}
		}
	}
	return smallest
}

// LinkingRows returns the rows of a program that are in no block.
func LinkingRows(lp *model.LP) (rows []int) {
	block, _, _ := detect.Blocks(context.Background(), lp, sparse.NewRunner(1))
	for i, k := range block {
		if k < 0 {
			rows = append(rows, i)
		}
	}
	return rows
}

// matchBlocks labels the nodes, and reverses each block whose rows were all reflected.
func (m *programMapping) matchBlocks(ctx context.Context) {
	f := m.form
	graphs := make([]ipm.Block, len(f.Blocks))
	for k := range f.Blocks {
		b := &f.Blocks[k]
		b.Label = make([]int32, len(b.Supply))
		graphs[k] = b.Graph()
	}
	for k, reversed := range detect.Match(ctx, graphs, f.Links.Cols, m.runner) {
		if !reversed {
			continue
		}
		b := &f.Blocks[k]
		b.Tail, b.Head = b.Head, b.Tail
		for v := range b.Supply {
			b.Supply[v] = -b.Supply[v]
		}
		for _, i := range m.rows[k] {
			m.factor[i] = -m.factor[i]
		}
	}
}

// numberRows puts blocks of a like size together, and numbers the rows in each.
func (m *programMapping) numberRows(blocks int) {
	size, order, linking := make([]uint, blocks), make([]int32, blocks), len(m.block)
	for _, k := range m.block {
		if k >= 0 {
			size[k]++
			order[k] = k
			linking--
		}
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(bits.Len(size[b]), bits.Len(size[a])) })
	renamed := make([]int32, blocks)
	m.rows, m.index, m.form.RHS = make([][]int32, blocks), make([]int32, len(m.block)), make([]float64, 0, linking)
	for k, old := range order {
		renamed[old], m.rows[k] = int32(k), make([]int32, 0, size[old])
	}
	for i, k := range m.block {
		if k < 0 {
			m.index[i] = int32(len(m.form.RHS))
			m.form.RHS = append(m.form.RHS, m.rhs(int32(i)))
			continue
		}
		k = renamed[k]
		m.block[i] = k
		m.index[i] = int32(len(m.rows[k]))
		m.rows[k] = append(m.rows[k], int32(i))
	}
}

func (m *programMapping) rhs(i int32) float64 {
	if m.lp.RowLower[i] == m.lp.RowUpper[i] {
		return m.lp.RowLower[i]
	}
	return 0
}

var minusOne = []float64{-1}

// entries returns a variable's column; row is room for an activity's one entry.
func (m *programMapping) entries(j int32, row *[1]int32) ([]int32, []float64) {
	if int(j) < m.lp.A.Cols {
		return m.lp.A.Col(int(j))
	}
	row[0] = j - int32(m.lp.A.Cols)
	return row[:], minusOne
}

func (m *programMapping) cost(j int32) float64 {
	if int(j) < m.lp.A.Cols {
		return m.lp.Sense() * m.lp.Cost[j]
	}
	return 0
}

// origin returns a variable's constant, and how far it may go up and down from
// there; -1 means that it has no part that way.
func (m *programMapping) origin(j int32) (constant, up, down float64) {
	var lower, upper float64
	if i := int(j) - m.lp.A.Cols; i >= 0 {
		lower, upper = m.lp.RowLower[i], m.lp.RowUpper[i]
	} else {
		lower, upper = m.lp.Lower[j], m.lp.Upper[j]
	}
	switch {
	case lower >= -RemoteBound:
		return lower, upper - lower, -1
	case upper <= RemoteBound || math.IsInf(lower, -1) && int(j) >= m.lp.A.Cols && upper <= m.remoteRow:
		return upper, -1, upper - lower
	}
	return 0, upper, -lower
}

// scale is the factor between a variable and its arc, which is not 1 only for the
// activity of a scaled network row.
func (m *programMapping) scale(j int32) float64 {
	if i := int(j) - m.lp.A.Cols; i >= 0 && m.block[i] >= 0 {
		return math.Abs(m.factor[i])
	}
	return 1
}

func (m *programMapping) Lift(v *Values, kind Kind) *model.Point {
	lp := m.lp
	p := &model.Point{Values: make([]float64, lp.A.Cols), Duals: make([]float64, lp.A.Rows)}
	sense := lp.Sense()
	if kind == Certificate {
		sense = 1
	}
	m.runner.Run(len(m.parts), func(_, k int) {
		x := v.Primal(k)
		for a, part := range m.parts[k] {
			if j := part.variable; int(j) < lp.A.Cols && kind != Certificate {
				p.Values[j] += float64(part.sign) * x[a]
				if kind != Ray && !part.split {
					constant, _, _ := m.origin(j)
					p.Values[j] += constant
				}
			}
		}
	})
	chunk.Each(m.runner, len(m.block), func(from, to int) {
		for i := from; i < to; i++ {
			p.Duals[i] = m.dual(v, i, sense)
		}
	})
	return p
}

func (m *programMapping) dual(v *Values, row int, sense float64) float64 {
	k := m.block[row]
	if k < 0 {
		return sense*v.Dual[m.index[row]] + 0 // never −0
	}
	y := v.Potential[k][m.index[row]]
	if ground := len(m.rows[k]); ground < len(m.form.Blocks[k].Supply) {
		y -= v.Potential[k][ground]
	}
	return sense * m.factor[row] * y
}

func (m *programMapping) Lower(p *model.Point) *Values {
	lp, v := m.lp, m.form.NewValues()
	all := append(slices.Clone(p.Values), make([]float64, lp.A.Rows)...)
	lp.A.MulVecTo(all[lp.A.Cols:], p.Values)
	for k, parts := range m.parts {
		x := v.Primal(k)
		for a, part := range parts {
			constant, _, _ := m.origin(part.variable)
			x[a] = max(0, float64(part.sign)*m.scale(part.variable)*(all[part.variable]-constant))
		}
	}
	for i, k := range m.block {
		if y := lp.Sense() * p.Duals[i]; k < 0 {
			v.Dual[m.index[i]] = y
		} else {
			v.Potential[k][m.index[i]] = y / m.factor[i]
		}
	}
	return v
}
