package order

import (
	"math"

	"github.com/braid/braid/internal/scratch"
)

// quotient is the elimination graph as a quotient graph, with approximate degrees
// (Amestoy, Davis and Duff, 1996). An eliminated node becomes an element, the clique of
// its neighbours. The weights of the variables in the pivot's clique are negated.
//
// The innermost loops are functions that are not inlined: in their callers, the
// compiler would keep their variables on the stack.
type quotient struct {
	*supervariables
	node    []quotientNode
	element []element
	lists   []uint32 // every node's list; an element's may be added at the end
	stamp   int32    // no element's mark is as high
}

type quotientNode struct {
	first            int
	length, elements uint32 // a variable lists its elements, then its variables
	degree           int32  // a bound on the weight of a variable's neighbours
}

type element struct {
	size int32 // its weight, or 0 once absorbed
	mark int32 // the stamp plus its weight outside the pivot's clique
}

func newQuotient(s *scratch.Stack, g Graph, vs *supervariables) *quotient {
	n := g.Nodes()
	q := &quotient{supervariables: vs, node: scratch.Take[quotientNode](s, n), element: scratch.Zeroed[element](s, n),
		lists: scratch.Take[uint32](s, len(g.next)+min(2*len(g.next), 12*n))[:len(g.next)], stamp: 1}
	for p, u := range g.next {
		q.lists[p] = uint32(u)
	}
	for v := range q.node {
		degree := g.start[v+1] - g.start[v]
		q.node[v] = quotientNode{first: int(g.start[v]), length: uint32(degree), degree: degree}
	}
	return q
}

func (q *quotient) list(v uint32) []uint32 {
	n := &q.node[v]
	return q.lists[n.first : n.first+int(n.length)]
}

func (q *quotient) eliminate(pivot int32) (size int32) {
	q.retire(pivot)
	clique := q.gather(uint32(pivot))
	q.measureOverlaps(clique)
	return q.requeue(pivot, clique, q.prune(uint32(pivot), clique))
}

// gather turns the pivot into an element, which absorbs the pivot's elements.
func (q *quotient) gather(pivot uint32) (clique []uint32) {
	p, own := &q.node[pivot], q.list(pivot)
	clique = own
	if p.elements > 0 {
		most := len(own)
		for _, e := range own[:p.elements] {
			most += int(q.node[e].length)
		}
		p.first = len(q.lists)
		if cap(q.lists)-p.first < most {
			q.lists = append(make([]uint32, 0, 2*p.first+most), q.lists...)
		}
		clique = q.lists[p.first:][:most]
	}
	var count uint32
	for _, e := range own[:p.elements] {
		count = takeVariables(clique, count, q.list(e), q.weight)
		q.element[e].size = 0
		q.node[e].length, q.lists[q.node[e].first] = 1, pivot // all that firstNeighbour needs
	}
	p.length = takeVariables(clique, count, own[p.elements:], q.weight)
	q.lists = q.lists[:max(len(q.lists), p.first+int(p.length))]
	return clique[:p.length]
}

// takeVariables adds to the count variables in clique those of list that it lacks.
//
//go:noinline
func takeVariables(clique []uint32, count uint32, list []uint32, weight []int32) uint32 {
	for _, v := range list {
		if w := weight[v]; w > 0 {
			clique[count], weight[v] = v, -w
			count++
		}
	}
	return count
}

// measureOverlaps finds the weight outside the clique of each element that meets it, and
// takes the clique's variables out of the queue.
func (q *quotient) measureOverlaps(clique []uint32) {
	if int(q.stamp)+2*len(q.node) >= math.MaxInt32 {
		for e := range q.element {
			q.element[e].mark = 0
		}
		q.stamp = 1
	}
	for _, v := range clique {
		remove(q.links, int32(v))
		n := &q.node[v]
		markElements(q.lists[n.first:n.first+int(n.elements)], q.element, q.stamp, q.weight[v])
	}
}

//go:noinline
func markElements(list []uint32, elements []element, stamp, weight int32) {
	for _, e := range list {
		e := &elements[e]
		mark, fresh := e.mark, e.size+stamp
		if mark < stamp {
			mark = fresh
		}
		e.mark = mark + weight
	}
}

// keepElements moves to the front of list the elements that reach outside the clique.
//
//go:noinline
func keepElements(list []uint32, elements []element, stamp int32) (kept, hash uint32, degree int64) {
	for _, e := range list {
		if outside := elements[e].mark - stamp; outside > 0 {
			list[kept] = e
			kept, hash = kept+1, hash+e
			degree += int64(outside)
		}
	}
	return kept, hash, degree
}

// keepVariables copies to dst the variables of list that are outside the clique.
//
//go:noinline
func keepVariables(dst, list []uint32, weight []int32) (kept, hash uint32, degree int32) {
	for _, u := range list {
		if w := weight[u]; w > 0 {
			dst[kept] = u
			kept, hash, degree = kept+1, hash+u, degree+w
		}
	}
	return kept, hash, degree
}

// prune drops from the lists of the clique's variables what the new element covers,
// bounds their degrees outside it, and merges those whose lists are then equal. It
// returns the weight that is left in the clique.
func (q *quotient) prune(pivot uint32, clique []uint32) (size int32) {
	table, width := q.hashTable(len(clique))
	var reach int64
	for _, v := range clique {
		n, list := &q.node[v], q.list(v)
		elements, hash, degree := keepElements(list[:n.elements], q.element, q.stamp)
		variables, rest, weight := keepVariables(list[elements:], list[n.elements:], q.weight)
		kept := elements + variables
		if kept == 0 && q.due(int32(v)) { // mass elimination: v has no neighbour outside the clique
			q.retire(int32(v))
			continue
		}
		// There is room for the pivot: v reached it through an entry just dropped.
		list[kept], list[elements] = list[elements], pivot
		n.length, n.elements, hash = kept+1, elements+1, hash+rest
		n.degree = int32(min(int64(n.degree), degree+int64(weight)))
		reach = max(reach, degree)
		size -= q.weight[v]
		slot := int(hash * 0x9e3779b1 >> ((32 - width) & 31))
		for ; table[slot].place != 0; slot = (slot + 1) & (len(table) - 1) {
			if u := table[slot].place - 1; table[slot].hash == hash && q.sameStage(int32(v), u) && q.sameLists(v, uint32(u)) {
				q.merge(int32(v), u)
				break
			}
		}
		table[slot] = hashSlot{int32(v) + 1, hash}
	}
	q.stamp += int32(min(reach, int64(len(q.node)))) + 1
	return size
}

func (q *quotient) sameLists(v, u uint32) bool {
	a, b, weight := q.list(v), q.list(u), q.weight
	if len(a) != len(b) {
		return false
	}
	// An element's weight and the weight of a variable outside the clique are never
	// negative, so their complements can mark them for a moment.
	for _, x := range a {
		weight[x] = ^weight[x]
	}
	same := int32(-1)
	for _, x := range b {
		same &= weight[x]
	}
	for _, x := range a {
		weight[x] = ^weight[x]
	}
	return same < 0
}

// requeue queues the clique's surviving variables under their new scores.
func (q *quotient) requeue(pivot int32, clique []uint32, size int32) int32 {
	var kept uint32
	vs := q.supervariables
	for _, v := range clique {
		if w := -vs.weight[v]; w > 0 {
			n := &q.node[v]
			n.degree, vs.weight[v] = min(n.degree+size, vs.left)-w, w
			vs.enqueue(int32(v), vs.rate(n.degree, size-w, w))
			clique[kept] = v
			kept++
		}
	}
	q.node[pivot].length, q.element[pivot].size = kept, size
	return size
}

// firstNeighbour returns the least rank in the clique that a pivot left, or -1.
func (q *quotient) firstNeighbour(pivot int32, rank []int32) int32 {
	first := uint32(math.MaxUint32)
	for _, v := range q.list(uint32(pivot)) {
		first = min(first, uint32(rank[v]))
	}
	return int32(first)
}
