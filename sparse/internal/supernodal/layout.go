// Package supernodal computes the factor LSLᵀ of a sparse symmetric matrix, where S
// is a diagonal of given signs. It is left-looking: each piece of L, a sparse column
// or a block of dense strips, takes the updates of earlier pieces in a fixed order.
// So the bits do not depend on how the pieces and their rows are shared out.
package supernodal

import (
	"math"
	"unsafe"

	"github.com/braid/braid/internal/order"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/kernels"
)

const tile = kernels.Tile

func strips(rows int32) int32 { return (rows + tile - 1) / tile }

// A Layout says where a factor's entries are, and in what order they are computed.
// Rows and columns are numbered by their steps in the elimination.
type Layout struct {
	Order   []int32 // the matrix column of each step
	Entries int     // below the diagonal, without the zeros that fill up blocks
	Work    float64 // multiply-adds, likewise

	pieces  []piece // in postorder, and one more that ends the last one's lists
	rows    []int32
	updates []update
	loads   []load
}

// A piece is a sparse column of L, or a block: at most panel columns of a supernode.
type piece struct {
	at             int   // where its values start
	first, width   int32 // its columns
	rows, height   int32 // where its rows start in Layout.rows, and their number; its own columns come first
	updates, loads int32 // where these start in the Layout's lists
	parent         int32 // the first piece that it updates, or -1
	block          bool
}

// An update comes from the rows of an earlier piece, from its row number first on.
type update struct{ source, first int32 }

// A load copies a stored value of the matrix to a place in a piece. A piece's loads ascend by row.
type load struct{ from, to int32 }

// place returns where a piece's row number p starts among its values.
func (s *piece) place(p int32) int32 { return p&^(tile-1)*s.width + p&(tile-1) }

func (s *piece) size() int {
	if !s.block {
		return int(s.height)
	}
	return int(strips(s.height)) * tile * int(s.width)
}

func (l *Layout) rowsOf(s *piece) []int32 { return l.rows[s.rows:][:s.height] }

// Bytes returns the memory that the layout and one factor take, with one worker.
func (l *Layout) Bytes() int {
	return 8*(l.pieces[len(l.pieces)-1].at+cap(l.updates)+len(l.loads)+workerFloats) + 4*len(l.rows) +
		len(l.pieces)*int(unsafe.Sizeof(piece{})) + (4+4+8+8+8)*len(l.Order) // Order, places, signs, floors and a solution
}

// NewLayout lays out the factor of the matrix whose column j has the ascending rows
// row[start[j]:start[j+1]]. g is its graph, t a tree in postorder and count that tree's
// column counts. If free, steps may change places where that adds no fill. The result
// is nil if the factor is too large for 32-bit indices.
func NewLayout(work *scratch.Stack, start, row []int32, g order.Graph, t order.Tree, count []int32, free bool) *Layout {
	l := &Layout{}
	for _, c := range count {
		l.Entries, l.Work = l.Entries+int(c), l.Work+float64(c)*float64(c+1)/2
		if l.Entries+len(count) >= math.MaxInt32 || c >= math.MaxInt32/panel-2*panel {
			return nil
		}
	}
	var supernodes []supernode
	supernodes, l.Order = partition(work, g, t, count, free)
	spans, pieceOf := l.cut(work, supernodes)
	l.link(work, spans, pieceOf, l.byRows(work, start, row, pieceOf))
	return l
}

// A span is a supernode while its rows are being listed.
type span struct {
	first, end int32 // its pieces
	next       int32 // where its next row goes in Layout.rows
	last       int32 // the last row that it was given, which is at first its last column
	parent     int32
}

// An owner is the piece and the supernode of a column.
type owner struct{ piece, span int32 }

// cut divides the supernodes into pieces, and gives each its room.
func (l *Layout) cut(work *scratch.Stack, supernodes []supernode) (spans []span, owners []owner) {
	rows, pieces := 0, 1
	for _, s := range supernodes {
		rows, pieces = rows+int(s.width+s.below), pieces+int(s.width+panel-1)/panel
	}
	l.rows, l.pieces = make([]int32, rows), make([]piece, 0, pieces)
	spans, owners = scratch.Take[span](work, len(supernodes)), scratch.Take[owner](work, len(l.Order))
	var at int
	var column, top int32
	for k, s := range supernodes {
		first := int32(len(l.pieces))
		for done := int32(0); done < s.width; done += panel {
			if s.block {
				at = (at + line - 1) &^ (line - 1)
			}
			own := int32(len(l.pieces))
			p := piece{at: at, first: column, width: min(panel, s.width-done), rows: top + done, height: s.width + s.below - done, block: s.block}
			for j := range p.width {
				l.rows[p.rows+j], owners[column+j] = column+j, owner{own, int32(k)}
			}
			l.pieces = append(l.pieces, p)
			at, column = at+p.size(), column+p.width
		}
		spans[k] = span{first, int32(len(l.pieces)), top + s.width, column - 1, s.parent}
		top += s.width + s.below
	}
	l.pieces = append(l.pieces, piece{at: at})
	return spans, owners
}

// An entry of the reordered lower triangle has a column, and a place among the matrix's values.
type entry struct{ column, from int32 }

// lower is the reordered lower triangle. Row i is entries[start[i]:start[i+1]].
type lower struct {
	start   []int32
	entries []entry
}

// byRows reorders the matrix, and makes room for each piece's loads.
func (l *Layout) byRows(work *scratch.Stack, start, row []int32, owners []owner) lower {
	rank := scratch.Take[int32](work, len(l.Order))
	for j, i := range l.Order {
		rank[i] = int32(j)
	}
	ends, inColumn := scratch.Zeroed[int32](work, len(rank)+2), scratch.Zeroed[int32](work, len(rank))
	for j, a := range rank {
		for _, i := range order.Below(int32(j)-1, row[start[j]:start[j+1]]) {
			ends[max(a, rank[i])+2]++
			inColumn[min(a, rank[i])]++
		}
	}
	for j, count := range inColumn {
		ends[j+2] += ends[j+1]
		l.pieces[owners[j].piece+1].loads += count
	}
	entries, next := scratch.Take[entry](work, int(ends[len(rank)+1])), ends[1:]
	for j, a := range rank {
		rows := order.Below(int32(j)-1, row[start[j]:start[j+1]])
		from := start[j+1] - int32(len(rows))
		for p, i := range rows {
			at := &next[max(a, rank[i])]
			entries[*at] = entry{min(a, rank[i]), from + int32(p)}
			*at++
		}
	}
	for k := range l.pieces[1:] {
		l.pieces[k+1].loads += l.pieces[k].loads
	}
	l.loads = make([]load, len(entries))
	return lower{ends, entries}
}

// link lists every piece's rows, updates and loads. Row i is in the supernodes on
// the paths up the tree from its entries in the matrix.
func (l *Layout) link(work *scratch.Stack, spans []span, owners []owner, a lower) {
	nextLoad := scratch.Take[int32](work, len(l.pieces))
	for k := range l.pieces {
		nextLoad[k], l.pieces[k].parent = l.pieces[k].loads, -1
	}
	l.updates = make([]update, 0, len(l.rows)/2)
	take := func(first, end, row, target int32) {
		for source := first; source < end; source++ {
			s := &l.pieces[source]
			l.updates = append(l.updates, update{source, row - s.rows})
			if s.parent < 0 {
				s.parent = target
			}
		}
	}
	for k := range int32(len(l.pieces) - 1) {
		target := &l.pieces[k]
		own := owners[target.first].span
		target.updates = int32(len(l.updates))
		take(spans[own].first, k, target.rows, k)
		for i := target.first; i < target.first+target.width; i++ {
			for _, e := range a.entries[a.start[i]:a.start[i+1]] {
				o := owners[e.column]
				for s := &spans[o.span]; s.last < i; s = &spans[s.parent] {
					if s.last < target.first {
						take(s.first, s.end, s.next, k)
					}
					l.rows[s.next], s.next, s.last = i, s.next+1, i
				}
				s := &l.pieces[o.piece]
				p := i - s.first
				if o.span != own {
					p = spans[o.span].next - 1 - s.rows
				}
				l.loads[nextLoad[o.piece]] = load{e.from, s.place(p) + (e.column-s.first)*tile}
				nextLoad[o.piece]++
			}
		}
	}
	l.pieces[len(l.pieces)-1].updates = int32(len(l.updates))
}
