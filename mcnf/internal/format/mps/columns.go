package mps

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/sparse"
)

// shortestEntry is the length of the shortest line of COLUMNS or BOUNDS.
const shortestEntry = 5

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
	markers []marker
}

// A marker starts or ends the integer columns.
type marker struct {
	offset  int
	run     int // the first after it, in the piece
	integer bool
}

func (m *parser) readColumns(s section) error {
	// A line has at most one run, and two entries that are then copied.
	const lineBytes = 40 + 2*2*12
	if err := m.reserve(s, s.body.lineBound(m.Text, shortestEntry), lineBytes); err != nil {
		return err
	}
	stretches := s.body.pieces(m.Text)
	pieces, errs := make([]columnPiece, len(stretches)), make([]error, len(stretches))
	m.Runner.Run(len(pieces), func(_, i int) { pieces[i], errs[i] = m.parseColumns(stretches[i]) })
	if err := text.FirstError(errs); err != nil {
		return err
	}
	if err := m.placeRuns(s, pieces); err != nil {
		return err
	}
	m.markIntegers(pieces)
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
	lines := s.lineBound(m.Text, shortestEntry)
	p = columnPiece{runs: make([]run, 0, lines/2+lines/8), rows: make([]int32, 0, lines+lines/2), values: make([]float64, 0, lines+lines/2)}
	var name []byte
	for c := m.cards(s, m.nameAmongValues); c.next(); {
		if isMarker(c) {
			integer, err := readMarker(c)
			if err != nil {
				return p, err
			}
			name, p.markers = nil, append(p.markers, marker{c.offset, len(p.runs), integer})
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

// isMarker reports whether MARKER stands before a line's last field, which is no number.
func isMarker(c *card) bool {
	if c.count != 3 && c.count != 4 {
		return false
	}
	kind := c.field(c.count - 1)[0]
	return (kind == '\'' || kind >= 'A') && bytes.EqualFold(bytes.Trim(c.field(c.count-2), "'"), []byte("MARKER"))
}

func readMarker(c *card) (integer bool, err error) {
	switch kind := strings.ToUpper(strings.Trim(string(c.field(c.count-1)), "'")); kind {
	case "INTORG", "INTEND":
		return kind == "INTORG", nil
	case "SOSORG", "SOSEND":
		return false, c.fail("SOS sets are not supported: only linear programs are")
	default:
		return false, c.fail("the marker %s is not supported", text.Quote(kind))
	}
}

// markIntegers notes the columns that lie between integer markers.
func (m *parser) markIntegers(pieces []columnPiece) {
	integer := false
	for _, p := range pieces {
		from := 0
		for _, k := range append(p.markers, marker{run: len(p.runs)}) {
			if integer {
				for _, r := range p.runs[from:k.run] {
					m.marked[r.column] = true
				}
			}
			if from = k.run; k.offset > 0 {
				integer = k.integer
			}
			if integer && m.marked == nil {
				m.marked, m.integerAt = make([]bool, m.lp.A.Cols), k.offset
			}
		}
	}
}

// placeRuns numbers the columns and makes room for their entries. It sets costs to
// -1 in every run but a column's first.
func (m *parser) placeRuns(s section, pieces []columnPiece) error {
	runs, entries := 0, 0
	for _, p := range pieces {
		runs, entries = runs+len(p.runs), entries+len(p.rows)
	}
	if entries > math.MaxInt32 {
		return mpsError{0, sparse.ErrTooLarge}
	}
	const columnBytes = nameBytes + 32
	if err := m.reserve(s, runs, columnBytes); err != nil {
		return err
	}
	lp := m.lp
	m.columns, lp.Cost = newNameTable(runs), make([]float64, runs)
	start, priced := make([]int32, runs+1), make([]bool, runs)
	dollar := false
	for _, p := range pieces {
		from := int32(0)
		for i := range p.runs {
			r := &p.runs[i]
			j, fresh := m.columns.add(m.Text[r.name.from:r.name.to], &m.arena)
			r.column, r.put = j, start[j+1]
			start[j+1], from = start[j+1]+r.end-from, r.end
			if m.Text[r.name.from] == '$' && !dollar {
				dollar = true
				m.warn("%s is read as the name of a column, though some readers take $ to start a comment", text.Quote(m.columns.names[j]))
			}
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
