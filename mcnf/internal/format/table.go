package format

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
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

// A table is a CSV file's rows under its header. Like a scanner, it keeps its
// first error.
type table struct {
	name    string
	column  map[string]int
	rows    [][]string
	lines   []int
	row     int  // being read
	decimal byte // the decimal mark that the numbers reveal, or 0
	comma   rune
	err     error
}

// readTable finds the header: the first row that has the required columns under
// some separator. It returns nil if there is none.
func (r *reader) readTable(src *source, required []string, optional ...string) *table {
	for _, comma := range ",;\t|" {
		in := csv.NewReader(bytes.NewReader(src.text))
		in.Comma, in.FieldsPerRecord, in.LazyQuotes, in.TrimLeadingSpace = comma, -1, true, comma != '\t'
		for range headerSearch {
			header, err := in.Read()
			if err != nil {
				break
			}
			t := &table{name: src.name, comma: comma}
			if unused, ok := t.matchHeader(header, required, optional); ok {
				if len(unused) > 0 {
					r.warn("%s: these columns are not used: %s", src.name, strings.Join(unused, ", "))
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

func (t *table) matchHeader(header, required, optional []string) (unused []string, ok bool) {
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
					t.err = fmt.Errorf("the header has two columns called %s", quote(header[i]))
				}
				break
			}
		}
	}
	for i, key := range keys {
		if key != "" {
			unused = append(unused, quote(header[i]))
		}
	}
	return unused, !slices.ContainsFunc(required, func(name string) bool { return !t.has(name) })
}

func (t *table) has(column string) bool {
	_, found := t.column[column]
	return found
}

func (t *table) readRows(in *csv.Reader, header []string) {
	if line, _ := in.FieldPos(0); t.err != nil {
		t.err = &Error{t.name, line, t.err}
	}
	needed := 0
	for _, i := range t.column {
		needed = max(needed, i+1)
	}
	for t.err == nil {
		row, err := in.Read()
		var parse *csv.ParseError
		if errors.As(err, &parse) {
			t.err = &Error{t.name, parse.StartLine, parse.Err}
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
			t.fail("the row has %d cells but the header has %d: is there a decimal comma or a separator in a name, without quotes?", filled, len(header))
		} else if len(row) < needed {
			t.fail("the row has %d cells but the header has %d: is the file cut short?", len(row), len(header))
		}
	}
}

func (t *table) fail(format string, args ...any) {
	if t.err == nil {
		t.err = &Error{t.name, t.lines[t.row], fmt.Errorf(format, args...)}
	}
}

// each calls read for every row until one fails.
func (t *table) each(read func()) error {
	if t.err == nil {
		t.findDecimalMark()
	}
	for t.row = 0; t.row < len(t.rows) && t.err == nil; t.row++ {
		read()
	}
	return t.err
}

// text returns a cell without the apostrophe that keeps a spreadsheet from running it.
func (t *table) text(column string) string {
	if !t.has(column) {
		return ""
	}
	cell := t.rows[t.row][t.column[column]]
	if rest, guarded := strings.CutPrefix(cell, "'"); guarded && Text(rest) != rest {
		return rest
	}
	return cell
}

func (t *table) required(column string) string {
	cell := t.text(column)
	if cell == "" {
		t.fail("the %s is missing", column)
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
func (t *table) findDecimalMark() {
	for _, row := range t.rows {
		for _, column := range numberColumns {
			if !t.has(column) {
				continue
			}
			cell := row[t.column[column]]
			if last := strings.LastIndexAny(cell, ".,"); last >= 0 && !oneGroup.MatchString(cell) {
				if t.decimal = cell[last]; strings.IndexByte(cell, t.decimal) < last { // only thousands repeat
					t.decimal ^= '.' ^ ','
				}
				return
			}
		}
	}
}

// number returns a cell's value, or blank if it is empty or its column is absent.
// A blank of NaN means that the cell is required.
func (t *table) number(column string, d domain, blank float64) float64 {
	cell := t.text(column)
	if cell == "" {
		if math.IsNaN(blank) {
			t.required(column)
		}
		return blank
	}
	v, err := t.parse(cell)
	if err == nil {
		v, err = d.check(v)
	}
	if err != nil {
		t.fail("the %s: %w", column, err)
	}
	return v
}

func (t *table) parse(cell string) (float64, error) {
	mark := t.decimal
	if mark == 0 {
		if oneGroup.MatchString(cell) && (t.comma == ';' || strings.Contains(cell, ",")) {
			return 0, ambiguous(cell)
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
		return 0, fmt.Errorf("%s does not have the decimal mark %q of the table's other numbers", quote(cell), mark)
	}
	return parseNumber([]byte(strings.Replace(cell, ",", ".", 1)))
}

// Text returns a name as a CSV cell that a spreadsheet will not take for a formula.
func Text(name string) string {
	if rest := strings.TrimLeft(name, "' "); rest != "" && strings.ContainsRune("=+-@\t\r\n", rune(rest[0])) {
		return "'" + name
	}
	return name
}

// A TableWriter writes CSV. Its errors wait for Close.
type TableWriter struct{ out *csv.Writer }

// NewTableWriter writes the header.
func NewTableWriter(w io.Writer, header ...string) TableWriter {
	t := TableWriter{csv.NewWriter(w)}
	t.Row(header)
	return t
}

// Row writes some names and then some numbers; an infinite one is left empty.
func (t TableWriter) Row(names []string, numbers ...float64) {
	cells := make([]string, 0, len(names)+len(numbers))
	for _, name := range names {
		cells = append(cells, Text(name))
	}
	for _, v := range numbers {
		if cells = append(cells, ""); !math.IsInf(v, 0) {
			cells[len(cells)-1] = string(AppendNumber(nil, v))
		}
	}
	_ = t.out.Write(cells)
}

// Close flushes the table.
func (t TableWriter) Close() error {
	t.out.Flush()
	return t.out.Error()
}
