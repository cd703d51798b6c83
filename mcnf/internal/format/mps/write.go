package mps

import (
	"bufio"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/naming"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// Write writes a linear program in free MPS, padded so that lines whose names
// fit are valid fixed MPS as well. Spaces in names become underscores.
func Write(out io.Writer, name string, lp *model.LP) error {
	w := mpsWriter{Writer: bufio.NewWriterSize(out, 1<<20)}
	rows, cols := plainNames(append(slices.Clone(lp.RowNames), "COST")), plainNames(lp.ColNames)
	objective := rows[lp.A.Rows]
	w.WriteString("NAME          " + strings.Join(strings.Fields(name), "_") + "\n")
	if lp.Maximize {
		w.WriteString("OBJSENSE\n    MAX\n")
	}
	w.WriteString("ROWS\n N  " + objective + "\n")
	for i, lower := range lp.RowLower {
		kind := " L  "
		if lower == lp.RowUpper[i] {
			kind = " E  "
		} else if math.IsInf(lp.RowUpper[i], 1) && !math.IsInf(lower, -1) {
			kind = " G  "
		}
		w.WriteString(kind + rows[i] + "\n")
	}
	w.WriteString("COLUMNS\n")
	for j, cost := range lp.Cost {
		index, values := lp.A.Col(j)
		if cost != 0 || len(index) == 0 {
			w.line("", cols[j], objective, cost)
		}
		for p, i := range index {
			w.line("", cols[j], rows[i], values[p])
		}
	}
	w.rightSides(lp, rows)
	w.WriteString("BOUNDS\n")
	for j, name := range cols {
		w.bounds(name, lp.Lower[j], lp.Upper[j])
	}
	w.WriteString("ENDATA\n")
	return w.Flush()
}

// mpsWriter leaves errors to Flush.
type mpsWriter struct{ *bufio.Writer }

func (w mpsWriter) line(kind, first, second string, v float64) {
	const blanks = "        "
	b := append(append(append(w.AvailableBuffer(), ' '), kind...), "   "[len(kind):]...)
	for _, name := range [2]string{first, second} {
		b = append(append(append(b, name...), blanks[min(len(name), 8):]...), "  "...)
	}
	if v == v {
		b = text.AppendNumber(b, min(max(v, -1e30), 1e30))
	}
	w.Write(append(b, '\n'))
}

func (w mpsWriter) rightSides(lp *model.LP, rows []string) {
	w.WriteString("RHS\n")
	if lp.Offset != 0 {
		w.line("", "RHS", rows[lp.A.Rows], -lp.Offset)
	}
	var ranged []int
	for i, b := range lp.RowUpper {
		if lower := lp.RowLower[i]; !math.IsInf(lower, -1) && math.IsInf(b, 1) {
			b = lower
		} else if !math.IsInf(lower, -1) && lower != b {
			ranged = append(ranged, i)
		}
		if b != 0 {
			w.line("", "RHS", rows[i], b)
		}
	}
	if len(ranged) > 0 {
		w.WriteString("RANGES\n")
	}
	for _, i := range ranged {
		w.line("", "RANGE", rows[i], lp.RowUpper[i]-lp.RowLower[i])
	}
}

func (w mpsWriter) bounds(name string, lower, upper float64) {
	switch {
	case lower == upper:
		w.line("FX", "BOUND", name, lower)
		return
	case math.IsInf(lower, -1) && math.IsInf(upper, 1):
		w.line("FR", "BOUND", name, math.NaN())
	case math.IsInf(lower, -1):
		w.line("MI", "BOUND", name, math.NaN())
	case lower != 0 || upper < 0:
		w.line("LO", "BOUND", name, lower)
	}
	if !math.IsInf(upper, 1) {
		w.line("UP", "BOUND", name, upper)
	}
}

// plainNames returns distinct names with no spaces, changing as few as it can.
func plainNames(names []string) []string {
	return naming.Distinct(names, func(name string) string {
		return strings.Map(func(r rune) rune {
			if r <= ' ' {
				return '_'
			}
			return r
		}, name)
	})
}
