// Package detect finds the networks in a linear program. It chooses rows that, each scaled
// by a factor, give every column at most one +1 and one −1. Those rows are nodes, their
// connected components are the blocks, and the other rows link the blocks.
//
// The choice is a greedy row-addition heuristic: the rows that look most like flow
// conservation come first, and each is kept if it or its reflection fits those before it.
package detect

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// A detector holds the rows that are chosen so far.
type detector struct {
	a       *sparse.CSC
	runner  sparse.Runner
	classes []rowClass
	columns []columnState
	rows    []rowState
	signs   signedForest // the components of the chosen rows
}

type columnState struct {
	row      int32 // the first chosen row that the column is in
	count    int8  // chosen rows that it is in
	negative bool  // its entry in that first row
}

// A rowState says whether a row is chosen. The other fields describe a component, at its root.
type rowState struct {
	size    int32
	visitor int32 // the last row that was tried against the component, plus one
	wanted  bool  // that row fits only with the opposite of the root's sign
	network bool  // the component has an equation with both signs, so it is surely a network
	chosen  bool
}

// Blocks returns each row's block, or -1 for a linking row, and the factor that
// scales it into a node's balance. If ctx ends, it tries no more rows.
func Blocks(ctx context.Context, lp *model.LP, runner sparse.Runner) (block []int32, factor []float64, blocks int) {
	classes, factor := classify(lp, runner)
	d := detector{a: lp.A, runner: runner, classes: classes,
		columns: make([]columnState, lp.A.Cols), rows: make([]rowState, lp.A.Rows), signs: make(signedForest, lp.A.Rows)}
	for _, last := range []rowClass{classUniform, classMixed, classNone} {
		if d.chooseAll(last) {
			break
		}
	}
	for n, c := range d.candidates() {
		if n%pollEvery == 0 && ctx.Err() != nil {
			break
		}
		d.try(c.row, c.entries)
	}
	block = slices.Repeat([]int32{-1}, lp.A.Rows)
	if !d.worthwhile() {
		return block, factor, 0
	}
	for i := range int32(lp.A.Rows) {
		if !d.rows[i].chosen {
			continue
		}
		root, reflected := d.signs.root(i)
		if block[root] < 0 {
			block[root] = int32(blocks)
			blocks++
		}
		block[i] = block[root]
		if reflected {
			factor[i] = -factor[i]
		}
	}
	return block, factor, blocks
}

// chooseAll starts afresh with all the rows up to a class, and reports whether they fit
// together, as they do in most networks. It is a parallel short cut for trying them one
// by one. If they do not fit, the detector is of no use until a later call succeeds.
func (d *detector) chooseAll(last rowClass) bool {
	a, classes, signs := d.a, d.classes, d.signs
	chunk.Each(d.runner, a.Rows, func(from, to int) {
		for i := from; i < to; i++ {
			signs[i] = uint32(i) << 1
			// A size of 2 is enough for these components to outweigh a new row.
			d.rows[i] = rowState{size: 2, chosen: classes[i] <= last}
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
				c.count++
				if c.count == 1 {
					c.row, c.negative = i, values[p] < 0
				} else if c.count > 2 || !signs.join(c.row, i, c.negative == (values[p] < 0)) {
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
	for i, class := range classes {
		if class == classMixed {
			root, _ := signs.root(int32(i))
			d.rows[root].network = true
		}
	}
	return true
}

// try chooses row i if it or its reflection fits the rows chosen so far.
func (d *detector) try(i int32, entries []uint32) {
	class, networks := d.classes[i], 0
	for _, e := range entries {
		c := d.columns[e>>1]
		if c.count == 2 {
			return
		} else if c.count == 0 {
			continue
		}
		root, reflected := d.signs.root(c.row)
		component := &d.rows[root]
		wanted := reflected != (c.negative == (e&1 == 1))
		if component.visitor == i+1 && component.wanted != wanted {
			return
		}
		if component.visitor != i+1 && component.network {
			networks++
		}
		component.visitor, component.wanted = i+1, wanted
	}
	// A joint capacity on arcs that have only one end would fit, and merge the commodities.
	if class >= classSlack && networks > 1 {
		return
	}
	d.rows[i] = rowState{size: 1, chosen: true, network: class == classMixed}
	for _, e := range entries {
		c := &d.columns[e>>1]
		c.count++
		if c.count == 1 {
			c.row, c.negative = i, e&1 == 1
		} else {
			d.merge(i, c.row, c.negative == (e&1 == 1))
		}
	}
}

// merge joins the components of two rows, which get opposite signs if differ is set.
// The larger component keeps its signs.
func (d *detector) merge(i, k int32, differ bool) {
	small, iReflected := d.signs.root(i)
	large, kReflected := d.signs.root(k)
	if small == large {
		return
	}
	if d.rows[small].size > d.rows[large].size {
		small, large = large, small
	}
	d.signs[small] = signed(large, differ != (iReflected != kReflected))
	d.rows[large].size += d.rows[small].size
	d.rows[large].network = d.rows[large].network || d.rows[small].network
}

// worthwhile reports whether the chosen rows make the program a network with some side
// constraints: most columns are arcs, and the linking rows do not outweigh the nodes
// both in number and in entries.
func (d *detector) worthwhile() bool {
	var arcs, ends, nodes int
	for _, counts := range chunk.Map(d.runner, len(d.columns), func(from, to int) (counts [3]int) {
		for _, c := range d.columns[from:to] {
			counts[c.count]++
		}
		return counts
	}) {
		arcs += counts[2]
		ends += counts[1] + 2*counts[2]
	}
	for _, row := range d.rows {
		if row.chosen {
			nodes++
		}
	}
	return 2*arcs >= len(d.columns) && (2*nodes >= len(d.rows) || len(d.a.Index)-ends <= linkingWeight*ends)
}
