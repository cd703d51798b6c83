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

// separators are tried in this order.
const separators = ",;\t|"

// synonyms gives each column's other names, in lower case with letters and digits only.
var synonyms = map[string][]string{
	"arc":       {"arcid", "arcname", "link", "linkid", "edge", "id", "name"},
	"from":      {"origin", "tail", "source", "fromnode", "start"},
	"to":        {"destination", "head", "target", "sink", "tonode", "dest", "end"},
	"cost":      {"unitcost", "weight"},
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
	"outflow":   {"maxoutflow"},
	"nominal":   {"nominalcapacity"},
	"size":      {"pce", "pcu"},
}

// Search finds a table's header: the first row that isHeader takes, under some
// separator. It returns nil if there is none.
func Search(r *input.Reader, src *text.Source, isHeader func(row []string) bool) *Table {
	for _, comma := range []byte(separators) {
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
				if slices.ContainsFunc(row, IsNumber) {
					above = append(above, [2]int{rows.start, filled(row)})
				}
				continue
			}
			rows.in.LazyQuotes = false
			t := &Table{reader: r, src: src, rows: rows, Header: slices.Clone(row), body: rows.end, ownMarks: map[int]byte{}, quoted: src.Text[min(rows.start, len(src.Text)-1)] == '"'}
			if i := slices.IndexFunc(above, func(a [2]int) bool { return a[1] >= max(filled(row)-1, 3) }); i >= 0 {
				t.noteAt(above[i][0], "a row above the header looks like data, and is not read")
			}
			return t
		}
	}
	return nil
}

// IsNumber reports whether a cell holds one.
func IsNumber(cell string) bool {
	_, err := text.ParseNumber([]byte(strings.TrimSpace(cell)))
	return err == nil
}

// Read finds the header that has the required columns. It returns nil if there is none.
func Read(r *input.Reader, src *text.Source, required []string, optional ...string) *Table {
	var keys []string
	t := Search(r, src, func(row []string) bool {
		keys = keysOf(row)
		return lacking(slices.Clone(keys), required) == nil
	})
	if t == nil || t.err != nil {
		return t
	}
	free := slices.Clone(keys)
	for _, name := range slices.Concat(required, optional) {
		i := take(free, name)
		if i < 0 {
			continue
		}
		t.columns = append(t.columns, column{name, i})
		if slices.Contains(extraColumns, name) {
			continue
		}
		t.needed = max(t.needed, i+1)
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

// Probe is Read for a look ahead, which warns of nothing.
func Probe(src *text.Source, required []string, optional ...string) *Table {
	return Read(input.NewReader(input.Options{}), src, required, optional...)
}

// A NearHeader is the row that comes nearest to being a table's header.
type NearHeader struct {
	Offset  int
	Cells   []string // up to the last that is not empty
	Missing []string // of the required columns
}

// Nearest returns the first of the rows that have the most of some columns. Its Cells are
// nil if no row has any.
func Nearest(src *text.Source, required []string, optional ...string) (near NearHeader) {
	fewest := len(required) + len(optional)
	for _, comma := range []byte(separators) {
		rows := newRecords(src.Text, 0, comma)
		rows.in.LazyQuotes = true
		for range headerSearch {
			row, err := rows.next()
			if err != nil {
				break
			}
			keys := keysOf(row)
			missing := lacking(keys, required)
			if count := len(missing) + len(lacking(keys, optional)); count < fewest {
				near, fewest = NearHeader{rows.start, slices.Clone(row[:filled(row)]), missing}, count
			}
		}
	}
	return near
}

// String says which columns the header lacks, and which it has.
func (h NearHeader) String() string {
	return "the header has no column " + strings.Join(h.Missing, " and no column ") + ", only " + listed(h.Cells)
}

func keysOf(row []string) []string {
	keys := make([]string, len(row))
	for i, cell := range row {
		keys[i] = Key(cell)
	}
	return keys
}

// lacking takes some columns from the keys of a header, and returns those that are not there.
func lacking(keys, columns []string) (missing []string) {
	for _, name := range columns {
		if take(keys, name) < 0 {
			missing = append(missing, name)
		}
	}
	return missing
}

var (
	numberColumns = []string{"cost", "capacity", "amount", "supply", "demand", "lower", "upper", "available", "penalty", "x", "y", "lon", "lat",
		"nominal", "alpha", "beta", "size", "toll_weight", "distance_weight", "value", "factor"}
	headerUnit = text.NewPattern(`\(.*\)|\[.*\]`)
	scaledUnit = text.NewPattern(`(?i)000|thousand|million`)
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
	var unused []string
	for i, key := range keys {
		if t.Header[i] == "" {
			t.nameless = append(t.nameless, i)
		} else if key != inUse {
			unused = append(unused, t.Header[i])
		}
	}
	if unused != nil {
		t.reader.Warn("%s: these columns are not used: %s", t.src.Name, listed(unused))
	}
}

// listed quotes the first few of a header's cells.
func listed(cells []string) string {
	const shown = 12
	var quoted []string
	for _, cell := range cells[:min(len(cells), shown)] {
		quoted = append(quoted, text.Quote(cell))
	}
	return strings.Join(quoted, ", ") + text.Likewise(len(cells)-len(quoted))
}
