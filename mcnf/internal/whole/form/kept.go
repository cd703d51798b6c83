package form

import (
	"context"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// A KeptProgram keeps the blocks and links of the last program that it lowered, which take far
// longer to find than the costs, bounds and supplies. The zero value is ready to use.
type KeptProgram struct {
	mapping *programMapping
	kinds   []variableKind
}

// A variableKind has a bit for each part that a variable has. With the matrix, the kinds decide the structure.
type variableKind uint8

const (
	rises variableKind = 1 << iota
	falls
	fixed // the activity of an equation
)

// Lower is FromProgram. Its result does not depend on what was kept, since the numbers are filled in anew either way.
func (k *KeptProgram) Lower(ctx context.Context, lp *model.LP, runner sparse.Runner) (*Form, Mapping, error) {
	if k.mapping == nil || !sameEntries(k.mapping.lp.A, lp.A) || !slices.Equal(k.kinds, k.mapping.on(lp, runner).variableKinds()) {
		_, mapping, err := FromProgram(ctx, lp, runner)
		if err != nil {
			return nil, nil, err
		}
		k.mapping = mapping.(*programMapping)
		k.kinds = k.mapping.variableKinds()
	}
	m := k.mapping.on(lp, runner)
	m.refill()
	k.mapping = m
	return m.form, m, nil
}

func sameEntries(a, b *sparse.CSC) bool {
	return a.Rows == b.Rows && slices.Equal(a.Start, b.Start) && slices.Equal(a.Index, b.Index) && slices.Equal(a.Value, b.Value)
}

// on returns a copy of the mapping for another program with the same matrix.
func (m programMapping) on(lp *model.LP, runner sparse.Runner) *programMapping {
	m.lp, m.runner, m.remoteRow = lp, runner, remoteRow(lp, len(m.rows))
	return &m
}

func (m *programMapping) variableKinds() []variableKind {
	kinds := make([]variableKind, m.lp.A.Cols+m.lp.A.Rows)
	for j := range kinds {
		_, up, down := m.origin(int32(j))
		if up >= 0 {
			kinds[j] |= rises
		}
		if down >= 0 {
			kinds[j] |= falls
		}
		if !m.isVariable(j) {
			kinds[j] = fixed
		}
	}
	return kinds
}

// refill gives the mapping a new form, with the structure of its old one and the numbers of its program.
func (m *programMapping) refill() {
	old := m.form
	f := &Form{Blocks: slices.Clone(old.Blocks), Loose: old.Loose, Links: old.Links, RHS: make([]float64, len(old.RHS)), Offset: m.lp.Sense() * m.lp.Offset}
	m.form = f
	for i, k := range m.block {
		if k < 0 {
			f.RHS[m.index[i]] = m.rhs(int32(i))
		}
	}
	for k := range f.Blocks {
		f.Blocks[k].Supply = m.supplies(k)[:len(old.Blocks[k].Supply)]
	}
	for k, parts := range m.parts {
		c := f.ColumnsOf(k)
		c.Cost, c.Upper = make([]float64, len(parts)), make([]float64, len(parts))
		for a, p := range parts {
			origin, room, down := m.origin(p.variable)
			if p.sign < 0 {
				room = down
			}
			sign, scale := float64(p.sign), m.scale(p.variable)
			c.Cost[a], c.Upper[a] = sign*m.cost(p.variable), scale*room
			if origin == 0 {
				continue
			}
			f.Offset += origin * m.cost(p.variable)
			Take(f.RHS, f.Links, c.Link[a], sign*origin)
			if k < len(f.Blocks) {
				f.Blocks[k].Send(f.Blocks[k].Tail[a], f.Blocks[k].Head[a], sign*scale*origin)
			}
		}
	}
}
