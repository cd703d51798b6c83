package mps

import (
	"bufio"
	"bytes"
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/naming"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

const (
	// The widths of a name and of a number in fixed MPS.
	nameWidth, numberWidth = 8, 12
	// longestName is well within the limits of Clp and GLPK.
	longestName = 100
	// freeMark after the problem's name makes Clp stop guessing at each line's layout.
	freeMark = "FREE"
)

// Write writes a linear program so that Clp, GLPK and HiGHS all read the same one.
// The file is free MPS, and fixed MPS too if every name and number fits its field.
// They agree on neither a sense nor a constant, so an objective to maximise is
// negated and a constant is a fixed column, under comments that Read heeds.
func Write(out io.Writer, name string, lp *model.LP) error {
	w := &writer{Writer: bufio.NewWriterSize(out, 1<<20), lp: lp,
		rows:    naming.Distinct(append(slices.Clone(lp.RowNames), "COST"), plainName),
		columns: naming.Distinct(append(slices.Clone(lp.ColNames), "CONSTANT"), plainName)}
	w.rhs, w.ranges, w.bounds = unusedName("RHS", w.rows), unusedName("RANGE", w.rows), unusedName("BOUND", w.columns)
	if lp.Maximize {
		w.WriteString(negatedMark + "\n")
	}
	if lp.Offset != 0 {
		w.WriteString(constantMark + "\n")
	}
	const longestTitle = 50 // a record of fixed MPS has 80 letters
	title := cmp.Or(strings.ToValidUTF8(plainName(name[:min(len(name), longestTitle)]), ""), "PROBLEM")
	if !w.fitsFixed() {
		title += " " + freeMark
	}
	w.WriteString("NAME          " + title + "\nROWS\n N  " + w.rows[lp.A.Rows] + "\n")
	for i := range lp.A.Rows {
		kind, _, _ := rowForm(lp.RowLower[i], lp.RowUpper[i])
		w.WriteString(" " + kind + "  " + w.rows[i] + "\n")
	}
	w.entries(func(word string) { w.WriteString(word + "\n") }, w.line)
	w.WriteString("ENDATA\n")
	return w.Flush()
}

// A writer leaves errors to Flush.
type writer struct {
	*bufio.Writer
	lp                  *model.LP
	rows, columns       []string // with the objective and the constant last
	rhs, ranges, bounds string   // the names of the sets
}

// A lineFunc takes the fields of a data line. A value of NaN is none.
type lineFunc func(kind, first, second string, v float64)

func (w *writer) fitsFixed() bool {
	long := func(name string) bool { return len(name) > nameWidth }
	if slices.ContainsFunc(w.rows, long) || slices.ContainsFunc(w.columns, long) {
		return false
	}
	fits, number := true, make([]byte, 0, 32)
	w.entries(func(string) {}, func(_, _, _ string, v float64) { fits = fits && len(appendValue(number, v)) <= numberWidth })
	return fits
}

// entries goes through the sections after ROWS.
func (w *writer) entries(header func(string), line lineFunc) {
	lp := w.lp
	objective, constant := w.rows[lp.A.Rows], w.columns[lp.A.Cols]
	header("COLUMNS")
	for j, cost := range lp.Cost {
		index, values := lp.A.Col(j)
		if cost != 0 || len(index) == 0 {
			line("", w.columns[j], objective, lp.Sense()*cost)
		}
		for p, i := range index {
			line("", w.columns[j], w.rows[i], values[p])
		}
	}
	if lp.Offset != 0 {
		line("", constant, objective, lp.Sense()*lp.Offset)
	}
	header("RHS")
	var ranged []int
	for i := range lp.A.Rows {
		_, b, width := rowForm(lp.RowLower[i], lp.RowUpper[i])
		if b != 0 {
			line("", w.rhs, w.rows[i], b)
		}
		if width != 0 {
			ranged = append(ranged, i)
		}
	}
	if len(ranged) > 0 {
		header("RANGES")
	}
	for _, i := range ranged {
		line("", w.ranges, w.rows[i], lp.RowUpper[i]-lp.RowLower[i])
	}
	header("BOUNDS")
	for j := range lp.A.Cols {
		w.columnBounds(line, w.columns[j], lp.Lower[j], lp.Upper[j])
	}
	if lp.Offset != 0 {
		w.columnBounds(line, constant, 1, 1)
	}
}

// rowForm returns a row's type, right-hand side and range. Of a ranged row's bounds, the one
// of smaller magnitude is the right-hand side, since the rounding of the range would harm it
// more.
func rowForm(lower, upper float64) (kind string, b, width float64) {
	if !math.IsInf(upper-lower, 0) {
		width = upper - lower
	}
	switch {
	case lower == upper:
		return "E", lower, 0
	case math.Abs(lower) < math.Abs(upper):
		return "G", lower, width
	}
	return "L", upper, width
}

func (w *writer) columnBounds(line lineFunc, name string, lower, upper float64) {
	switch {
	case lower == upper:
		line("FX", w.bounds, name, lower)
		return
	case math.IsInf(lower, -1) && math.IsInf(upper, 1):
		line("FR", w.bounds, name, math.NaN())
	case math.IsInf(lower, -1):
		line("MI", w.bounds, name, math.NaN())
	case lower != 0 || upper < 0:
		line("LO", w.bounds, name, lower)
	}
	if !math.IsInf(upper, 1) {
		line("UP", w.bounds, name, upper)
	}
}

func (w *writer) line(kind, first, second string, v float64) {
	const blanks = "        "
	b := append(append(append(w.AvailableBuffer(), ' '), kind...), "   "[len(kind):]...)
	for _, name := range [2]string{first, second} {
		b = append(append(append(b, name...), blanks[min(len(name), nameWidth):]...), "  "...)
	}
	w.Write(append(appendValue(b, v), '\n'))
}

// appendValue appends a number exactly, in a spelling that fits a fixed field if one does.
func appendValue(dst []byte, v float64) []byte {
	const infinite = 1e30
	if math.IsNaN(v) {
		return dst
	}
	plain := text.AppendNumber(dst, min(max(v, -infinite), infinite))
	if len(plain)-len(dst) <= numberWidth {
		return plain
	}
	var room [32]byte
	short := strconv.AppendFloat(room[:0], v, 'e', -1, 64)
	if e := bytes.IndexByte(short, 'e'); e+2 <= numberWidth {
		exponent, _ := strconv.Atoi(string(short[e+1:]))
		short = strconv.AppendInt(short[:e+1], int64(exponent), 10)
		if len(short) <= numberWidth {
			return append(dst, short...)
		}
	}
	if zero := bytes.Index(plain[len(dst):], []byte("0.")); len(plain)-len(dst) == numberWidth+1 && math.Abs(v) < 1 && zero >= 0 {
		return slices.Delete(plain, len(dst)+zero, len(dst)+zero+1)
	}
	return plain
}

// reservedWords cannot start a line of COLUMNS for every reader.
var reservedWords = slices.Concat(sectionWords, foreignWords, []string{"MAX", "MIN", "MAXIMIZE", "MINIMIZE", "MARKER", "+", "-"})

// plainName returns a name that every reader takes, changed as little as possible.
func plainName(name string) string {
	if len(name) > longestName {
		name = strings.ToValidUTF8(name[:longestName], "")
	}
	name = strings.Map(func(r rune) rune {
		if r <= ' ' || r == 0x7f {
			return '_'
		}
		return r
	}, name)
	switch {
	case strings.HasPrefix(name, "$"), strings.HasPrefix(name, "*"): // these start comments
		return "_" + name[1:]
	case among(reservedWords, []byte(name)) != "", strings.HasPrefix(name, "'"):
		return "_" + name
	}
	return name
}

// unusedName returns a name for a set that is not among some names, since a reader
// may tell by them whether a line has a set at all.
func unusedName(stem string, names []string) string {
	name := stem
	for i := 1; slices.Contains(names, name); i++ {
		name = stem + strconv.Itoa(i)
	}
	return name
}
