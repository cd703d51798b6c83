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

// A run is a sequence of adjacent lines in COLUMNS with the same column name.
type run struct {
	offset  int
	cost    float64
	end     int32 // of its entries, in the piece
	costs   uint8 // how many it has, up to 2
	integer bool
}

// columnPiece is what one piece of the COLUMNS section holds.
type columnPiece struct {
	names   nameList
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

// readColumns makes a column of each run, after merging any runs that have the same name.
func (m *parser) readColumns(s section) error {
	// A line has at most one run, and two entries that are then copied.
	const lineBytes, columnBytes = 40 + 2*2*12, nameBytes + 32
	pieces, err := parsePieces(m, s, lineBytes, m.endOfRun, func(s stretch, d *columnPiece) (columnPiece, error) {
		err := m.parseColumns(s, d)
		return columnPiece{d.names.take(), take(&d.runs), take(&d.rows), take(&d.values), take(&d.markers)}, err
	})
	if err != nil {
		return err
	}
	runs, entries := countRuns(pieces)
	if max(runs[len(pieces)], entries[len(pieces)]) >= math.MaxInt32 {
		return mpsError{0, sparse.ErrTooLarge}
	} else if err := m.reserve(s, runs[len(pieces)], columnBytes); err != nil {
		return err
	}
	m.markIntegers(pieces)
	m.nameColumns(pieces, runs)
	if m.columns.repeats.Load() {
		merged, err := m.mergeRuns(pieces)
		if err != nil {
			return err
		}
		pieces = []columnPiece{merged}
		runs, entries = countRuns(pieces)
		m.nameColumns(pieces, runs)
	}
	return m.fillColumns(pieces, runs, entries)
}

// endOfRun returns where the first run of a stretch ends, so that none is cut in two.
func (m *parser) endOfRun(s stretch) int {
	c := card{data: m.Text, fixed: m.fixed, rest: s, isName: m.nameAmongValues}
	for name := []byte(nil); c.next(); name = c.field(0) {
		if name != nil && !bytes.Equal(name, c.field(0)) {
			return c.offset
		}
	}
	return s.to
}

// countRuns returns the numbers of runs and entries before each piece, and in all.
func countRuns(pieces []columnPiece) (runs, entries []int) {
	runs, entries = make([]int, len(pieces)+1), make([]int, len(pieces)+1)
	for i, p := range pieces {
		runs[i+1], entries[i+1] = runs[i]+len(p.runs), entries[i]+len(p.rows)
	}
	return runs, entries
}

func (m *parser) parseColumns(s stretch, p *columnPiece) error {
	var name []byte // of the open run
	var batch entryBatch
	for c := m.cards(s, m.nameAmongValues); ; {
		for more := true; more; {
			batch.fill(c, m.rows)
			name, more = m.takeBatch(&batch, c, p, name)
		}
		if !c.next() {
			return nil
		}
		if isMarker(c) {
			integer, err := readMarker(c)
			if err != nil {
				return err
			}
			name = nil
			p.markers = append(p.markers, marker{c.offset, len(p.runs), integer})
			continue
		}
		if c.count != 3 && c.count != 5 {
			return c.fail("a line of COLUMNS needs a column and one or two pairs of a row and a value; a name with a space needs fixed columns")
		}
		if !bytes.Equal(name, c.field(0)) {
			name = c.field(0)
			p.startRun(name, c.offset)
		}
		for field := 1; field < c.count; field += 2 {
			row, v, err := m.entry(c, field, text.AnyFinite)
			if err != nil {
				return err
			}
			p.add(row, v)
		}
	}
}

func (p *columnPiece) startRun(name []byte, offset int) {
	p.runs = append(p.runs, run{})
	r := &p.runs[len(p.runs)-1]
	r.offset, r.end = offset, int32(len(p.rows))
	p.names.add(name)
}

// add gives the last run an entry or a cost.
func (p *columnPiece) add(row int32, v float64) {
	if r := &p.runs[len(p.runs)-1]; row == objectiveRow {
		r.cost, r.costs = v, min(r.costs+1, 2)
	} else if row >= 0 && v != 0 {
		p.rows = append(p.rows, row)
		p.values = append(p.values, v)
		r.end++
	}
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

// markIntegers notes the runs that lie between integer markers.
func (m *parser) markIntegers(pieces []columnPiece) {
	integer := false
	for _, p := range pieces {
		from := 0
		for _, k := range append(p.markers, marker{run: len(p.runs)}) {
			for i := from; integer && i < k.run; i++ {
				p.runs[i].integer = true
			}
			from = k.run
			if k.offset > 0 {
				integer = k.integer
			}
			if integer && m.integerAt == 0 {
				m.integerAt = k.offset
			}
		}
	}
}

func (m *parser) nameColumns(pieces []columnPiece, runs []int) {
	const spread = 2
	m.columns = newNameTable(runs[len(pieces)], spread)
	m.Runner.Run(len(pieces), func(_, i int) { pieces[i].names.addTo(m.columns, runs[i]) })
}

func twice(r run, name, what string) error {
	return mpsError{r.offset, fmt.Errorf("column %s has two %s", text.Quote(name), what)}
}

// mergeRuns returns one piece with a single run for each name.
func (m *parser) mergeRuns(pieces []columnPiece) (all columnPiece, err error) {
	column := make([]int32, 0, len(m.columns.names)) // of each run
	for _, p := range pieces {
		from := int32(0)
		for _, r := range p.runs {
			name := m.columns.names[len(column)]
			if first := m.columns.first(len(column)); int(first) < len(column) {
				column = append(column, column[first])
			} else {
				column, all.runs = append(column, int32(len(all.runs))), append(all.runs, run{offset: r.offset})
				all.names.add([]byte(name))
			}
			whole := &all.runs[column[len(column)-1]]
			whole.costs += r.costs
			if whole.costs > 1 {
				return all, twice(r, name, "costs")
			} else if r.costs > 0 {
				whole.cost = r.cost
			}
			whole.integer = whole.integer || r.integer
			whole.end += r.end - from
			from = r.end
		}
	}
	entries := int32(0)
	for j, r := range all.runs { // end turns from a count into the place of the next entry
		all.runs[j].end, entries = entries, entries+r.end
	}
	all.rows, all.values = make([]int32, entries), make([]float64, entries)
	for _, p := range pieces {
		from := int32(0)
		for _, r := range p.runs {
			whole := &all.runs[column[0]]
			copy(all.rows[whole.end:], p.rows[from:r.end])
			copy(all.values[whole.end:], p.values[from:r.end])
			whole.end += r.end - from
			from, column = r.end, column[1:]
		}
	}
	return all, nil
}

// fillColumns makes the matrix and the costs.
func (m *parser) fillColumns(pieces []columnPiece, runs, entries []int) error {
	lp, names, total := m.lp, m.columns.names, entries[len(pieces)]
	a := &sparse.CSC{Rows: len(m.kinds), Cols: len(names), Start: make([]int32, len(names)+1),
		Index: make([]int32, total), Value: make([]float64, total)}
	lp.A, lp.ColNames, lp.Cost = a, names, make([]float64, len(names))
	if m.integerAt > 0 {
		m.marked = make([]bool, len(names))
	}
	twoCosts, twoEntries, dollar := make([]error, len(pieces)), make([]error, len(pieces)), make([]string, len(pieces))
	m.Runner.Run(len(pieces), func(_, i int) {
		p, from := &pieces[i], int32(0)
		for k, r := range p.runs {
			j := runs[i] + k
			lp.Cost[j], a.Start[j+1] = r.cost, int32(entries[i])+r.end
			if r.integer {
				m.marked[j] = true
			}
			if r.costs > 1 && twoCosts[i] == nil {
				twoCosts[i] = twice(r, names[j], "costs")
			}
			if row := sortColumn(p.rows[from:r.end], p.values[from:r.end]); row >= 0 && twoEntries[i] == nil {
				twoEntries[i] = twice(r, names[j], "entries in row "+text.Quote(lp.RowNames[row]))
			}
			from = r.end
			if names[j][0] == '$' && dollar[i] == "" {
				dollar[i] = names[j]
			}
		}
		copy(a.Index[entries[i]:], p.rows)
		copy(a.Value[entries[i]:], p.values)
	})
	if name := cmp.Or(dollar...); name != "" {
		m.warn("%s is read as the name of a column, though some readers take $ to start a comment", text.Quote(name))
	}
	return cmp.Or(append(twoCosts, twoEntries...)...)
}

// sortColumn orders a column's entries by row, and returns a row that has two, or -1.
func sortColumn(rows []int32, values []float64) (repeated int32) {
	const short = 16 // up to this length, insertion sort is quickest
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
