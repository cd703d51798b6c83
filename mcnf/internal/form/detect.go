package form

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// A row's class says how much it looks like a node's balance; the likeliest are
// tried first. Capacities have entries of one sign, and a slack or an inequality.
const (
	classMixed      = iota // an equation with entries of both signs
	classUniform           // an equation with entries of one sign
	classSlack             // the same, with a column that is in no other row
	classInequality        // or a row with a long column, such as the level of congestion
	classGeneral           // entries of different sizes: never a node
)

// longRatio is how many times the mean number of entries a long column has.
const longRatio = 4

// pollEvery is the number of rows between looks at the context.
const pollEvery = 4096

// detector chooses rows that, each scaled by a factor, give every column at most
// one +1 and one −1.
type detector struct {
	rows       *sparse.CSR
	columns    []columnState
	sets       []rowSet
	longColumn int // a column with more entries is surely no arc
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
func detect(ctx context.Context, lp *model.LP) (block []int32, factor []float64, blocks int) {
	d := detector{lp.A.ToCSR(), make([]columnState, lp.A.Cols), make([]rowSet, lp.A.Rows), longRatio * (1 + len(lp.A.Index)/max(lp.A.Cols, 1))}
	for n, key := range d.order(lp) {
		if n%pollEvery == 0 && ctx.Err() != nil {
			break
		}
		d.try(int32(key&math.MaxInt32), int(key>>60))
	}
	block, factor = slices.Repeat([]int32{-1}, lp.A.Rows), make([]float64, lp.A.Rows)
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
		block[i], factor[i] = block[root], 1
		if _, values := d.rows.Row(int(i)); len(values) > 0 {
			factor[i] /= math.Abs(values[0])
		}
		if flipped {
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
	arcs, ends, nodes := 0, 0, 0
	for _, c := range d.columns {
		arcs, ends = arcs+int(c.count/2), ends+int(c.count)
	}
	for _, set := range d.sets {
		if set.chosen {
			nodes++
		}
	}
	return 2*arcs >= len(d.columns) && (2*nodes >= len(d.sets) || len(d.rows.Index)-ends <= sideWeight*ends)
}

// order returns the rows that could be nodes, by class and then by length, as
// class<<60 | length<<31 | row.
func (d *detector) order(lp *model.LP) []uint64 {
	const longest = 1023 // longer rows count as this long
	keys, start := make([]uint64, 0, lp.A.Rows), make([]int, classGeneral*(longest+1)+1)
	bucket := func(key uint64) int { return int(key>>60)*(longest+1) + int(key>>31&longest) }
	for i := range lp.A.Rows {
		if class := d.classify(lp, i); class != classGeneral {
			key := uint64(class)<<60 | uint64(min(d.rows.Start[i+1]-d.rows.Start[i], longest))<<31 | uint64(i)
			keys = append(keys, key)
			start[bucket(key)+1]++
		}
	}
	for b := range len(start) - 1 {
		start[b+1] += start[b]
	}
	sorted := make([]uint64, len(keys))
	for _, key := range keys {
		sorted[start[bucket(key)]] = key
		start[bucket(key)]++
	}
	return sorted
}

func (d *detector) classify(lp *model.LP, i int) int {
	cols, values := d.rows.Row(i)
	class, long := classUniform, false
	for p, v := range values {
		length := int(lp.A.Start[cols[p]+1] - lp.A.Start[cols[p]])
		long = long || length > d.longColumn
		switch {
		case v == -values[0]:
			class = classMixed
		case v != values[0]:
			return classGeneral
		case class == classUniform && length == 1:
			class = classSlack
		}
	}
	if long || lp.RowLower[i] != lp.RowUpper[i] {
		return classInequality
	}
	return class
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
func (d *detector) try(i int32, class int) {
	cols, values := d.rows.Row(int(i))
	settled := 0
	for p, j := range cols {
		c := d.columns[j]
		if c.count == 2 {
			return
		} else if c.count == 0 {
			continue
		}
		root, flipped := d.find(c.row)
		set, wanted := &d.sets[root], flipped != (c.negative == (values[p] < 0))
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
	for p, j := range cols {
		c := &d.columns[j]
		if c.count++; c.count == 1 {
			c.row, c.negative = i, values[p] < 0
		} else {
			d.join(i, c.row, c.negative == (values[p] < 0))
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
	block, _, _ := detect(context.Background(), lp)
	for i, k := range block {
		if k < 0 {
			rows = append(rows, i)
		}
	}
	return rows
}
