package form

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/braid/braid/internal/chunk"
)

// A candidate is a row that is still to be tried. Each entry is twice its column, plus 1 if it is negative.
type candidate struct {
	row     int32
	entries []uint32
}

// candidates returns the rows that are not chosen but could be, by class and then by length.
func (d *detector) candidates() []candidate {
	a := d.a
	open := make([]uint32, a.Rows) // 1 or 0
	chunk.Each(d.runner, a.Rows, func(from, to int) {
		for i := from; i < to; i++ {
			if open[i] = 0; !d.sets[i].chosen && d.classes[i] != classGeneral {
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
	const longest = 1023 // longer rows count as this long
	rank := func(c candidate) int { return int(d.classes[c.row])*(longest+1) + min(len(c.entries), longest) }
	slices.SortFunc(list, func(b, c candidate) int { return cmp.Or(rank(b)-rank(c), int(b.row-c.row)) })
	return list
}

// gather gives the candidates their entries. place has each row's in the list plus one, or 0.
func (d *detector) gather(list []candidate, place []uint32) {
	type entry struct{ candidate, column uint32 }
	parts := chunk.Map(d.runner, d.a.Cols, func(from, to int) (entries []entry) {
		for j := from; j < to; j++ {
			rows, values := d.a.Col(j)
			for p, i := range rows {
				if place[i] > 0 {
					entries = append(entries, entry{place[i] - 1, uint32(j)<<1 | uint32(math.Float64bits(values[p])>>63)})
				}
			}
		}
		return entries
	})
	lengths, total := make([]int32, len(list)), 0
	for _, part := range parts {
		for _, e := range part {
			lengths[e.candidate]++
		}
		total += len(part)
	}
	room := make([]uint32, total)
	for c, length := range lengths {
		list[c].entries, room = room[:0:length], room[length:]
	}
	for _, part := range parts {
		for _, e := range part {
			list[e.candidate].entries = append(list[e.candidate].entries, e.column)
		}
	}
}
