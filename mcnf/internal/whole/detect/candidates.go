package detect

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/braid/braid/internal/chunk"
)

// A candidate is a row that is still to be tried. Its entries are columns with their
// signs, as signed packs them.
type candidate struct {
	row     int32
	entries []uint32
}

// candidates returns the rows that are not chosen but could be, by class and then by length.
func (d *detector) candidates() []candidate {
	a := d.a
	open := make([]uint32, a.Rows) // 1 for a candidate, and later its place in the list plus one
	chunk.Each(d.runner, a.Rows, func(from, to int) {
		for i := from; i < to; i++ {
			if !d.rows[i].chosen && d.classes[i] != classGeneral {
				open[i] = 1
			}
		}
	})
	chunk.Each(d.runner, a.Cols, func(from, to int) { // a column with both its ends takes no more rows
		for j := from; j < to; j++ {
			if rows, _ := a.Col(j); len(rows) > 2 && d.columns[j].count == 2 {
				for _, i := range rows {
					if atomic.LoadUint32(&open[i]) == 1 {
						atomic.StoreUint32(&open[i], 0)
					}
				}
			}
		}
	})
	var list []candidate
	for i := range open {
		if open[i] == 1 {
			list = append(list, candidate{row: int32(i)})
			open[i] = uint32(len(list))
		}
	}
	if len(list) > 0 {
		d.gather(list, open)
	}
	rank := func(c candidate) int { return int(d.classes[c.row])*(longRow+1) + min(len(c.entries), longRow) }
	slices.SortFunc(list, func(b, c candidate) int { return cmp.Or(rank(b)-rank(c), int(b.row-c.row)) })
	return list
}

// gather transposes the candidates' rows. place has each row's place in the list plus one, or 0.
func (d *detector) gather(list []candidate, place []uint32) {
	a := d.a
	dealer := chunk.NewDealer(d.runner, a.Cols, len(list), func(from, to int, sizes []int) {
		for _, i := range a.Index[a.Start[from]:a.Start[to]] {
			if place[i] > 0 {
				sizes[place[i]-1]++
			}
		}
	})
	entries := make([]uint32, dealer.Start[len(list)])
	dealer.Deal(func(_, from, to int, next []int) {
		for j := from; j < to; j++ {
			rows, values := a.Col(j)
			for p, i := range rows {
				if c := place[i]; c > 0 {
					entries[next[c-1]] = signed(int32(j), math.Signbit(values[p]))
					next[c-1]++
				}
			}
		}
	})
	for c := range list {
		list[c].entries = chunk.Group(dealer, entries, c)
	}
}
