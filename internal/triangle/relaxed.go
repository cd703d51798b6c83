package triangle

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/scratch"
)

const (
	// MaxWidth is the most columns in a supernode.
	MaxWidth = 8
	// thinRows is the length up to which a column costs less alone than in a supernode.
	thinRows = 8
	// supernodeCost is what a supernode costs besides its rows, in rows.
	supernodeCost = 12
)

// Supernodes is a pattern laid out in relaxed supernodes, for vectors that run across columns.
//
// Short columns at the bottom of the elimination tree are thin, and stay sparse. The
// others are grouped, in order, into supernodes. A supernode has the rows of all its
// columns, and for each row a cell of MaxWidth floats, with zeros where a column
// lacks the row. The factor's floats are the cells, then the thin columns' entries.
type Supernodes struct {
	// Supernode s has the ascending rows Row[Start[s]:Start[s+1]]. The first Width[s] are
	// its own columns.
	Start, Row []int32
	Width      []int32
	// Slot has a number below Slots for each element of Row. A row keeps its slot from the
	// first supernode that has it to its own, so a workspace by slots is small and stays in cache.
	Slot  []int32
	Slots int
	// Updates[UpdateStart[s]:UpdateStart[s+1]] are the earlier supernodes with a row among
	// those columns.
	UpdateStart []int32
	Updates     []Update

	// Thin lists the thin columns, each after those that update it. Equal lengths are
	// together, so that the processor predicts the loops over them. Column Thin[k] has
	// the rows ThinRow[ThinStart[k]:ThinStart[k+1]].
	Thin, ThinStart, ThinRow []int32
	// Pairs has the position of the entry that joins each two rows of each thin column.
	Pairs []int32

	Home []Home // for each column
}

// An Update names a supernode, and the first place in Row from which it updates another.
type Update struct{ Supernode, From int32 }

// A Home is a column's supernode and its lane there; or its place in Thin, and -1.
type Home struct{ Index, Lane int32 }

// Relax lays the pattern out. It returns nil if the floats would be too many to index.
func (p Pattern) Relax() *Supernodes {
	s := &Supernodes{Home: make([]Home, p.Size())}
	thick := s.findThin(p)
	if !s.gather(p, thick, p.cut(thick)) {
		return nil
	}
	s.assignSlots()
	s.listUpdates()
	s.listPairs()
	return s
}

// Floats returns the size of the factor.
func (s *Supernodes) Floats() int { return len(s.Row)*MaxWidth + len(s.ThinRow) }

// Position returns the place among the floats of the entry in a column and a later row.
func (s *Supernodes) Position(column, row int32) int32 {
	home := s.Home[column]
	if home.Lane < 0 {
		return int32(len(s.Row)*MaxWidth) + search(s.ThinRow, s.ThinStart[home.Index], s.ThinStart[home.Index+1], row)
	}
	return search(s.Row, s.Start[home.Index], s.Start[home.Index+1], row)*MaxWidth + home.Lane
}

// findThin lays out the thin columns, and returns the others.
func (s *Supernodes) findThin(p Pattern) (thick []int32) {
	const never = math.MaxInt32
	level := make([]int32, p.Size()) // a column's height in the tree, or never if it is not thin
	top := int32(0)
	for j := range int32(p.Size()) {
		rows, above := p.Rows(j), int32(never)
		if len(rows) > thinRows || level[j] == never {
			level[j], thick = never, append(thick, j)
		} else {
			above, top = level[j]+1, max(top, level[j])
		}
		if len(rows) > 0 {
			level[rows[0]] = max(level[rows[0]], above)
		}
	}
	_, s.Thin = scratch.Grouped(int(top+1)*(thinRows+1), func(visit func(key, column int32)) {
		for j, l := range level {
			if l != never {
				visit(l*(thinRows+1)+int32(len(p.Rows(int32(j)))), int32(j))
			}
		}
	})
	s.ThinStart = make([]int32, len(s.Thin)+1)
	for k, j := range s.Thin {
		s.Home[j] = Home{int32(k), -1}
		s.ThinStart[k+1] = s.ThinStart[k] + int32(len(p.Rows(j)))
	}
	s.ThinRow = make([]int32, s.ThinStart[len(s.Thin)])
	for k, j := range s.Thin {
		copy(s.ThinRow[s.ThinStart[k]:], p.Rows(j))
	}
	return thick
}

// A cutting is the cheapest partition of the first so many columns into supernodes.
type cutting struct {
	cost        int
	width, rows int32 // of the last supernode
}

// cut returns the best cutting of each prefix of the columns, by dynamic programming.
func (p Pattern) cut(columns []int32) []cutting {
	best := make([]cutting, len(columns)+1)
	seen := slices.Repeat([]int32{-MaxWidth}, p.Size()) // the last of the columns to have each row
	var union [MaxWidth]int32                           // the rows of a supernode that ends here, by its width less one
	for k, j := range columns {
		var since [MaxWidth + 1]int32 // counts this column's rows, and its own, by how long ago they were seen
		since[min(int32(k)-seen[j], MaxWidth)]++
		for _, i := range p.Rows(j) {
			since[min(int32(k)-seen[i], MaxWidth)]++
			seen[i] = int32(k)
		}
		fresh := int32(0)
		for w := MaxWidth - 1; w >= 0; w-- {
			fresh += since[w+1]
			union[w] = fresh
			if w > 0 {
				union[w] += union[w-1]
			}
		}
		best[k+1].cost = math.MaxInt
		for w, rows := range union[:min(MaxWidth, k+1)] {
			if cost := best[k-w].cost + int(rows) + supernodeCost; cost < best[k+1].cost {
				best[k+1] = cutting{cost, int32(w + 1), rows}
			}
		}
	}
	return best
}

// gather makes the supernodes of the best cutting, unless they are too large.
func (s *Supernodes) gather(p Pattern, columns []int32, best []cutting) bool {
	cells := 0
	for k := len(columns); k > 0; k -= int(best[k].width) {
		s.Width, cells = append(s.Width, best[k].width), cells+int(best[k].rows)
	}
	if cells*MaxWidth+len(s.ThinRow) >= math.MaxInt32 {
		return false
	}
	slices.Reverse(s.Width)
	s.Start, s.Row = make([]int32, 1, len(s.Width)+1), make([]int32, 0, cells)
	var rows, spare []int32
	for supernode, width := range s.Width {
		own := columns[:width]
		rows, columns = append(rows[:0], own...), columns[width:]
		for lane, j := range own {
			s.Home[j] = Home{int32(supernode), int32(lane)}
			if below := p.Rows(j); len(below) > 0 && below[0] > own[width-1] { // else its parent is in this supernode, and has all its rows
				rows, spare = merge(spare[:0], rows, below), rows
			}
		}
		s.Row = append(s.Row, rows...)
		s.Start = append(s.Start, int32(len(s.Row)))
	}
	return true
}

// merge appends the union of two ascending lists to dst.
func merge(dst, a, b []int32) []int32 {
	for len(a) > 0 && len(b) > 0 {
		least := min(a[0], b[0])
		dst = append(dst, least)
		if a[0] == least {
			a = a[1:]
		}
		if b[0] == least {
			b = b[1:]
		}
	}
	return append(append(dst, a...), b...)
}

func (s *Supernodes) assignSlots() {
	s.Slot = make([]int32, len(s.Row))
	slot, free := slices.Repeat([]int32{-1}, len(s.Home)), []int32(nil)
	for supernode, width := range s.Width {
		first := s.Start[supernode]
		for p, i := range s.Row[first:s.Start[supernode+1]] {
			if slot[i] < 0 && len(free) > 0 {
				slot[i], free = free[len(free)-1], free[:len(free)-1]
			} else if slot[i] < 0 {
				slot[i], s.Slots = int32(s.Slots), s.Slots+1
			}
			s.Slot[int(first)+p] = slot[i]
		}
		free = append(free, s.Slot[first:first+width]...)
	}
}

func (s *Supernodes) listUpdates() {
	s.UpdateStart, s.Updates = scratch.Grouped(len(s.Width), func(visit func(target int32, u Update)) {
		for supernode, width := range s.Width {
			last := int32(-1)
			for at := s.Start[supernode] + width; at < s.Start[supernode+1]; at++ {
				if target := s.Home[s.Row[at]].Index; target != last {
					visit(target, Update{int32(supernode), at})
					last = target
				}
			}
		}
	})
}

func (s *Supernodes) listPairs() {
	pairs := 0
	for k := range s.Thin {
		n := int(s.ThinStart[k+1] - s.ThinStart[k])
		pairs += n * (n - 1) / 2
	}
	s.Pairs = make([]int32, 0, pairs)
	for k := range s.Thin {
		rows := s.ThinRow[s.ThinStart[k]:s.ThinStart[k+1]]
		for p, column := range rows {
			for _, row := range rows[p+1:] {
				s.Pairs = append(s.Pairs, s.Position(column, row))
			}
		}
	}
}
