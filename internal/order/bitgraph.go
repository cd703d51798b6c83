package order

import (
	"math/bits"

	"github.com/braid/braid/internal/scratch"
)

// prefersBits reports whether q's lists are long enough for a bitGraph to be quicker.
func (q *quotient) prefersBits() bool {
	even, excess := rowEntries+int(q.left)/nodesPerEntry, 0
	for v, w := range q.weight {
		if w > 0 {
			excess += int(q.node[v].length) - even
		}
	}
	return excess > 0
}

// A bitGraph is the elimination graph as a matrix of bits, with exact degrees. It has a
// column for each node and a row for each variable, in which its own nodes' bits are set too.
// Updating a row costs one operation for each word that the pivot's clique touches,
// however many neighbours the variable has.
type bitGraph struct {
	*supervariables
	q      *quotient // it still records the cliques, for the elimination tree
	words  int       // in a row
	rows   []uint64  // they keep the bits of eliminated nodes
	live   []uint64  // the bits of the other nodes
	leads  []uint64  // the bit of each variable's principal node
	bit    []uint32  // of each node
	vertex []vertex  // of each bit in leads

	parts  []part   // of the pivot's clique
	clique []uint32 // its bits in leads
}

// A vertex describes the row of a variable.
type vertex struct {
	hash  uint64 // of the live bits in its row: the sum of their words times their factors
	row   uint32 // where that starts
	reach int32  // their number
	node  int32
}

// A part is a word of a row that is not zero.
type part struct {
	bits, factor uint64
	word         uint32
}

// factor returns a word's multiplier in the hash of a row.
func factor(word uint32) uint64 {
	x := (uint64(word) + 1) * 0x9e3779b97f4a7c15
	return (x^x>>29)*0xbf58476d1ce4e5b9 | 1
}

// newBitGraph converts what is left of the quotient graph q.
func newBitGraph(s *scratch.Stack, q *quotient) *bitGraph {
	n, words := int(q.left), int(q.left+63)/64
	b := &bitGraph{supervariables: q.supervariables, q: q, words: words, live: scratch.Zeroed[uint64](s, words), leads: scratch.Zeroed[uint64](s, words),
		bit: scratch.Take[uint32](s, len(q.node)), vertex: scratch.Take[vertex](s, n), parts: scratch.Take[part](s, words), clique: scratch.Take[uint32](s, n)}
	leads, next := b.clique[:0], uint32(0)
	for v, w := range q.weight {
		if w == 0 {
			continue
		}
		b.vertex[next] = vertex{row: uint32(len(leads) * words), node: int32(v)}
		leads = append(leads, next)
		b.leads[next/64] |= 1 << (next % 64)
		for u := int32(v); u >= 0; u, next = q.merged[u].next, next+1 {
			b.bit[u] = next
			b.live[next/64] |= 1 << (next % 64)
		}
	}
	b.rows = scratch.Zeroed[uint64](s, len(leads)*words)
	clique, done := scratch.Zeroed[uint64](s, words), scratch.Zeroed[bool](s, len(q.node))
	for _, lead := range leads {
		x := &b.vertex[lead]
		list, elements := q.list(uint32(x.node)), q.node[x.node].elements
		b.set(b.row(x), []uint32{uint32(x.node)})
		b.set(b.row(x), list[elements:])
		for _, e := range list[:elements] {
			if !done[e] {
				done[e] = true
				b.addClique(q.list(e), clique)
			}
		}
	}
	for word := range uint32(words) {
		b.parts[word].factor = factor(word)
	}
	for _, lead := range leads {
		x := &b.vertex[lead]
		for word, w := range b.row(x) {
			x.reach, x.hash = x.reach+int32(bits.OnesCount64(w)), x.hash+w*b.parts[word].factor
		}
	}
	return b
}

func (b *bitGraph) row(x *vertex) []uint64 { return b.rows[x.row:][:b.words] }

// set sets the bits of some variables' nodes, while those are still adjacent.
func (b *bitGraph) set(row []uint64, list []uint32) {
	for _, v := range list {
		for k := range uint32(b.weight[v]) {
			row[(b.bit[v]+k)/64] |= 1 << ((b.bit[v] + k) % 64)
		}
	}
}

// addClique joins some variables to each other. work is a row of zeros.
func (b *bitGraph) addClique(list []uint32, work []uint64) {
	b.set(work, list)
	parts := b.split(work)
	for _, v := range list {
		if b.weight[v] > 0 {
			row := b.row(&b.vertex[b.bit[v]])
			for _, p := range parts {
				row[p.word] |= p.bits
			}
		}
	}
	clear(work)
}

// split returns the live bits of a row.
func (b *bitGraph) split(row []uint64) []part {
	parts, live, count := b.parts, b.live[:len(row)], 0
	for word, w := range row {
		w &= live[word]
		parts[count].bits, parts[count].word = w, uint32(word)
		count += int((w | -w) >> 63)
	}
	return parts[:count]
}

// drop retires a variable, and returns the hash of its nodes.
func (b *bitGraph) drop(v int32) (hash uint64) {
	before := len(b.order)
	b.retire(v)
	for _, u := range b.order[before:] {
		word, bit := b.bit[u]/64, uint64(1)<<(b.bit[u]%64)
		b.live[word] &^= bit
		hash += bit * factor(word)
	}
	return hash
}

func (b *bitGraph) eliminate(pivot int32) (size int32) {
	p, before := &b.vertex[b.bit[pivot]], b.left
	goneHash := b.drop(pivot)
	parts, clique := b.split(b.row(p)), b.clique[:0]
	for k := range parts {
		part := &parts[k]
		part.factor = factor(part.word)
		for w := part.bits & b.leads[part.word]; w != 0; w &= w - 1 {
			clique = append(clique, part.word*64+uint32(bits.TrailingZeros64(w)))
		}
	}
	table, width := b.hashTable(len(clique))
	for _, lead := range clique {
		x := &b.vertex[lead]
		remove(b.links, x.node)
		more, hash := fill(b.row(x), parts)
		x.reach, x.hash = x.reach+more, x.hash+hash
		if x.reach == p.reach && b.due(x.node) { // mass elimination, as in quotient.prune
			goneHash += b.drop(x.node)
			continue
		}
		key := uint32((x.hash ^ x.hash>>32) * 0x9e3779b97f4a7c15 >> 32)
		slot := int(key >> ((32 - width) & 31))
		for ; table[slot].place != 0; slot = (slot + 1) & (len(table) - 1) {
			other := uint32(table[slot].place - 1)
			if y := &b.vertex[other]; table[slot].hash == key && b.sameStage(x.node, y.node) && b.sameRows(x, y) {
				b.merge(x.node, y.node)
				b.leads[other/64] &^= 1 << (other % 64)
				break
			}
		}
		table[slot] = hashSlot{int32(lead) + 1, key}
	}
	gone := before - b.left
	size = p.reach - gone
	first, lists := len(b.q.lists), b.q.lists
	for _, lead := range clique {
		x := &b.vertex[lead]
		if w := b.weight[x.node]; w > 0 {
			x.reach, x.hash = x.reach-gone, x.hash-goneHash
			b.enqueue(x.node, b.rate(x.reach-w, size-w, w))
			lists = append(lists, uint32(x.node))
		}
	}
	b.q.lists, b.q.node[pivot] = lists, quotientNode{first: first, length: uint32(len(lists) - first)}
	return size
}

// fill sets the bits of some parts in a row, and returns the number and the hash of the new ones.
//
//go:noinline
func fill(row []uint64, parts []part) (count int32, hash uint64) {
	for k := range parts {
		p := &parts[k]
		fresh := p.bits &^ row[p.word]
		row[p.word] |= fresh
		count, hash = count+int32(bits.OnesCount64(fresh)), hash+fresh*p.factor
	}
	return count, hash
}

func (b *bitGraph) sameRows(x, y *vertex) bool {
	var differ uint64
	one, other := b.row(x), b.row(y)
	for word, live := range b.live {
		differ |= (one[word] ^ other[word]) & live
	}
	return differ == 0
}
