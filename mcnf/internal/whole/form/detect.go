package form

import (
	"context"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// pollEvery is the number of rows between looks at the context.
const pollEvery = 4096

// detector chooses rows that, each scaled by a factor, give every column at most
// one +1 and one −1.
type detector struct {
	a       *sparse.CSC
	runner  sparse.Runner
	classes []rowClass
	columns []columnState
	sets    []rowSet
}

type columnState struct {
	row      int32 // the first chosen row that the column is in
	count    int8  // chosen rows that it is in
	negative bool  // its entry in that first row
}

// rowSet is a node of a union-find forest over the chosen rows.
type rowSet struct {
	parent, size int32
	visitor      int32 // the last row that touched this set, plus one
	flipped      bool  // the row's sign is the opposite of its parent's
	wanted       bool  // the flip that the visitor needs, relative to this set
	settled      bool  // the set has a mixed equation, so it is surely a network
	chosen       bool
}

// detect returns each row's block, or -1 for a linking row, and the factor that
// scales it into a node's balance. If ctx ends, it tries no more rows.
func detect(ctx context.Context, lp *model.LP, runner sparse.Runner) (block []int32, factor []float64, blocks int) {
	d := detector{a: lp.A, runner: runner, columns: make([]columnState, lp.A.Cols), sets: make([]rowSet, lp.A.Rows)}
	if d.classes, factor = classify(lp, runner); !d.takeAll(classUniform) && !d.takeAll(classMixed) {
		d.takeNone()
	}
	for n, c := range d.candidates() {
		if n%pollEvery == 0 && ctx.Err() != nil {
			break
		}
		d.try(c.row, c.entries)
	}
	block = chunk.Repeat(runner, int32(-1), lp.A.Rows)
	if !d.worthwhile() {
		return block, factor, 0
	}
	for i := range int32(lp.A.Rows) {
		if !d.sets[i].chosen {
			continue
		}
		root, flipped := d.find(i)
		if block[root] < 0 {
			block[root] = int32(blocks)
			blocks++
		}
		if block[i] = block[root]; flipped {
			factor[i] = -factor[i]
		}
	}
	return block, factor, blocks
}

// worthwhile reports whether the chosen rows make the program a network with some
// side rows: most columns are arcs, and the other rows do not outweigh the nodes
// both in number and, by sideWeight times, in entries.
func (d *detector) worthwhile() bool {
	const sideWeight = 3
	type tally struct{ arcs, ends int }
	arcs, ends, nodes := 0, 0, 0
	for _, t := range chunk.Map(d.runner, len(d.columns), func(from, to int) (t tally) {
		for _, c := range d.columns[from:to] {
			t = tally{t.arcs + int(c.count>>1), t.ends + int(c.count)}
		}
		return t
	}) {
		arcs, ends = arcs+t.arcs, ends+t.ends
	}
	for i := range d.sets {
		if d.sets[i].chosen {
			nodes++
		}
	}
	return 2*arcs >= len(d.columns) && (2*nodes >= len(d.sets) || len(d.a.Index)-ends <= sideWeight*ends)
}

func (d *detector) find(i int32) (root int32, flipped bool) {
	for root = i; d.sets[root].parent != root; root = d.sets[root].parent {
		flipped = flipped != d.sets[root].flipped
	}
	if root != i {
		d.sets[i].parent, d.sets[i].flipped = root, flipped
	}
	return root, flipped
}

// try chooses row i if some sign makes it agree with the rows chosen so far.
func (d *detector) try(i int32, entries []uint32) {
	class, settled := d.classes[i], 0
	for _, e := range entries {
		c := d.columns[e>>1]
		if c.count == 2 {
			return
		} else if c.count == 0 {
			continue
		}
		root, flipped := d.find(c.row)
		set, wanted := &d.sets[root], flipped != (c.negative == (e&1 == 1))
		if set.visitor == i+1 && set.wanted != wanted {
			return
		}
		if set.visitor != i+1 && set.settled {
			settled++
		}
		set.visitor, set.wanted = i+1, wanted
	}
	if class >= classSlack && settled > 1 { // a capacity on arcs to the ground would join the commodities
		return
	}
	d.sets[i] = rowSet{parent: i, size: 1, chosen: true, settled: class == classMixed}
	for _, e := range entries {
		c := &d.columns[e>>1]
		if c.count++; c.count == 1 {
			c.row, c.negative = i, e&1 == 1
		} else {
			d.join(i, c.row, c.negative == (e&1 == 1))
		}
	}
}

// join puts two rows in one set, with opposite signs if differ.
func (d *detector) join(i, k int32, differ bool) {
	a, flippedA := d.find(i)
	b, flippedB := d.find(k)
	if a == b {
		return
	}
	if d.sets[a].size > d.sets[b].size {
		a, b = b, a
	}
	small, large := &d.sets[a], &d.sets[b]
	small.parent, small.flipped = b, differ != (flippedA != flippedB)
	large.size, large.settled = large.size+small.size, large.settled || small.settled
}

// LinkingRows returns the rows that are in no block.
func LinkingRows(lp *model.LP) (rows []int) {
	block, _, _ := detect(context.Background(), lp, nil)
	for i, k := range block {
		if k < 0 {
			rows = append(rows, i)
		}
	}
	return rows
}
