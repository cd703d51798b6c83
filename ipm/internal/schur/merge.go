package schur

import "github.com/braid/braid/kernels"

// ends lists the entries of G in tight rows, for the columns of one panel.
type ends struct {
	column, row []int32
	value, work []float64
	last        int32 // the greatest row
	plain       bool  // end k is in column k, and all have one value
}

func (e *ends) reset() {
	e.column, e.row, e.value, e.last, e.plain = e.column[:0], e.row[:0], e.value[:0], -1, true
}

func (e *ends) add(column int, row int32, value float64) {
	e.column, e.row, e.value = append(e.column, int32(column)), append(e.row, row), append(e.value, value)
	e.last, e.plain = max(e.last, row), e.plain && column == len(e.row)-1 && value == e.value[0]
}

// times returns each end's value times its column of the line, as a scale and a list.
func (e *ends) times(line []float64) (scale float64, values []float64) {
	if e.plain && len(e.value) > 0 {
		return e.value[0], line
	}
	e.work = e.work[:0]
	for k, column := range e.column {
		e.work = append(e.work, e.value[k]*line[column])
	}
	return 1, e.work
}

// merge adds G K Gᵀ for every panel of the wave, on one share of the strips.
func (t *tightBlock) merge(worker, share int) {
	g, e, shares := t.s.links.bySlot, &t.workers[worker].ends, uint32(len(t.workers))
	mine := func(row int32) bool { return uint32(row)/kernels.Tile%shares == uint32(share) }
	add := func(i, j int32, v float64) {
		if mine(max(i, j)) {
			t.dense.Add(int(max(i, j)), int(min(i, j)), v)
		}
	}
	for _, p := range t.wave {
		firstSlot := p.block.shape.FirstSlot
		e.reset()
		for k, slot := range p.slots[p.first:] {
			line := p.values[k*kernels.Panel:][:kernels.Panel]
			rows, values := g.Col(firstSlot + int(slot))
			for q, i := range rows { // this slot with the columns before it
				switch row := t.place[i]; {
				case row < 0:
				case row <= e.last:
					scale, products := e.times(line)
					for n, other := range e.row {
						v := -values[q] * scale * products[n]
						if add(row, other, v); row == other {
							add(row, row, v)
						}
					}
				case mine(row):
					scale, products := e.times(line)
					t.dense.AddRow(int(row), e.row, -values[q]*scale, products)
				}
			}
			if k >= kernels.Panel {
				continue
			}
			own := len(e.row)
			for q, i := range rows { // and with itself
				if row := t.place[i]; row >= 0 {
					e.add(k, row, values[q])
					for n := own; n < len(e.row); n++ {
						add(row, e.row[n], -values[q]*e.value[n]*line[k])
					}
				}
			}
		}
	}
}
