package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/text"
)

// A row may be wider than any spreadsheet, but not so wide that its cells, at some
// forty bytes each, fill the memory.
const mostCells, longestRow = 50_000, 1 << 20

var errWide = fmt.Errorf("the row has more than %d cells or %d bytes: is a quote left open, or are the line ends missing?", mostCells, longestRow)

// records splits a text into rows. It stands between the text and the CSV reader to
// stop a row that is too wide.
type records struct {
	in         *csv.Reader
	data       []byte
	comma      byte
	unquoted   bool     // the text has no quote, so each line is a row, and split does without the CSV reader
	row        []string // split's
	base, fed  int      // where the CSV reader started, and how far it has been given the text
	start, end int      // of the present row
	cells      int      // an upper bound on those of the present row
}

func newRecords(data []byte, at int, comma byte) *records {
	r := &records{data: data, comma: comma, base: at, fed: at, end: at, unquoted: bytes.IndexByte(data[at:], '"') < 0}
	r.in = csv.NewReader(r)
	r.in.Comma, r.in.FieldsPerRecord, r.in.TrimLeadingSpace, r.in.ReuseRecord = rune(comma), -1, comma != '\t', true
	return r
}

func (r *records) Read(p []byte) (int, error) {
	if r.cells > mostCells || r.fed-r.start > longestRow {
		return 0, errWide
	} else if r.fed == len(r.data) {
		return 0, io.EOF
	}
	n := copy(p, r.data[r.fed:])
	r.fed, r.cells = r.fed+n, r.cells+bytes.Count(p[:n], []byte{r.comma})
	return n, nil
}

// next returns a row's cells until the next call. The spaces around a cell are left out,
// unless they are inside its quotes.
func (r *records) next() ([]string, error) {
	for r.start, r.cells = r.end, 0; r.start < len(r.data) && (r.data[r.start] == '\n' || r.data[r.start] == '\r'); {
		r.start++
	}
	if r.unquoted {
		return r.split()
	}
	row, err := r.in.Read()
	r.end = r.base + int(r.in.InputOffset())
	r.trim(row)
	if parse, ok := errors.AsType[*csv.ParseError](err); ok {
		err = parse.Err
	}
	return row, err
}

// split is next for a line with no quotes.
func (r *records) split() ([]string, error) {
	if r.start >= len(r.data) {
		return nil, io.EOF
	}
	r.end = text.LineEnd(r.data, r.start)
	line := r.data[r.start:r.end]
	if r.cells = bytes.Count(line, []byte{r.comma}); r.cells > mostCells || len(line) > longestRow {
		return nil, errWide
	}
	cells, from := string(line), 0
	r.row = r.row[:0]
	for i, c := range line {
		if c == r.comma {
			r.row = append(r.row, strings.TrimSpace(cells[from:i]))
			from = i + 1
		}
	}
	r.row = append(r.row, strings.TrimSpace(cells[from:]))
	return r.row, nil
}

// trim removes the spaces around the cells of the present row that are blank or have no quotes.
func (r *records) trim(row []string) {
	linesPassed, lineStart := 0, r.start // a row has several lines if a cell in quotes does
	for i, cell := range row {
		trimmed := strings.TrimSpace(cell)
		if trimmed != "" && len(trimmed) < len(cell) {
			first, _ := r.in.FieldPos(0)
			line, column := r.in.FieldPos(i)
			for ; linesPassed < line-first; linesPassed++ {
				lineStart = min(text.LineEnd(r.data, lineStart)+1, len(r.data))
			}
			if at := lineStart + column - 1; at < len(r.data) && r.data[at] == '"' {
				continue
			}
		}
		row[i] = trimmed
	}
}

// filled counts a row's cells up to the last that is not empty.
func filled(row []string) int {
	for len(row) > 0 && row[len(row)-1] == "" {
		row = row[:len(row)-1]
	}
	return len(row)
}
