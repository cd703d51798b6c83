package mps

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/sparse"
)

// A run is adjacent lines of one column.
type run struct {
	name        stretch
	end         int32 // of its entries, in the piece
	column, put int32 // where its entries go
	costs       int32
	cost        float64
}

// columnPiece is what one piece of the COLUMNS section holds.
type columnPiece struct {
	runs    []run
	rows    []int32
	values  []float64
	integer bool
}

func (m *parser) readColumns(s section) error {
	stretches := s.body.pieces(m.Text)
	pieces, errs := make([]columnPiece, len(stretches)), make([]error, len(stretches))
	m.Runner.Run(len(pieces), func(_, i int) { pieces[i], errs[i] = m.parseColumns(stretches[i]) })
	if err := text.FirstError(errs); err != nil {
		return err
	}
	if err := m.placeRuns(pieces); err != nil {
		return err
	}
	a := m.lp.A
	m.Runner.Run(len(pieces), func(_, i int) {
		p, from := &pieces[i], int32(0)
		for _, r := range p.runs {
			at := a.Start[r.column] + r.put
			copy(a.Index[at:], p.rows[from:r.end])
			copy(a.Value[at:], p.values[from:r.end])
			from = r.end
		}
	})
	m.Runner.Run(len(pieces), func(_, i int) {
		for _, r := range pieces[i].runs {
			if r.put == 0 && r.costs >= 0 && errs[i] == nil {
				if row := sortColumn(a.Col(int(r.column))); row >= 0 {
					errs[i] = m.twice(r, "entries in row "+text.Quote(m.lp.RowNames[row]))
				}
			}
		}
	})
	return text.FirstError(errs)
}

func (m *parser) twice(r run, what string) error {
	return mpsError{r.name.from, fmt.Errorf("column %s has two %s", text.Quote(m.columns.names[r.column]), what)}
}

func (m *parser) parseColumns(s stretch) (p columnPiece, err error) {
	lines := min(bytes.Count(m.Text[s.from:s.to], []byte{'\n'}), (s.to-s.from)/6) + 1
	p = columnPiece{runs: make([]run, 0, lines/2+lines/8), rows: make([]int32, 0, lines+lines/2), values: make([]float64, 0, lines+lines/2)}
	var name []byte
	for c := m.cards(s); c.next(); {
		if c.count == 3 && c.field(1)[0] == '\'' && bytes.EqualFold(c.field(1), []byte("'MARKER'")) {
			if p.integer = true; !m.Relax {
				return p, m.integer(c, "this marker")
			}
			continue
		}
		if c.count != 3 && c.count != 5 {
			return p, c.fail("a line of COLUMNS needs a column and one or two pairs of a row and a value")
		}
		if !bytes.Equal(name, c.field(0)) {
			name, p.runs = c.field(0), append(p.runs, run{name: c.spans[0]})
		}
		r := &p.runs[len(p.runs)-1]
		for field := 1; field < c.count; field += 2 {
			switch row, v, err := m.entry(c, field, text.AnyFinite); {
			case err != nil:
				return p, err
			case row == objectiveRow:
				r.cost, r.costs = v, r.costs+1
			case row >= 0 && v != 0:
				p.rows, p.values = append(p.rows, row), append(p.values, v)
			}
		}
		r.end = int32(len(p.rows))
	}
	return p, nil
}

// placeRuns numbers the columns and makes room for their entries. It sets costs to
// -1 in every run but a column's first.
func (m *parser) placeRuns(pieces []columnPiece) error {
	runs, entries := 0, 0
	for _, p := range pieces {
		runs, entries, m.relaxed = runs+len(p.runs), entries+len(p.rows), m.relaxed || p.integer
	}
	if entries > math.MaxInt32 {
		return mpsError{0, sparse.ErrTooLarge}
	}
	lp := m.lp
	m.columns, lp.Cost = newNameTable(runs), make([]float64, runs)
	start, priced := make([]int32, runs+1), make([]bool, runs)
	for _, p := range pieces {
		from := int32(0)
		for i := range p.runs {
			r := &p.runs[i]
			j, fresh := m.columns.add(m.Text[r.name.from:r.name.to], &m.arena)
			r.column, r.put = j, start[j+1]
			start[j+1], from = start[j+1]+r.end-from, r.end
			if r.costs > 1 || r.costs > 0 && priced[j] {
				return m.twice(*r, "costs")
			} else if r.costs > 0 {
				lp.Cost[j], priced[j] = r.cost, true
			}
			if !fresh {
				r.costs = -1
			}
		}
	}
	n := len(m.columns.names)
	for j := range n {
		start[j+1] += start[j]
	}
	lp.ColNames, lp.Cost = m.columns.names, lp.Cost[:n]
	lp.A = &sparse.CSC{Rows: len(m.kinds), Cols: n, Start: start[:n+1], Index: make([]int32, entries), Value: make([]float64, entries)}
	return nil
}

// sortColumn orders a column's entries by row, and returns a row that has two, or -1.
func sortColumn(rows []int32, values []float64) (repeated int32) {
	const short = 16 // up to here insertion is quickest
	if len(rows) > short && !slices.IsSorted(rows) {
		order, old := make([]int, len(rows)), slices.Clone(values)
		for p := range order {
			order[p] = p
		}
		slices.SortFunc(order, func(p, q int) int { return cmp.Compare(rows[p], rows[q]) })
		for p, q := range order {
			values[p] = old[q]
		}
		slices.Sort(rows)
	}
	for p := 1; p < len(rows); p++ {
		for q := p; q > 0 && rows[q] <= rows[q-1]; q-- {
			if rows[q] == rows[q-1] {
				return rows[q]
			}
			rows[q], rows[q-1], values[q], values[q-1] = rows[q-1], rows[q], values[q-1], values[q]
		}
	}
	return -1
}
