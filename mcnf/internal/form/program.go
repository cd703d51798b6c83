package form

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// remote is the size beyond which a bound is not used as a variable's origin,
// since adding it back would cost the variable's last digits.
const remote = 1e6

// programMapping ties a form to a linear program. An inequality's activity is a
// variable too, numbered after the columns by its row. Each variable is a constant
// plus the signed sum of one piece or, if it is free, of two.
type programMapping struct {
	lp     *model.LP
	form   *Form
	runner sparse.Runner
	block  []int32   // each row's, or -1
	index  []int32   // each row's node, or its number among the linking rows
	factor []float64 // what a network row was multiplied by
	rows   [][]int32 // by block; a last node beyond them is the ground
	pieces [][]piece // by block and arc; the last list is for the loose columns
}

type piece struct {
	variable int32
	sign     int8
	split    bool
}

// NewContext is New, but stops with the context's error once that ends.
func NewContext(ctx context.Context, p *model.Problem, tolerance float64, runner sparse.Runner) (*Form, Mapping, error) {
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	if p.LP != nil {
		return fromProgramContext(ctx, p.LP, runner)
	}
	f, m := New(p, tolerance, runner)
	return f, m, ctx.Err()
}

func fromProgram(lp *model.LP, runner sparse.Runner) (*Form, Mapping) {
	f, m, _ := fromProgramContext(context.Background(), lp, runner)
	return f, m
}

func fromProgramContext(ctx context.Context, lp *model.LP, runner sparse.Runner) (*Form, Mapping, error) {
	m := &programMapping{lp: lp, form: new(Form), runner: runner}
	var blocks int
	if m.block, m.factor, blocks = detect(ctx, lp); ctx.Err() != nil {
		return nil, nil, ctx.Err()
	}
	m.numberRows(blocks)
	f, table := m.form, NewLinkTable(len(m.form.RHS))
	variables, link := m.dealVariables(table)
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}

	f.Blocks, m.pieces = make([]Block, blocks), make([][]piece, blocks+1)
	runner.Run(blocks, func(_, k int) { m.buildBlock(k, variables[k], link) })
	for _, j := range variables[blocks] {
		m.eachPiece(j, func(p piece, upper float64) {
			m.pieces[blocks] = append(m.pieces[blocks], p)
			f.Loose.Add(link[j][(1-p.sign)/2], float64(p.sign)*m.cost(j), upper)
		})
	}
	f.Links = table.Links
	for k, flipped := range match(ctx, f.Blocks, f.Links.Cols, runner) {
		if flipped {
			for _, i := range m.rows[k] {
				m.factor[i] = -m.factor[i]
			}
		}
	}
	return f, m, ctx.Err()
}

// numberRows puts blocks of a like size together, and numbers the rows in each.
func (m *programMapping) numberRows(blocks int) {
	size, order := make([]uint, blocks), make([]int32, blocks)
	for _, k := range m.block {
		if k >= 0 {
			size[k]++
			order[k] = k
		}
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(bits.Len(size[b]), bits.Len(size[a])) })
	renamed := make([]int32, blocks)
	m.rows, m.index = make([][]int32, blocks), make([]int32, len(m.block))
	for k, old := range order {
		renamed[old], m.rows[k] = int32(k), make([]int32, 0, size[old])
	}
	for i, k := range m.block {
		if k < 0 {
			m.index[i], m.form.RHS = int32(len(m.form.RHS)), append(m.form.RHS, m.rhs(int32(i)))
			continue
		}
		k = renamed[k]
		m.block[i], m.index[i], m.rows[k] = k, int32(len(m.rows[k])), append(m.rows[k], int32(i))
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
// there; -1 means that it has no piece that way.
func (m *programMapping) origin(j int32) (constant, up, down float64) {
	var lower, upper float64
	if i := int(j) - m.lp.A.Cols; i >= 0 {
		lower, upper = m.lp.RowLower[i], m.lp.RowUpper[i]
	} else {
		lower, upper = m.lp.Lower[j], m.lp.Upper[j]
	}
	switch {
	case lower >= -remote:
		return lower, upper - lower, -1
	case upper <= remote || math.IsInf(lower, -1) && int(j) >= m.lp.A.Cols && !math.IsInf(upper, 1):
		return upper, -1, upper - lower
	}
	return 0, upper, -lower
}

func (m *programMapping) eachPiece(j int32, visit func(p piece, upper float64)) {
	_, up, down := m.origin(j)
	if up >= 0 {
		visit(piece{j, 1, down >= 0}, up)
	}
	if down >= 0 {
		visit(piece{j, -1, up >= 0}, down)
	}
}

// dealVariables lists each block's variables and then the loose ones, finds the
// links of their rising and falling pieces, and moves their constants out of the
// linking rows and the objective.
func (m *programMapping) dealVariables(table *LinkTable) (variables [][]int32, link [][2]int32) {
	lp, f := m.lp, m.form
	variables, link = make([][]int32, len(m.rows)+1), make([][2]int32, lp.A.Cols+lp.A.Rows)
	f.Offset = lp.Sense() * lp.Offset
	var row [1]int32
	var rows []int32
	var values []float64
	for j := range int32(len(link)) {
		if i := int(j) - lp.A.Cols; i >= 0 && lp.RowLower[i] == lp.RowUpper[i] {
			continue
		}
		k := int32(len(m.rows))
		rows, values = rows[:0], values[:0]
		index, entries := m.entries(j, &row)
		for p, i := range index {
			if m.block[i] >= 0 {
				k = m.block[i]
			} else {
				rows, values = append(rows, m.index[i]), append(values, entries[p])
			}
		}
		variables[k] = append(variables[k], j)
		constant, up, down := m.origin(j)
		f.Offset += constant * m.cost(j)
		if up >= 0 {
			link[j][0] = table.Find(rows, values)
		}
		for p, i := range rows {
			f.RHS[i], values[p] = Add(f.RHS[i], -constant*values[p]), -values[p]
		}
		if down >= 0 {
			link[j][1] = table.Find(rows, values)
		}
	}
	return variables, link
}

func (m *programMapping) buildBlock(k int, variables []int32, link [][2]int32) {
	b, ground := NewBlock(len(variables)), int32(len(m.rows[k]))
	b.Supply, m.pieces[k] = make([]float64, ground+1), make([]piece, 0, len(variables))
	for v, i := range m.rows[k] {
		b.Supply[v] = m.factor[i] * m.rhs(i)
		b.Supply[ground] -= b.Supply[v]
	}
	grounded := false
	var row [1]int32
	for _, j := range variables {
		ends := [2]int32{ground, ground} // tail and head
		rows, values := m.entries(j, &row)
		for p, i := range rows {
			if m.block[i] >= 0 {
				ends[math.Float64bits(m.factor[i]*values[p])>>63] = m.index[i]
			}
		}
		grounded = grounded || ends[0] == ground || ends[1] == ground
		scale := m.scale(j)
		constant, _, _ := m.origin(j)
		b.Send(ends[0], ends[1], scale*constant)
		m.eachPiece(j, func(p piece, upper float64) {
			side := (1 - p.sign) / 2
			m.pieces[k] = append(m.pieces[k], p)
			b.AddArc(ends[side], ends[1-side], link[j][side], float64(p.sign)*m.cost(j), scale*upper)
		})
	}
	if !grounded {
		b.Supply = b.Supply[:ground]
	}
	m.form.Blocks[k] = b
}

// scale is the factor between a variable and its arc, which is not 1 only for the
// activity of a scaled network row.
func (m *programMapping) scale(j int32) float64 {
	if i := int(j) - m.lp.A.Cols; i >= 0 && m.block[i] >= 0 {
		return math.Abs(m.factor[i])
	}
	return 1
}

// valuesOf returns the values of the k-th list of pieces.
func (m *programMapping) valuesOf(v *Values, k int) []float64 {
	if k < len(m.rows) {
		return v.Flow[k]
	}
	return v.Loose
}

func (m *programMapping) Lift(v *Values, kind Kind) *model.Point {
	lp := m.lp
	p := &model.Point{Values: make([]float64, lp.A.Cols), Duals: make([]float64, lp.A.Rows)}
	sense := lp.Sense()
	if kind == Certificate {
		sense = 1
	}
	m.runner.Run(len(m.pieces), func(_, k int) {
		x := m.valuesOf(v, k)
		for a, piece := range m.pieces[k] {
			if j := piece.variable; int(j) < lp.A.Cols && kind != Certificate {
				if p.Values[j] += float64(piece.sign) * x[a]; kind != Ray && !piece.split {
					constant, _, _ := m.origin(j)
					p.Values[j] += constant
				}
			}
		}
	})
	for i, k := range m.block {
		if k < 0 {
			p.Duals[i] = sense*v.Dual[m.index[i]] + 0 // never −0
			continue
		}
		y := v.Potential[k][m.index[i]]
		if ground := len(m.rows[k]); ground < len(m.form.Blocks[k].Supply) {
			y -= v.Potential[k][ground]
		}
		p.Duals[i] = sense * m.factor[i] * y
	}
	return p
}

func (m *programMapping) Lower(p *model.Point) *Values {
	lp, v := m.lp, m.form.NewValues()
	all := append(slices.Clone(p.Values), make([]float64, lp.A.Rows)...)
	lp.A.MulVecTo(all[lp.A.Cols:], p.Values)
	for k, pieces := range m.pieces {
		x := m.valuesOf(v, k)
		for a, piece := range pieces {
			constant, _, _ := m.origin(piece.variable)
			x[a] = max(0, float64(piece.sign)*m.scale(piece.variable)*(all[piece.variable]-constant))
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
