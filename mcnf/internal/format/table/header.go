package table

import (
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
	"two_way":   {"bidirectional", "bothways", "undirected"},
	"available": {"availability", "maxsupply"},
	"penalty":   {"shortfallcost", "shortagecost", "unservedcost"},
	"x":         {"xcoord", "easting"},
	"y":         {"ycoord", "northing"},
	"lon":       {"longitude", "lng", "long"},
	"lat":       {"latitude"},
	"through":   {"transit"},
}

// Search finds a table's header: the first row that isHeader takes, under some
// separator. It returns nil if there is none.
func Search(r *input.Reader, src *text.Source, isHeader func(row []string) bool) *Table {
	for _, comma := range []byte(",;\t|") {
		rows := newRecords(src.Text, 0, comma)
		rows.in.LazyQuotes = true
		var above [][2]int // of each row with a number: its start and its cells
		for range headerSearch {
			row, err := rows.next()
			if err == errWide && (rows.cells > mostCells || text.LineEnd(src.Text, rows.start) > rows.start+longestRow/2) {
				return &Table{reader: r, src: src, rows: rows, Header: []string{""}, err: src.ErrorAt(rows.start, err)}
			} else if err != nil { // under the wrong separator a quote may seem open
				break
			}
			if !isHeader(row) {
				if slices.ContainsFunc(row, isNumber) {
					above = append(above, [2]int{rows.start, filled(row)})
				}
				continue
			}
			rows.in.LazyQuotes = false
			t := &Table{reader: r, src: src, rows: rows, Header: slices.Clone(row), body: rows.end, quoted: src.Text[min(rows.start, len(src.Text)-1)] == '"'}
			if i := slices.IndexFunc(above, func(a [2]int) bool { return a[1] >= max(filled(row)-1, 3) }); i >= 0 {
				t.noteAt(above[i][0], "a row above the header looks like data, and is not read")
			}
			return t
		}
	}
	return nil
}

func isNumber(cell string) bool {
	_, err := text.ParseNumber([]byte(cell))
	return err == nil
}

// Read finds the header that has the required columns. It returns nil if there is none.
func Read(r *input.Reader, src *text.Source, required []string, optional ...string) *Table {
	var keys []string
	t := Search(r, src, func(row []string) bool {
		keys = keys[:0]
		for _, cell := range row {
			keys = append(keys, Key(cell))
		}
		taken := slices.Clone(keys)
		return !slices.ContainsFunc(required, func(name string) bool { return take(taken, name) < 0 })
	})
	if t == nil || t.err != nil {
		return t
	}
	t.column = map[string]int{}
	free := slices.Clone(keys)
	for _, name := range slices.Concat(required, optional) {
		i := take(free, name)
		if i < 0 {
			continue
		}
		t.column[name], t.needed = i, max(t.needed, i+1)
		if slices.Contains(free, keys[i]) {
			t.Fail("the header has two columns called %s", text.Quote(t.Header[i]))
		}
		if slices.Contains(numberColumns, name) {
			t.numeric = append(t.numeric, i)
			if scaledUnit().MatchString(headerUnit().FindString(t.Header[i])) {
				t.noteAt(t.rows.start, "the numbers under "+text.Quote(t.Header[i])+" are taken as they stand, whatever the unit")
			}
		}
	}
	t.noteUnused(free)
	return t
}

var (
	numberColumns = []string{"cost", "capacity", "amount", "supply", "demand", "lower", "upper", "available", "penalty", "x", "y", "lon", "lat"}
	headerUnit    = text.NewPattern(`\(.*\)|\[.*\]`)
	scaledUnit    = text.NewPattern(`(?i)000|thousand|million`)
)

// Key returns a header in lower case, with letters and digits only and no unit.
func Key(header string) string {
	if strings.ContainsAny(header, "([") {
		header = headerUnit().ReplaceAllString(header, "")
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, header)
}

// inUse replaces the key of a column that has been taken.
const inUse = " "

// take finds a column among the keys of a header, by its name or else a synonym, and marks it
// inUse. It returns its place, or -1.
func take(keys []string, name string) int {
	for _, key := range append([]string{Key(name)}, synonyms[name]...) {
		if i := slices.Index(keys, key); i >= 0 {
			keys[i] = inUse
			return i
		}
	}
	return -1
}

// noteUnused warns of the named columns that are not read, and lists the nameless ones for
// Each to check.
func (t *Table) noteUnused(keys []string) {
	const shown = 12
	var unused []string
	for i, key := range keys {
		if t.Header[i] == "" {
			t.nameless = append(t.nameless, i)
		} else if key != inUse {
			unused = append(unused, text.Quote(t.Header[i]))
		}
	}
	if count := min(len(unused), shown); count > 0 {
		t.reader.Warn("%s: these columns are not used: %s%s", t.src.Name, strings.Join(unused[:count], ", "), text.Likewise(len(unused)-count))
	}
}
