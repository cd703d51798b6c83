// Package table reads and writes CSV tables as spreadsheets keep them.
package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// headerSearch is how many rows may come before a table's header.
const headerSearch = 30

// synonyms gives each column's other names, in lower case with letters and digits only.
var synonyms = map[string][]string{
	"arc":       {"arcid", "arcname", "link", "linkid", "edge", "id", "name"},
	"from":      {"origin", "tail", "source", "fromnode", "start"},
	"to":        {"destination", "head", "target", "sink", "tonode", "dest", "end"},
	"cost":      {"unitcost"},
	"capacity":  {"cap"},
	"commodity": {"product", "commodityid", "id", "name"},
	"amount":    {"demand", "quantity", "volume", "qty"},
	"node":      {"nodeid", "location", "id", "name"},
	"supply":    {"balance", "netsupply"},
	"demand":    {},
	"lower":     {"lowerbound", "min", "minimum"},
	"upper":     {"upperbound", "max", "maximum", "capacity"},
	"group":     {"groupid", "name"},
	"through":   {"transit"},
}

// A Table is a CSV file's rows under its header. Like a scanner, it keeps its
// first error.
type Table struct {
	name    string
	column  map[string]int
	rows    [][]string
	lines   []int
	row     int  // being read
	decimal byte // the decimal mark that the numbers reveal, or 0
	comma   rune
	err     error
}

// Read finds the header: the first row that has the required columns under
// some separator. It returns nil if there is none.
func Read(r *input.Reader, src *text.Source, required []string, optional ...string) *Table {
	for _, comma := range ",;\t|" {
		in := csv.NewReader(bytes.NewReader(src.Text))
		in.Comma, in.FieldsPerRecord, in.LazyQuotes, in.TrimLeadingSpace = comma, -1, true, comma != '\t'
		for range headerSearch {
			header, err := in.Read()
			if err != nil {
				break
			}
			t := &Table{name: src.Name, comma: comma}
			if unused, ok := t.matchHeader(header, required, optional); ok {
				if len(unused) > 0 {
					r.Warn("%s: these columns are not used: %s", src.Name, strings.Join(unused, ", "))
				}
				in.LazyQuotes = false
				t.readRows(in, header)
				return t
			}
		}
	}
	return nil
}

var headerUnit = regexp.MustCompile(`\(.*\)|\[.*\]`)

func (t *Table) matchHeader(header, required, optional []string) (unused []string, ok bool) {
	keys := make([]string, len(header))
	for i, h := range header {
		keys[i] = strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				return unicode.ToLower(r)
			}
			return -1
		}, headerUnit.ReplaceAllString(h, ""))
	}
	t.column = map[string]int{}
	for _, name := range slices.Concat(required, optional) {
		for _, key := range append([]string{name}, synonyms[name]...) {
			if i := slices.Index(keys, key); i >= 0 {
				if t.column[name], keys[i] = i, ""; slices.Contains(keys, key) {
					t.err = fmt.Errorf("the header has two columns called %s", text.Quote(header[i]))
				}
				break
			}
		}
	}
	for i, key := range keys {
		if key != "" {
			unused = append(unused, text.Quote(header[i]))
		}
	}
	return unused, !slices.ContainsFunc(required, func(name string) bool { return !t.Has(name) })
}

// Has reports whether the header has a column.
func (t *Table) Has(column string) bool {
	_, found := t.column[column]
	return found
}

func (t *Table) readRows(in *csv.Reader, header []string) {
	if line, _ := in.FieldPos(0); t.err != nil {
		t.err = &text.Error{File: t.name, Line: line, Err: t.err}
	}
	needed := 0
	for _, i := range t.column {
		needed = max(needed, i+1)
	}
	for t.err == nil {
		row, err := in.Read()
		var parse *csv.ParseError
		if errors.As(err, &parse) {
			t.err = &text.Error{File: t.name, Line: parse.StartLine, Err: parse.Err}
		}
		if err != nil {
			return
		}
		filled := 0
		for i := range row {
			if row[i] = strings.TrimSpace(row[i]); row[i] != "" {
				filled = i + 1
			}
		}
		if filled == 0 || slices.EqualFunc(row, header, func(a, b string) bool { return a == strings.TrimSpace(b) }) {
			continue
		}
		line, _ := in.FieldPos(0)
		t.rows, t.lines, t.row = append(t.rows, row), append(t.lines, line), len(t.rows)
		if filled > len(header) {
			t.Fail("the row has %d cells but the header has %d: is there a decimal comma or a separator in a name, without quotes?", filled, len(header))
		} else if len(row) < needed {
			t.Fail("the row has %d cells but the header has %d: is the file cut short?", len(row), len(header))
		}
	}
}

// Fail records an error at the present row, unless there is one already.
func (t *Table) Fail(format string, args ...any) {
	if t.err == nil {
		t.err = &text.Error{File: t.name, Line: t.lines[t.row], Err: fmt.Errorf(format, args...)}
	}
}

// Each calls read for every row until one fails.
func (t *Table) Each(read func()) error {
	if t.err == nil {
		t.findDecimalMark()
	}
	for t.row = 0; t.row < len(t.rows) && t.err == nil; t.row++ {
		read()
	}
	return t.err
}

// Text returns a cell without the apostrophe that keeps a spreadsheet from running it.
func (t *Table) Text(column string) string {
	if !t.Has(column) {
		return ""
	}
	cell := t.rows[t.row][t.column[column]]
	if rest, guarded := strings.CutPrefix(cell, "'"); guarded && Guard(rest) != rest {
		return rest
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

var (
	numberColumns = []string{"cost", "capacity", "amount", "supply", "demand", "lower", "upper"}
	// Numbers with separators between their thousands, by decimal mark.
	grouped = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([,' \x{a0}\x{202f}’]\d{3})+(\.\d*)?$`),
		',': regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([.' \x{a0}\x{202f}’]\d{3})+(,\d*)?$`),
	}
)

// findDecimalMark looks for a number that can be read in only one way.
func (t *Table) findDecimalMark() {
	for _, row := range t.rows {
		for _, column := range numberColumns {
			if !t.Has(column) {
				continue
			}
			cell := row[t.column[column]]
			if last := strings.LastIndexAny(cell, ".,"); last >= 0 && !text.OneGroup.MatchString(cell) {
				if t.decimal = cell[last]; strings.IndexByte(cell, t.decimal) < last { // only thousands repeat
					t.decimal ^= '.' ^ ','
				}
				return
			}
		}
	}
}

// Number returns a cell's value, or blank if it is empty or its column is absent.
// A blank of NaN means that the cell is required.
func (t *Table) Number(column string, d text.Domain, blank float64) float64 {
	cell := t.Text(column)
	if cell == "" {
		if math.IsNaN(blank) {
			t.Required(column)
		}
		return blank
	}
	v, err := t.parse(cell)
	if err == nil {
		v, err = d.Check(v)
	}
	if err != nil {
		t.Fail("the %s: %w", column, err)
	}
	return v
}

func (t *Table) parse(cell string) (float64, error) {
	mark := t.decimal
	if mark == 0 {
		if text.OneGroup.MatchString(cell) && (t.comma == ';' || strings.Contains(cell, ",")) {
			return 0, text.Ambiguous(cell)
		}
		mark = '.'
	}
	switch lower := strings.ToLower(cell); {
	case lower == "unlimited", lower == "∞":
		return math.Inf(1), nil
	case grouped[mark].MatchString(cell):
		cell = strings.Map(func(r rune) rune {
			if r == rune(mark) || r == '-' || unicode.IsDigit(r) {
				return r
			}
			return -1
		}, cell)
	case strings.IndexByte(cell, mark^'.'^',') >= 0:
		return 0, fmt.Errorf("%s does not have the decimal mark %q of the table's other numbers", text.Quote(cell), mark)
	}
	return text.ParseNumber([]byte(strings.Replace(cell, ",", ".", 1)))
}
