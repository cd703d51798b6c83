// Package table reads and writes CSV tables as spreadsheets keep them.
package table

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/braid/braid/internal/cell"
	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// A Table reads the rows under a CSV file's header, one at a time. Like a scanner,
// it keeps its first error.
type Table struct {
	Header []string

	reader *input.Reader
	src    *text.Source
	rows   *records
	body   int      // where the first row starts
	quoted bool     // the header is in quotes, as R writes it
	row    []string // being read

	columns  []column
	needed   int   // cells in a row
	numeric  []int // the columns that hold numbers
	nameless []int // the columns with no header

	decimal  byte         // the decimal mark that the numbers reveal, or 0
	searched bool         // for that mark
	ownMarks map[int]byte // by place, for extraColumns, if the other numbers reveal none
	notes    []note
	err      error
}

// A column is one that the header has.
type column struct {
	name  string
	place int
}

// A note is a warning, which is given once however many rows deserve it.
type note struct {
	what    string
	offsets text.Tally[int]
}

// Note warns of something in the present row.
func (t *Table) Note(what string) { t.noteAt(t.rows.start, what) }

func (t *Table) noteAt(offset int, what string) {
	i := slices.IndexFunc(t.notes, func(n note) bool { return n.what == what })
	if i < 0 {
		i = len(t.notes)
		t.notes = append(t.notes, note{what: what})
	}
	t.notes[i].offsets.Add(offset)
}

// Fail records an error at the present row, unless there is one already.
func (t *Table) Fail(format string, args ...any) {
	if t.err == nil {
		t.err = t.src.Errorf(t.rows.start, format, args...)
	}
}

// Check is Fail with an error, if there is one.
func (t *Table) Check(err error) {
	if err != nil {
		t.Fail("%w", err)
	}
}

// Affords counts memory that is about to be used, and reports whether the table is
// still free of errors.
func (t *Table) Affords(bytes int64) bool {
	if t.err != nil {
		return false
	} else if err := t.reader.Reserve(bytes); err != nil {
		t.Fail("%w", err)
	}
	return t.err == nil
}

// MostRows returns an upper bound on the number of rows with the given number of filled cells.
func (t *Table) MostRows(cells int) (count int) {
	for line := range bytes.Lines(t.src.Text[t.body:]) {
		for len(line) > 0 && isFiller(line[len(line)-1]) {
			line = line[:len(line)-1]
		}
		for len(line) > 0 && isFiller(line[0]) {
			line = line[1:]
		}
		if len(line) >= 2*cells-1 {
			count++
		}
	}
	return count
}

// isFiller reports whether a byte may be part of a row whose cells are all empty.
func isFiller(c byte) bool { return c <= ' ' || c == '"' || c == ',' || c == ';' || c == '|' }

// UseAll makes a matrix of the table: each row must have every column, and all but
// the first hold numbers.
func (t *Table) UseAll() {
	t.Header = t.Header[:max(filled(t.Header), 1)]
	for t.needed = 1; t.needed < len(t.Header); t.needed++ {
		t.numeric = append(t.numeric, t.needed)
	}
}

// Each calls read for every row until one fails.
func (t *Table) Each(read func()) error {
	rows, marked := 0, text.Tally[int]{}
	for t.err == nil && t.next() {
		rows++
		if strings.HasPrefix(t.row[0], "#") {
			marked.Add(t.rows.start)
		}
		for _, i := range t.nameless { // R and pandas number the rows in the first
			if i < len(t.row) && t.row[i] != "" && (i > 0 || !IsNumber(t.row[i])) {
				t.Note("a cell in a column with no header is not used")
			}
		}
		read()
	}
	if marked.Count > 0 && marked.Count < rows {
		t.notes = append(t.notes, note{"a row starts with #, and is read as data, not as a comment", marked})
	}
	for _, n := range t.notes {
		t.reader.WarnAt(t.src, n.offsets, n.what)
	}
	return t.err
}

// Any reads rows until one passes a test, and reports whether one did.
func (t *Table) Any(test func() bool) bool {
	for t.err == nil && t.next() {
		if test() {
			return true
		}
	}
	return false
}

// next moves to the next row that is neither empty nor the header again.
func (t *Table) next() bool {
	for {
		row, err := t.rows.next()
		switch cells := filled(row); {
		case err == io.EOF:
		case err != nil:
			t.Fail("%w", err)
		case cells == 0 || slices.Equal(row[:cells], t.Header[:filled(t.Header)]):
			continue
		case cells > len(t.Header):
			t.Fail("the row has %d cells but the header has %d: is there a decimal comma or a separator in a name, without quotes?", cells, len(t.Header))
		case len(row) < t.needed:
			t.Fail("the row has %d cells but the header has %d: is the file cut short?", len(row), len(t.Header))
		default:
			t.row = row
			return true
		}
		return false
	}
}

// File returns the name of the table's file.
func (t *Table) File() string { return t.src.Name }

// Spot returns where the present row is.
func (t *Table) Spot() text.Spot { return text.Spot{Source: t.src, Offset: t.rows.start} }

// Has reports whether the header has a column.
func (t *Table) Has(column string) bool { return t.place(column) >= 0 }

// place returns where a column is, or -1. Among so few, a scan is faster than a map.
func (t *Table) place(name string) int {
	for _, c := range t.columns {
		if c.name == name {
			return c.place
		}
	}
	return -1
}

// Cell returns a cell by its place.
func (t *Table) Cell(i int) string { return Unguard(t.row[i]) }

// Unguard removes the apostrophe that keeps a spreadsheet from running a cell.
func Unguard(name string) string {
	if rest, guarded := strings.CutPrefix(name, "'"); guarded && cell.Guard(rest) != rest {
		return rest
	}
	return name
}

// Text returns a cell, or "" if its column is absent. It shares memory with its row.
func (t *Table) Text(column string) string {
	if i := t.place(column); i >= 0 && i < len(t.row) {
		return t.Cell(i)
	}
	return ""
}

// Name is Text for a name that may be left out. NA is a name too, except where R
// has put quotes around the real ones.
func (t *Table) Name(column string) string {
	cell := t.Text(column)
	if cell == "NA" && t.quoted && !bytes.Contains(t.src.Text[t.rows.start:t.rows.end], []byte(`"NA"`)) {
		t.Note("NA is taken as an empty " + column)
		return ""
	}
	return cell
}

// Required returns a cell that must not be empty.
func (t *Table) Required(column string) string {
	cell := t.Text(column)
	if cell == "" {
		t.Fail("the %s is missing", column)
	}
	return cell
}

// missingWords are how R, databases and people write an empty cell. NaN and #N/A
// are not among them: they are the results of sums and look-ups that failed.
var missingWords = []string{"na", "n/a", "null", "none", `\n`, "<na>"}

// value returns a cell that holds a number or a flag, or "" if it is one of missingWords.
func (t *Table) value(cell, what string) string {
	cell = strings.TrimSpace(cell)
	if cell != "" && cell[0] > '9' && slices.Contains(missingWords, strings.ToLower(cell)) {
		t.Note(cell + " is taken as an empty " + what)
		return ""
	}
	return cell
}

// Word returns a cell that holds a keyword, or "" if it is empty or says that it is missing.
func (t *Table) Word(column string) string { return t.value(t.Text(column), column) }

// Flag reads yes or no, or returns blank if the cell is empty.
func (t *Table) Flag(column string, blank bool) bool {
	switch cell := t.Word(column); strings.ToLower(cell) {
	case "":
	case "yes", "y", "true", "t", "1", "1.0":
		return true
	case "no", "n", "false", "f", "0", "0.0":
		return false
	default:
		t.Fail("%s is %s: it must be yes or no", column, text.Quote(cell))
	}
	return blank
}
