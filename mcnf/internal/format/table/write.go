package table

import (
	"encoding/csv"
	"io"
	"math"

	"github.com/braid/braid/internal/cell"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// A Writer writes CSV. Its errors wait for Close.
type Writer struct{ out *csv.Writer }

// NewWriter writes the header.
func NewWriter(w io.Writer, header ...string) Writer {
	t := Writer{csv.NewWriter(w)}
	t.Row(header)
	return t
}

// Unlimited is written as a word, for a column in which an empty cell means nothing.
const Unlimited = math.MaxFloat64

// Row writes some names and then some numbers; an infinite one or NaN is left empty.
func (t Writer) Row(names []string, numbers ...float64) {
	cells := make([]string, 0, len(names)+len(numbers))
	for _, name := range names {
		cells = append(cells, cell.Guard(name))
	}
	for _, v := range numbers {
		switch {
		case v == Unlimited:
			cells = append(cells, "unlimited")
		case math.IsInf(v, 0) || math.IsNaN(v):
			cells = append(cells, "")
		default:
			cells = append(cells, string(text.AppendNumber(nil, v)))
		}
	}
	_ = t.out.Write(cells)
}

// Close flushes the table.
func (t Writer) Close() error {
	t.out.Flush()
	return t.out.Error()
}
