package schur

import (
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/internal/laplacian"
	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/kernels"
)

// A panel is laplacian.Panel columns of a choice's G K Gᵀ, from the diagonal down, with a
// line for each entry of G.
type panel struct {
	*choice
	first  int
	values []float64
}

// span returns the panel's columns, as tight rows, and its first entry.
func (p *panel) span() (columns []int32, from int) {
	return p.columns[p.first:min(p.first+laplacian.Panel, len(p.columns))], int(p.Start[p.first])
}

// compute leaves −G K Gᵀ in the panel.
func (t *tightBlock) compute(worker int, p *panel) {
	w, b := &t.workers[worker], p.block
	b.Couple(p.values, Panel{Entries: p.Entries, Lane: p.lane, First: p.first, Worker: worker, Same: w.last == p.choice})
	w.last = p.choice
	columns, from := p.span()
	for k, column := range columns {
		for e := int(p.Start[p.first+k]); e < int(p.Start[p.first+k+1]); e++ {
			flow := p.Values[e] * b.theta[int(p.Slots[e])*b.shape.Width+p.lane]
			rows, values := t.s.links.bySlot.Col(b.shape.FirstSlot + int(p.Slots[e]))
			for q, i := range rows {
				if t.place[i] < column {
					continue
				}
				line := e
				if t.place[i] > column {
					line, _ = slices.BinarySearch(p.rows, t.place[i])
				}
				p.values[(line-from)*laplacian.Panel+k] -= flow * values[q]
			}
		}
	}
}

// add adds a panel to the dense matrix, on the rows from lo up to hi.
func (t *tightBlock) add(p *panel, lo, hi int32) {
	columns, from := p.span()
	e, _ := slices.BinarySearch(p.rows, max(lo, columns[0]))
	for below := 0; e < len(p.rows) && p.rows[e] < hi; e++ {
		for below < len(columns) && columns[below] <= p.rows[e] {
			below++
		}
		t.dense.AddRow(int(p.rows[e]), columns[:below], -1, p.values[(e-from)*laplacian.Panel:])
	}
}

// merge adds every panel of the wave, on one share of the rows. Shares are whole strips.
func (t *tightBlock) merge(_, share int) {
	first, end := parallel.Share(t.strips(), t.shares(), share)
	for i := range t.wave {
		t.add(&t.wave[i], int32(first*kernels.Tile), int32(end*kernels.Tile))
	}
}

func (t *tightBlock) strips() int { return chunk.Length(kernels.Tile).Count(len(t.rows)) }

// shares is several for each worker, since a wave may fall on few of the rows.
func (t *tightBlock) shares() int { return min(t.strips(), 4*len(t.workers)-3) }

// listEntries sets a choice's entries from its slots, by a counting sort.
func (t *tightBlock) listEntries(worker int, c *choice) {
	w := &t.workers[worker]
	w.next = buffer.Zeroed(w.next, len(t.rows))
	each := func(visit func(row, slot int32, value float64)) {
		for _, slot := range c.chosen {
			rows, values := t.s.links.bySlot.Col(c.block.shape.FirstSlot + int(slot))
			for q, i := range rows {
				if row := t.place[i]; row >= 0 {
					visit(row, slot, values[q])
				}
			}
		}
	}
	each(func(row, _ int32, _ float64) { w.next[row]++ })
	c.columns, c.Start = c.columns[:0], append(c.Start[:0], 0)
	n := int32(0)
	for row, count := range w.next {
		if count > 0 {
			w.next[row] = n
			n += count
			c.columns, c.Start = append(c.columns, int32(row)), append(c.Start, n)
		}
	}
	c.rows, c.Slots, c.Values = buffer.Resized(c.rows, int(n)), buffer.Resized(c.Slots, int(n)), buffer.Resized(c.Values, int(n))
	each(func(row, slot int32, value float64) {
		e := w.next[row]
		c.rows[e], c.Slots[e], c.Values[e] = row, slot, value
		w.next[row]++
	})
}
