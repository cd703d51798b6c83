package newton

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/forest"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/sparse"
)

// basis stands in for a batch's CKCᵀ. On the spanning forest of greatest Θ, each
// other arc closes a cycle c whose resistance r is the sum of 1/Θ along it. Cycles
// meet only on arcs of the forest, which resist least, so CKCᵀ is near Σ ccᵀ/r.
type basis struct {
	cycles sparse.CSC // c/√r, a column for each cycle that has entries
	byRow  sparse.CSC // its transpose, on the tight rows

	products float64 // the multiply-adds in the cycles' outer products

	keys              []uint32
	sorter            forest.Sorter
	kruskal           forest.Kruskal
	inForest          []bool
	above, via, depth []int32 // each node's parent, the arc to it, and its depth
	chords            []signedChord
	sum               []float64 // by capacity row, 0 between uses
}

type signedChord struct {
	chord int32
	sign  float64
}

// weigh builds the basis, and sets b.share to the diagonal that it gives S.
func (b *Batch) weigh(struct{}) {
	s := &b.basis
	s.span(b)
	s.hang(b)
	c := &s.cycles
	c.Rows, c.Start, c.Index, c.Value = b.Cycles.Rows, append(c.Start[:0], 0), c.Index[:0], c.Value[:0]
	s.sum = buffer.Resized(s.sum, c.Rows)
	for a, in := range s.inForest {
		if !in {
			s.addCycle(b, int32(a))
		}
	}
	c.Cols = len(c.Start) - 1
	clear(b.share)
	for p, i := range c.Index {
		b.share[i] += c.Value[p] * c.Value[p]
	}
}

// span chooses the forest by Kruskal's method. Only the exponents of Θ count.
func (s *basis) span(b *Batch) {
	const exponentBits = 11
	last := int32(b.Arcs - 1) // the keys run backwards, so that later arcs win ties
	s.keys = buffer.Resized(s.keys, b.Arcs)
	for a, theta := range b.theta[:b.Arcs] {
		if a >= b.Chords {
			theta *= tuning.Loyalty
		}
		s.keys[last-int32(a)] = ^uint32(math.Float64bits(theta) >> 52)
	}
	s.kruskal.Outranks = func(u, v int32) bool { return u > v }
	s.kruskal.Reset(b.Nodes)
	s.inForest = buffer.Resized(s.inForest, b.Arcs)
	for _, k := range s.sorter.Sort(s.keys, exponentBits) {
		a := last - k
		s.inForest[a] = s.kruskal.Offer(a, b.Tail[a], b.Head[a])
	}
}

// hang roots each tree at its last node.
func (s *basis) hang(b *Batch) {
	s.above, s.via, s.depth = buffer.Resized(s.above, b.Nodes), buffer.Resized(s.via, b.Nodes), buffer.Resized(s.depth, b.Nodes)
	clear(s.depth)
	for _, branch := range slices.Backward(s.kruskal.Root()) {
		v := branch.Node
		s.above[v], s.via[v], s.depth[v] = branch.Parent, branch.Edge, s.depth[branch.Parent]+1
	}
}

// addCycle appends the column of the cycle that an arc closes.
func (s *basis) addCycle(b *Batch, arc int32) {
	resistance := 0.0
	s.chords = s.chords[:0]
	cross := func(a int32, forward bool) {
		resistance += 1 / b.theta[a]
		if int(a) < b.Chords && forward {
			s.chords = append(s.chords, signedChord{a, 1})
		} else if int(a) < b.Chords {
			s.chords = append(s.chords, signedChord{a, -1})
		}
	}
	cross(arc, true)
	for u, v := b.Tail[arc], b.Head[arc]; u != v; { // the cycle goes on from v, and comes back to u
		if s.depth[u] > s.depth[v] {
			cross(s.via[u], b.Head[s.via[u]] == u)
			u = s.above[u]
		} else {
			cross(s.via[v], b.Tail[s.via[v]] == v)
			v = s.above[v]
		}
	}
	c, scale := &s.cycles, 1/math.Sqrt(resistance)
	for _, k := range s.chords {
		rows, values := b.Cycles.Col(int(k.chord))
		for p, i := range rows {
			s.sum[i] += k.sign * values[p]
		}
	}
	for _, k := range s.chords {
		rows, _ := b.Cycles.Col(int(k.chord))
		for _, i := range rows {
			if s.sum[i] != 0 {
				c.Index, c.Value, s.sum[i] = append(c.Index, i), append(c.Value, scale*s.sum[i]), 0
			}
		}
	}
	if int(c.Start[len(c.Start)-1]) < len(c.Index) {
		c.Start = append(c.Start, int32(len(c.Index)))
	}
}

// restrict keeps the cycles' entries in the tight rows, under their places there,
// sorts each column, and lists the entries by row as well.
func (b *Batch) restrict(t *preconditioner) {
	c, r, n := &b.basis.cycles, &b.basis.byRow, len(t.rows)
	r.Start = buffer.Resized(r.Start, n+2)
	clear(r.Start)
	kept, from := int32(0), int32(0)
	b.basis.products = 0
	for j := range c.Cols {
		first, end := kept, c.Start[j+1]
		for p := from; p < end; p++ {
			i, v := t.place[c.Index[p]], c.Value[p]
			if i < 0 {
				continue
			}
			q := kept
			for ; q > first && c.Index[q-1] > i; q-- {
				c.Index[q], c.Value[q] = c.Index[q-1], c.Value[q-1]
			}
			c.Index[q], c.Value[q] = i, v
			kept++
		}
		if kept == first+1 { // it adds to the diagonal alone
			kept = first
		}
		c.Start[j+1], from = kept, end
		b.basis.products += float64(kept-first) * float64(kept-first) / 2
	}
	for _, i := range c.Index[:kept] {
		r.Start[i+2]++
	}
	for i := range n {
		r.Start[i+2] += r.Start[i+1]
	}
	r.Index, r.Value = buffer.Resized(r.Index, int(kept)), buffer.Resized(r.Value, int(kept))
	for j := range c.Cols {
		for p := c.Start[j]; p < c.Start[j+1]; p++ {
			at := &r.Start[c.Index[p]+1]
			r.Index[*at], r.Value[*at] = c.Start[j], c.Value[p]
			*at++
		}
	}
}

// addRow adds to line the entries of Σ ccᵀ/r that lie left of the diagonal in tight row i.
func (s *basis) addRow(line []float64, i int32) {
	index, value := s.cycles.Index, s.cycles.Value[:len(s.cycles.Index)]
	firsts, factors := s.byRow.Col(int(i))
	for k, p := range firsts {
		for factor := factors[k]; index[p] < i; p++ {
			line[index[p]] += factor * value[p]
		}
	}
}
