package schur

import (
	"cmp"
	"slices"

	"github.com/braid/braid/ipm/internal/vector"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// An end is an entry of G in a tight row, for one column of a panel or of a choice.
type end struct {
	row, column int32
	value       float64
}

// A merger adds panels to one share of the dense matrix's strips.
type merger struct {
	dense         *sparse.DenseCholesky
	share, shares uint32

	ends  []end     // of the panel's columns so far, by ascending row
	own   []end     // those in the merger's share
	rows  []int32   // the rows of ends
	plain bool      // end k is in column k, and all have one value
	work  []float64 // a line's entries for ends
}

func (m *merger) mine(row int32) bool { return uint32(row)/kernels.Tile%m.shares == m.share }

func (m *merger) reset() { m.ends, m.own, m.rows, m.plain = m.ends[:0], m.own[:0], m.rows[:0], true }

func (m *merger) insert(e end) {
	m.plain = m.plain && int(e.column) == len(m.ends) && (e.column == 0 || e.value == m.ends[0].value && e.row > m.rows[e.column-1])
	at, _ := slices.BinarySearch(m.rows, e.row)
	m.ends, m.rows = slices.Insert(m.ends, at, e), slices.Insert(m.rows, at, e.row)
	if m.mine(e.row) {
		at, _ = slices.BinarySearchFunc(m.own, e.row, func(e end, row int32) int { return int(e.row - row) })
		m.own = slices.Insert(m.own, at, e)
	}
}

// addLine adds scale times a line of the panel to the row's entries with the ends, on
// whichever side of the diagonal each falls.
func (m *merger) addLine(row int32, scale float64, line []float64) {
	for n := len(m.own) - 1; n >= 0 && m.own[n].row >= row; n-- { // one on the diagonal counts here and below
		e := &m.own[n]
		m.dense.Add(int(e.row), int(row), scale*e.value*line[e.column])
	}
	if !m.mine(row) {
		return
	}
	below := len(m.rows)
	if below > 0 && m.rows[below-1] > row {
		below, _ = slices.BinarySearch(m.rows, row+1)
	}
	if m.plain && below > 0 {
		m.dense.AddRow(int(row), m.rows[:below], scale*m.ends[0].value, line)
		return
	}
	vector.Resize(len(m.ends), &m.work)
	work := m.work[:below]
	for n, e := range m.ends[:below] {
		work[n] = e.value * line[e.column]
	}
	m.dense.AddRow(int(row), m.rows[:below], scale, work)
}

// merge adds G K Gᵀ for every panel of the wave, on one share of the strips.
func (t *tightBlock) merge(worker, share int) {
	m := &t.workers[worker].merger
	m.dense, m.share, m.shares = &t.dense, uint32(share), uint32(len(t.workers))
	for _, p := range t.wave {
		m.reset()
		end := min(p.first+kernels.Panel, len(p.slots))
		for k := p.first; k < end; k++ {
			t.mergeColumn(m, p, k)
		}
		for _, e := range p.entries {
			if int(e.column) >= end {
				m.addLine(e.row, -e.value, p.line(int(e.column)))
			}
		}
	}
}

// mergeColumn adds the entries of one of the panel's own slots with those before it
// and with itself, and gives the merger its ends.
func (t *tightBlock) mergeColumn(m *merger, p panel, k int) {
	rows, values := t.s.links.bySlot.Col(p.block.shape.FirstSlot + int(p.slots[k]))
	line := p.line(k)
	for q, i := range rows {
		if row := t.place[i]; row >= 0 {
			m.addLine(row, -values[q], line)
		}
	}
	for q, i := range rows {
		row := t.place[i]
		if row < 0 {
			continue
		}
		m.insert(end{row, int32(k - p.first), values[q]})
		for n, j := range rows[:q+1] {
			if other := t.place[j]; other >= 0 && m.mine(max(row, other)) {
				t.dense.Add(int(max(row, other)), int(min(row, other)), -values[q]*values[n]*line[k-p.first])
			}
		}
	}
}

// listEntries sets a choice's entries. In the order of the tight rows, successive lines
// fall on the same cache lines of the dense matrix.
func (t *tightBlock) listEntries(c *choice) {
	c.entries = c.entries[:0]
	for k, slot := range c.slots {
		rows, values := t.s.links.bySlot.Col(c.block.shape.FirstSlot + int(slot))
		for q, i := range rows {
			if row := t.place[i]; row >= 0 {
				c.entries = append(c.entries, end{row, int32(k), values[q]})
			}
		}
	}
	slices.SortFunc(c.entries, func(a, b end) int { return cmp.Or(int(a.row-b.row), int(a.column-b.column)) })
}
