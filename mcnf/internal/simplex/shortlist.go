package simplex

import (
	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// A move is a way in which a nonbasic variable can leave its value. A superbasic variable has two.
type move struct {
	reduced  float64  // the shifted cost of a unit
	factor   float64  // its linking entries are worth factor times a price
	price    int32    // a place in pivotRow.prices
	from, to int32    // the places of its ends among the branches
	way      crossing // the variable, and whether it falls
}

// A branch is a tree arc. The potential of its lower node is that of its parent plus factor times a price.
type branch struct {
	factor        float64
	price, parent int32
}

// A shortlist holds the moves of one block that the ratio test looks at. Beside them is as much
// of the block's forest as joins their ends to the ground, parents first, so that a pivot row
// takes two straight passes.
type shortlist struct {
	moves    []move
	branches []branch // the first stands for the ground
	lower    []int32  // each branch's lower node
	dead     int      // the branches that pivots have replaced by later ones
}

// shortlists has one for each block, and a last one for the loose columns.
type shortlists struct {
	lists   []shortlist
	placeOf []int32 // by node: its place among its block's branches, or 0 if it has none
	path    []int32 // scratch for place
	moved   []bool  // scratch for rehang, by branch
}

// clearLists empties the shortlists.
func (d *dualSimplex) clearLists() {
	d.lists, d.placeOf = buffer.Resized(d.lists, len(d.form.Blocks)+1), buffer.Zeroed(d.placeOf, int(d.ground)+1)
	for k := range d.lists {
		l := &d.lists[k]
		*l = shortlist{moves: l.moves[:0], branches: append(l.branches[:0], branch{}), lower: append(l.lower[:0], d.ground)}
	}
	d.clearPrices(len(d.form.RHS))
}

// list adds a move to its block's shortlist.
func (d *dualSimplex) list(way crossing, reduced float64) {
	v := &d.vars[way.variable()]
	l, from, to := &d.lists[v.block], v.tail, v.head
	if way.sign() < 0 {
		from, to = to, from
	}
	factor, price := d.termOf(v.link)
	l.moves = append(l.moves, move{reduced, way.sign() * factor, price, d.place(l, from), d.place(l, to), way})
	d.work += 8
}

// unlist takes a variable's moves off the shortlist.
func (d *dualSimplex) unlist(j int32) {
	l := &d.lists[d.vars[j].block]
	for at := len(l.moves) - 1; at >= 0; at-- {
		if l.moves[at].way.variable() == j {
			l.moves[at] = l.moves[len(l.moves)-1]
			l.moves = l.moves[:len(l.moves)-1]
		}
	}
	d.work += len(l.moves) / 4
}

// termOf returns the factor and the price whose product is a link's dual.
func (d *dualSimplex) termOf(link int32) (factor float64, price int32) {
	switch rows, values := form.LinkEntries(d.form.Links, link); len(rows) {
	case 0:
		return 0, int32(len(d.form.RHS))
	case 1:
		return values[0], rows[0]
	}
	return 1, d.priceOfCompound(link)
}

// place returns the place of a node among the branches, after adding those of its path that are missing.
func (d *dualSimplex) place(l *shortlist, node int32) int32 {
	path := d.path[:0]
	for ; node != d.ground && d.placeOf[node] == 0; node = d.nodes[node].parent {
		path = append(path, node)
	}
	parent := d.placeOf[node]
	for i := len(path) - 1; i >= 0; i-- {
		link, n := int32(-1), &d.nodes[path[i]]
		if n.arc >= 0 {
			link = d.vars[n.arc].link
		}
		factor, price := d.termOf(link)
		l.branches, l.lower = append(l.branches, branch{factor * float64(2*int32(n.enters)-1), price, parent}), append(l.lower, path[i])
		parent = int32(len(l.branches) - 1)
		d.placeOf[path[i]] = parent
	}
	d.path = path
	d.work += 8 * len(path)
	return parent
}

// rehang lists anew the subtree under a branch, which a pivot has hung elsewhere. Its old
// branches stay, unused, until they are a quarter of the list, and then all are listed anew.
func (d *dualSimplex) rehang(l *shortlist, top int32) {
	old, all := l.lower, 4*l.dead > len(l.branches)
	d.moved = buffer.Zeroed(d.moved, len(old))
	for at := int32(1); int(at) < len(old); at++ {
		if (all || at == top || d.moved[l.branches[at].parent]) && d.placeOf[old[at]] == at {
			d.moved[at], d.placeOf[old[at]] = true, 0
			l.dead++
		}
	}
	if all {
		l.branches, l.lower, l.dead = l.branches[:1], append(make([]int32, 0, len(old)), d.ground), 0
	}
	for at := range l.moves {
		m := &l.moves[at]
		if d.moved[m.from] {
			m.from = d.place(l, old[m.from])
		}
		if d.moved[m.to] {
			m.to = d.place(l, old[m.to])
		}
	}
	d.work += (len(old) + len(l.moves)) / 2
}
