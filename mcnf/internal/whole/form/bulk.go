package form

import (
	"sync/atomic"

	"github.com/braid/braid/internal/chunk"
)

// A signedForest is a union-find forest over the rows that tasks may share. Each row has
// twice its parent, plus 1 if their signs are opposite. A parent is never a later row, so
// the roots and the signs do not depend on the order of the joins.
type signedForest []uint32

// find returns twice a row's root, plus 1 if their signs are opposite.
func (f signedForest) find(i int32) uint32 {
	first := atomic.LoadUint32(&f[i])
	at := first
	for {
		above := atomic.LoadUint32(&f[at>>1])
		if above>>1 == at>>1 {
			break
		}
		next := atomic.LoadUint32(&f[above>>1]) ^ above&1
		if next != above { // a row that is no root never becomes one, and any ancestor will do
			atomic.StoreUint32(&f[at>>1], next)
		}
		at = next ^ at&1
	}
	if at != first {
		atomic.StoreUint32(&f[i], at)
	}
	return at
}

// join puts two rows in one tree, with opposite signs if differ is 1. It reports
// whether that agrees with the joins so far.
func (f signedForest) join(i, k int32, differ uint32) bool {
	for {
		a, b := f.find(i), f.find(k)
		opposite := (a ^ b ^ differ) & 1
		early, late := min(a, b)&^1, max(a, b)&^1
		if early == late {
			return opposite == 0
		} else if atomic.CompareAndSwapUint32(&f[late>>1], late, early|opposite) {
			return true
		}
	}
}

// takeAll chooses all the rows up to a class at once, and reports whether they agree, as
// they do in most networks. Trying them one by one would then choose them all too. If
// they do not agree, it leaves the columns' states spoilt.
func (d *detector) takeAll(last rowClass) bool {
	a, classes, forest := d.a, d.classes, signedForest(make([]uint32, d.a.Rows))
	chunk.Each(d.runner, a.Rows, func(from, to int) {
		for i := from; i < to; i++ {
			forest[i] = uint32(i) << 1
		}
	})
	var failed atomic.Bool
	chunk.Each(d.runner, a.Cols, func(from, to int) {
		for j := from; j < to && !failed.Load(); j++ {
			var c columnState
			rows, values := a.Col(j)
			for p, i := range rows {
				if classes[i] > last {
					continue
				}
				var differ uint32
				if c.count++; c.count == 1 {
					c.row, c.negative = i, values[p] < 0
					continue
				} else if c.negative == (values[p] < 0) {
					differ = 1
				}
				if c.count > 2 || !forest.join(c.row, i, differ) {
					failed.Store(true)
					return
				}
			}
			d.columns[j] = c
		}
	})
	if failed.Load() {
		return false
	}
	chunk.Each(d.runner, a.Rows, func(from, to int) {
		for i := from; i < to; i++ {
			root := forest.find(int32(i))
			// A size of 2 is enough for these trees, which are flat, to outweigh a new row.
			d.sets[i] = rowSet{parent: int32(root >> 1), flipped: root&1 == 1, size: 2, chosen: classes[i] <= last}
		}
	})
	for i, class := range classes {
		if class == classMixed {
			d.sets[d.sets[i].parent].settled = true
		}
	}
	return true
}

// takeNone is the start for rows that must all be tried one by one.
func (d *detector) takeNone() {
	clear(d.columns)
	clear(d.sets)
}
