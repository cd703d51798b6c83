package form

import (
	"context"
	"slices"

	"github.com/braid/braid/sparse"
)

// hubDegree is the degree beyond which a node says too little about its
// neighbours to be worth asking.
const hubDegree = 256

// match labels each block's nodes with those of the first block that play the
// same role. Linking entries tie the first nodes together; row order, and then
// shared neighbours, tie the rest. A block whose rows all had the opposite sign is
// reversed, and reported. Once ctx has ended, nodes are labelled in order.
func match(ctx context.Context, blocks []Block, links int, runner sparse.Runner) (flipped []bool) {
	flipped = make([]bool, len(blocks))
	if len(blocks) == 0 {
		return flipped
	}
	model := &blocks[0]
	modelEnds := newEnds(model)
	arcOf := make([]int32, links) // the model's only arc with a link, plus one; -1 if it has several
	for a, link := range model.Link {
		if link >= 0 && arcOf[link] == 0 {
			arcOf[link] = int32(a + 1)
		} else if link >= 0 {
			arcOf[link] = -1
		}
	}
	runner.Run(len(blocks), func(_, k int) {
		b := &blocks[k]
		b.Label = make([]int32, len(b.Supply))
		sameGraph := slices.Equal(b.Tail, model.Tail) && slices.Equal(b.Head, model.Head)
		if !sameGraph && 2*len(b.Supply) > len(model.Supply) && ctx.Err() == nil {
			m := matcher{block: b, model: model, modelEnds: modelEnds, arcOf: arcOf, taken: make([]bool, len(model.Supply))}
			if flipped[k] = m.orient(); m.label() {
				return
			}
		}
		for v := range b.Label {
			b.Label[v] = int32(v)
		}
	})
	return flipped
}

// ends lists each node's arcs as neighbour<<1 | 1 if the arc enters it.
type ends struct{ start, list []int32 }

func newEnds(b *Block) ends {
	e := ends{make([]int32, len(b.Supply)+2), make([]int32, 2*len(b.Tail))}
	for a, tail := range b.Tail {
		e.start[tail+2]++
		e.start[b.Head[a]+2]++
	}
	for v := range b.Supply {
		e.start[v+2] += e.start[v+1]
	}
	for a, tail := range b.Tail {
		for side, v := range [2]int32{tail, b.Head[a]} {
			e.list[e.start[v+1]] = (tail^b.Head[a]^v)<<1 | int32(side)
			e.start[v+1]++
		}
	}
	return e
}

func (e ends) of(v int32) []int32 { return e.list[e.start[v]:e.start[v+1]] }

type matcher struct {
	block, model *Block
	modelEnds    ends
	arcOf        []int32
	taken        []bool
	queue        []int32 // the labelled nodes
	candidates   []int32 // scratch for vote
}

// orient seeds the labels, reversing the block if it agrees better that way.
func (m *matcher) orient() (flipped bool) {
	b := m.block
	forward := m.seed(b.Tail, b.Head)
	if forward > 0 && m.seed(b.Head, b.Tail) < forward {
		b.Tail, b.Head = b.Head, b.Tail
		for v := range b.Supply {
			b.Supply[v] = -b.Supply[v]
		}
		return true
	}
	m.seed(b.Tail, b.Head)
	return false
}

// seed labels the ends of the arcs that share a link with the model, and counts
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
		for _, pair := range [2][2]int32{{tail[a], m.model.Tail[m.arcOf[link]-1]}, {head[a], m.model.Head[m.arcOf[link]-1]}} {
			if m.assign(pair[0], pair[1]); m.block.Label[pair[0]] != pair[1] {
				conflicts++
			}
		}
	}
	return conflicts
}

func (m *matcher) assign(v, label int32) {
	if m.block.Label[v] < 0 && !m.taken[label] {
		m.block.Label[v], m.taken[label], m.queue = label, true, append(m.queue, v)
	}
}

// label finishes the labels, and reports whether most nodes found a match.
func (m *matcher) label() bool {
	label := m.block.Label
	previous, previousLabel := int32(-1), int32(-1)
	for v := range int32(len(label)) { // a gap of the same length in both blocks is the same rows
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
		own, votes := newEnds(m.block), make([]int32, len(m.taken))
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
// the model; of those, the one nearest in degree.
func (m *matcher) vote(v int32, own ends, votes []int32) {
	if len(own.of(v)) > hubDegree {
		return
	}
	candidates := m.candidates[:0]
	for _, end := range own.of(v) {
		l := m.block.Label[end>>1]
		if l < 0 || len(m.modelEnds.of(l)) > hubDegree {
			continue
		}
		for _, other := range m.modelEnds.of(l) {
			if c := other >> 1; !m.taken[c] && other&1 != end&1 {
				if votes[c]++; votes[c] == 1 {
					candidates = append(candidates, c)
				}
			}
		}
	}
	m.candidates = candidates
	best, bestScore := int32(-1), 0
	for _, c := range candidates {
		difference := len(m.modelEnds.of(c)) - len(own.of(v))
		if score := int(votes[c])*hubDegree - max(difference, -difference); score > bestScore {
			best, bestScore = c, score
		}
		votes[c] = 0
	}
	if best >= 0 {
		m.assign(v, best)
	}
}
