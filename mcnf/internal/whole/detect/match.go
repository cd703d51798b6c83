package detect

import (
	"context"
	"slices"

	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/sparse"
)

// Match labels each block's nodes with the nodes of the first block that play the same
// role, so that the blocks can share a symbolic factorisation. Arcs with the same link
// match the first nodes; the order of the rows, and then shared neighbours, match the rest.
//
// Each block comes with room for its labels. Match reports the blocks that fit the first
// one better with all their arcs reversed, which is for the caller to do. Once ctx has
// ended, nodes are labelled in order.
func Match(ctx context.Context, blocks []ipm.Block, links int, runner sparse.Runner) (reversed []bool) {
	if len(blocks) == 0 {
		return nil
	}
	reference := blocks[0]
	referenceEnds := newAdjacency(reference)
	arcOf := make([]int32, links)
	for a, link := range reference.Link {
		if link >= 0 && arcOf[link] == 0 {
			arcOf[link] = int32(a + 1)
		} else if link >= 0 {
			arcOf[link] = -1
		}
	}
	reversed = make([]bool, len(blocks))
	runner.Run(len(blocks), func(_, k int) {
		b := blocks[k]
		sameGraph := slices.Equal(b.Tail, reference.Tail) && slices.Equal(b.Head, reference.Head)
		if !sameGraph && 2*len(b.Label) > len(reference.Label) && ctx.Err() == nil {
			m := matcher{block: b, reference: reference, referenceEnds: referenceEnds, arcOf: arcOf, taken: make([]bool, len(reference.Label))}
			reversed[k] = m.orient()
			if m.label() {
				return
			}
		}
		for v := range b.Label {
			b.Label[v] = int32(v)
		}
	})
	return reversed
}

// An adjacency lists each node's arcs as twice the neighbour, plus 1 if the arc enters the node.
type adjacency struct{ start, list []int32 }

func newAdjacency(b ipm.Block) (e adjacency) {
	e.start, e.list = scratch.Grouped(len(b.Label), func(visit func(node, end int32)) {
		for a, tail := range b.Tail {
			visit(tail, b.Head[a]<<1)
			visit(b.Head[a], tail<<1|1)
		}
	})
	return e
}

func (e adjacency) of(v int32) []int32 { return e.list[e.start[v]:e.start[v+1]] }

// A matcher labels one block by the reference block.
type matcher struct {
	block, reference ipm.Block
	referenceEnds    adjacency
	arcOf            []int32 // by link: the reference's only arc with it, plus one, or -1 if it has several
	taken            []bool  // by label
	queue            []int32 // the labelled nodes
	candidates       []int32 // scratch for vote
}

// orient seeds the labels, reversing the block if it agrees better that way.
func (m *matcher) orient() (reversed bool) {
	b := &m.block
	conflicts := m.seed(b.Tail, b.Head)
	if conflicts > 0 && m.seed(b.Head, b.Tail) < conflicts {
		b.Tail, b.Head = b.Head, b.Tail
		return true
	}
	m.seed(b.Tail, b.Head)
	return false
}

// seed labels the ends of the arcs that share a link with the reference, and counts
// the contradictions.
func (m *matcher) seed(tail, head []int32) (conflicts int) {
	for v := range m.block.Label {
		m.block.Label[v] = -1
	}
	clear(m.taken)
	m.queue = m.queue[:0]
	for a, link := range m.block.Link {
		if link < 0 || m.arcOf[link] <= 0 {
			continue
		}
		for _, pair := range [2][2]int32{{tail[a], m.reference.Tail[m.arcOf[link]-1]}, {head[a], m.reference.Head[m.arcOf[link]-1]}} {
			m.assign(pair[0], pair[1])
			if m.block.Label[pair[0]] != pair[1] {
				conflicts++
			}
		}
	}
	return conflicts
}

func (m *matcher) assign(v, label int32) {
	if m.block.Label[v] < 0 && !m.taken[label] {
		m.block.Label[v] = label
		m.taken[label] = true
		m.queue = append(m.queue, v)
	}
}

// label finishes the labels, and reports whether most nodes found a match.
func (m *matcher) label() bool {
	label := m.block.Label
	previous, previousLabel := int32(-1), int32(-1)
	// Where two labelled nodes are as many rows apart as their labels, the rows between match in order.
	for v := range int32(len(label)) {
		if label[v] < 0 {
			continue
		}
		if label[v]-previousLabel == v-previous {
			for u := previous + 1; u < v; u++ {
				m.assign(u, label[v]-(v-u))
			}
		}
		previous, previousLabel = v, label[v]
	}
	if len(m.queue) < len(label) {
		own, votes := newAdjacency(m.block), make([]int32, len(m.taken))
		for next := 0; next < len(m.queue); next++ {
			for _, end := range own.of(m.queue[next]) {
				if label[end>>1] < 0 {
					m.vote(end>>1, own, votes)
				}
			}
		}
	}
	fresh := int32(len(m.taken))
	for v := range label {
		if label[v] < 0 {
			label[v] = fresh
			fresh++
		}
	}
	return 2*len(m.queue) >= len(label)
}

// vote gives v the free label that most of its labelled neighbours are next to in
// the reference; of those, the one nearest in degree.
func (m *matcher) vote(v int32, own adjacency, votes []int32) {
	if len(own.of(v)) > hubDegree {
		return
	}
	candidates := m.candidates[:0]
	for _, end := range own.of(v) {
		l := m.block.Label[end>>1]
		if l < 0 || len(m.referenceEnds.of(l)) > hubDegree {
			continue
		}
		for _, other := range m.referenceEnds.of(l) {
			if c := other >> 1; !m.taken[c] && other&1 != end&1 {
				votes[c]++
				if votes[c] == 1 {
					candidates = append(candidates, c)
				}
			}
		}
	}
	m.candidates = candidates
	best, bestScore := int32(-1), 0
	for _, c := range candidates {
		difference := len(m.referenceEnds.of(c)) - len(own.of(v))
		if score := int(votes[c])*hubDegree - max(difference, -difference); score > bestScore {
			best, bestScore = c, score
		}
		votes[c] = 0
	}
	if best >= 0 {
		m.assign(v, best)
	}
}
