package form

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/braid/braid/sparse"
)

// LinkTable gives equal sets of linking entries one number, so that the arcs of
// different blocks can be matched by it.
type LinkTable struct {
	Links *sparse.CSC
	known map[string]int32
	key   []byte
}

// NewLinkTable starts a table in which link i is the unit column of row i.
func NewLinkTable(rows int) *LinkTable {
	links := &sparse.CSC{Rows: rows, Cols: rows, Start: make([]int32, rows+1), Index: make([]int32, rows), Value: make([]float64, rows)}
	for i := range int32(rows) {
		links.Start[i+1], links.Index[i], links.Value[i] = i+1, i, 1
	}
	return &LinkTable{Links: links, known: map[string]int32{}}
}

// reserve makes room for more entries.
func (t *LinkTable) reserve(entries int) {
	t.Links.Index, t.Links.Value = slices.Grow(t.Links.Index, entries), slices.Grow(t.Links.Value, entries)
}

// Find returns the link with the given entries, which ascend by row.
func (t *LinkTable) Find(rows []int32, values []float64) int32 {
	switch {
	case len(rows) == 0:
		return -1
	case len(rows) == 1 && values[0] == 1:
		return rows[0]
	}
	t.key = t.key[:0]
	for p, i := range rows {
		t.key = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32(t.key, uint32(i)), math.Float64bits(values[p]))
	}
	link, found := t.known[string(t.key)]
	if !found {
		link = AppendLink(t.Links, rows, values)
		t.known[string(t.key)] = link
	}
	return link
}

// AppendLink adds a column to links, and returns its number.
func AppendLink(links *sparse.CSC, rows []int32, values []float64) int32 {
	links.Index, links.Value = append(links.Index, rows...), append(links.Value, values...)
	links.Start = append(links.Start, int32(len(links.Index)))
	links.Cols++
	return int32(links.Cols - 1)
}

// LinkEntries returns a column of links. The link -1 has no entries.
func LinkEntries(links *sparse.CSC, link int32) (rows []int32, values []float64) {
	if link < 0 {
		return nil, nil
	}
	return links.Col(int(link))
}

// Sum returns the link whose entries are a's plus factor times b's.
func (t *LinkTable) Sum(a, b int32, factor float64) int32 {
	var rows []int32
	var values []float64
	ra, va := LinkEntries(t.Links, a)
	rb, vb := LinkEntries(t.Links, b)
	for len(ra)+len(rb) > 0 {
		row, value := int32(math.MaxInt32), 0.0
		if len(ra) > 0 {
			row = ra[0]
		}
		if len(rb) > 0 && rb[0] <= row {
			row, value = rb[0], factor*vb[0]
			rb, vb = rb[1:], vb[1:]
		}
		if len(ra) > 0 && ra[0] == row {
			value = Add(va[0], value)
			ra, va = ra[1:], va[1:]
		}
		if value != 0 {
			rows, values = append(rows, row), append(values, value)
		}
	}
	return t.Find(rows, values)
}

// Import adds the columns of links, with each row i renamed to row[i], or left out
// if that is -1. A nil row keeps all. It returns the new link of link l at l+1.
func (t *LinkTable) Import(links *sparse.CSC, row []int32) []int32 {
	t.reserve(max(0, len(links.Index)-links.Rows))
	renamed := append(make([]int32, 0, links.Cols+1), -1)
	var rows []int32
	var values []float64
	for link := range links.Cols {
		rows, values = rows[:0], values[:0]
		oldRows, oldValues := links.Col(link)
		for p, i := range oldRows {
			if row != nil {
				i = row[i]
			}
			if i >= 0 {
				rows, values = append(rows, i), append(values, oldValues[p])
			}
		}
		renamed = append(renamed, t.Find(rows, values))
	}
	return renamed
}
