package order

import (
	"context"
	"math"
	"math/bits"

	"github.com/braid/braid/sparse/internal/index"
)

// cost estimates a factor's entries and multiply-adds.
type cost struct{ entries, work float64 }

// minimumDegree lists the nodes in approximate minimum degree order (Amestoy, Davis
// and Duff, 1996), stage after stage; nil stages are all 0. It returns nil once the
// work must exceed maxWork, or ctx ends.
func (g Graph) minimumDegree(ctx context.Context, stages []int8, maxWork float64) (order []int32, c cost) {
	q, crowded := newQuotient(g, stages)
	for q.left > 0 {
		pivot, before := q.takeLowest(), len(q.order)
		clique := q.gather(pivot)
		q.measureOverlaps(clique)
		q.prune(pivot, clique)
		q.requeue(pivot, clique)
		d, own := float64(q.element[pivot].size), float64(len(q.order)-before)
		c.entries += own * (d + own/2)
		c.work += own * ((d+own/2)*(d+own/2) + own*own/12) / 2
		if c.work+d*d*d/6 > maxWork || ctx.Err() != nil { // the clique just formed is still to be factored
			return nil, c
		}
	}
	return append(q.order, crowded...), c
}

// quotient is the elimination graph in compressed form. A node is a variable
// until it is eliminated; then it is an element, the clique of its neighbours.
//
// The innermost loops are functions that are not inlined: in their callers, the
// compiler would keep their variables on the stack.
type quotient struct {
	node    []quotientNode
	weight  []int32 // the nodes that a variable stands for; 0 once it is gone, and negated in the pivot's clique
	element []element
	lists   []int32 // every node's list; an element's may be added at the end
	links   []link  // rings of variables: after the nodes come the heads, one for each degree
	twins   []int32 // a hash table of the clique's variables, plus one
	merged  []link  // the last and the next of the nodes that a variable stands for
	stages  []int8
	order   []int32

	lowest int32 // no ring before this one has a variable
	parked int32 // the last ring, which holds the variables of later stages
	left   int32 // the weight not yet eliminated
	stamp  int32 // no element's mark is as high
	stage  int8
}

type quotientNode struct {
	first            int
	length, elements int32 // a variable lists its elements, then its variables
	degree           int32 // a bound on the weight of a variable's neighbours
	hash             int32
}

type element struct {
	size int32 // its weight, or 0 once absorbed
	mark int32 // the stamp plus its weight outside the pivot's clique
}

// crowdedDegree is the degree above which a node would make every update slow.
func crowdedDegree(nodes int) int32 { return int32(16 + 10*math.Sqrt(float64(nodes))) }

// newQuotient sets aside the crowded nodes, to be ordered last.
func newQuotient(g Graph, stages []int8) (q *quotient, crowded []int32) {
	n, limit := int32(g.Nodes()), crowdedDegree(g.Nodes())
	links := make([]link, 3*n+2)
	q = &quotient{node: make([]quotientNode, n), weight: index.Filled(int(n), 1), element: make([]element, n),
		lists: append(make([]int32, 0, len(g.next)+min(len(g.next), 8*int(n))), g.next...), links: links[n:], merged: links[:n],
		stages: stages, order: make([]int32, 0, n), lowest: n, parked: 2*n + 1, stamp: 1}
	for head := n; head <= q.parked; head++ {
		q.links[head] = link{head, head}
	}
	for v := range n {
		if g.start[v+1]-g.start[v] > limit {
			crowded, q.weight[v] = append(crowded, v), 0
		}
	}
	for v := n - 1; v >= 0; v-- {
		if q.weight[v] == 0 {
			continue
		}
		length := g.start[v+1] - g.start[v]
		q.node[v], q.merged[v] = quotientNode{first: int(g.start[v]), length: length, degree: length}, link{v, -1}
		q.enqueue(v)
		q.left++
	}
	return q, crowded
}

func (q *quotient) list(v int32) []int32 { return q.lists[q.node[v].first:][:q.node[v].length] }

func (q *quotient) enqueue(v int32) {
	head := int32(len(q.node)) + q.node[v].degree
	if q.stages != nil && q.stages[v] > q.stage {
		head = q.parked
	}
	insert(q.links, v, head)
	q.lowest = min(q.lowest, head)
}

func (q *quotient) takeLowest() int32 {
	for {
		head := q.lowest
		for q.links[head].next == head {
			head++
		}
		v := q.links[head].next
		if q.lowest = head; head != q.parked {
			remove(q.links, v)
			return v
		}
		q.stage++
		for q.links[head] = (link{head, head}); v != head; {
			next := q.links[v].next
			q.enqueue(v)
			v = next
		}
	}
}

func (q *quotient) eliminate(v, weight int32) {
	q.left -= weight
	for q.weight[v] = 0; v >= 0; v = q.merged[v].next {
		q.order = append(q.order, v)
	}
}

// gather turns the pivot into an element, which absorbs the pivot's elements.
func (q *quotient) gather(pivot int32) (clique []int32) {
	q.eliminate(pivot, q.weight[pivot])
	p, own := &q.node[pivot], q.list(pivot)
	clique = own
	if p.elements > 0 {
		most := len(own)
		for _, e := range own[:p.elements] {
			most += int(q.node[e].length)
		}
		if p.first = len(q.lists); cap(q.lists)-p.first < most {
			q.lists = append(make([]int32, 0, 2*p.first+most), q.lists...)
		}
		clique = q.lists[p.first:][:most]
	}
	var count int32
	for _, e := range own[:p.elements] {
		count, q.element[e].size = takeVariables(clique, count, q.list(e), q.weight), 0
	}
	p.length = takeVariables(clique, count, own[p.elements:], q.weight)
	q.lists = q.lists[:max(len(q.lists), p.first+int(p.length))]
	return clique[:p.length]
}

// takeVariables adds to the count variables in clique those of list that it lacks.
//
//go:noinline
func takeVariables(clique []int32, count int32, list, weight []int32) int32 {
	for _, v := range list {
		if w := weight[v]; w > 0 {
			clique[count], weight[v] = v, -w
			count++
		}
	}
	return count
}

// measureOverlaps marks each element that meets the clique, and takes the clique's
// variables out of the queue.
func (q *quotient) measureOverlaps(clique []int32) {
	if int(q.stamp)+2*len(q.node) >= math.MaxInt32 {
		for e := range q.element {
			q.element[e].mark = 0
		}
		q.stamp = 1
	}
	elements, stamp := q.element, q.stamp
	for _, v := range clique {
		remove(q.links, v)
		n, weight := &q.node[v], q.weight[v]
		for _, e := range q.lists[n.first:][:n.elements] {
			e := &elements[e]
			mark, fresh := e.mark, e.size+stamp
			if mark < stamp {
				mark = fresh
			}
			e.mark = mark + weight
		}
	}
}

// keepElements moves to the front of list the elements that reach outside the clique.
//
//go:noinline
func keepElements(list []int32, elements []element, stamp int32) (kept, hash int32, degree int64) {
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
func keepVariables(dst, list, weight []int32) (kept, hash, degree int32) {
	for _, u := range list {
		if w := weight[u]; w > 0 {
			dst[kept] = u
			kept, hash, degree = kept+1, hash+u, degree+w
		}
	}
	return kept, hash, degree
}

// prune drops from the lists of the clique's variables what the new element covers,
// bounds their degrees outside it, and merges those whose lists are then equal.
func (q *quotient) prune(pivot int32, clique []int32) {
	width := bits.Len(uint(len(clique))) + 2
	if len(q.twins) < 1<<width {
		q.twins = make([]int32, 2<<width)
	}
	twins, stamp, reach := q.twins[:1<<width], q.stamp, int64(0)
	clear(twins)
	for _, v := range clique {
		n, list := &q.node[v], q.list(v)
		elements, hash, degree := keepElements(list[:n.elements], q.element, stamp)
		variables, rest, weight := keepVariables(list[elements:], list[n.elements:], q.weight)
		kept := elements + variables
		if kept == 0 && (q.stages == nil || q.stages[v] <= q.stage) { // v has no neighbour outside the clique, so it costs no fill
			q.eliminate(v, -q.weight[v])
			continue
		}
		// There is room for the pivot: v reached it through an entry just dropped.
		list[kept], list[elements] = list[elements], pivot
		n.length, n.elements, n.hash = kept+1, elements+1, hash+rest
		n.degree, reach = int32(min(int64(n.degree), degree+int64(weight))), max(reach, degree)
		slot := int(uint32(n.hash) * 0x9e3779b1 >> (32 - width))
		for twins[slot] != 0 && (q.node[twins[slot]-1].hash != n.hash || !q.merge(v, twins[slot]-1)) {
			slot = (slot + 1) & (len(twins) - 1)
		}
		twins[slot] = v + 1
	}
	q.stamp += int32(min(reach, int64(len(q.node)))) + 1
}

// merge makes variable v stand for u too, if they have the same lists and stage.
func (q *quotient) merge(v, u int32) bool {
	a, b := q.list(v), q.list(u)
	if len(a) != len(b) || q.stages != nil && q.stages[v] != q.stages[u] {
		return false
	}
	// An element's weight and the weight of a variable outside the clique are never
	// negative, so their complements can mark them for a moment.
	for _, x := range a {
		q.weight[x] = ^q.weight[x]
	}
	same := int32(-1)
	for _, x := range b {
		same &= q.weight[x]
	}
	for _, x := range a {
		q.weight[x] = ^q.weight[x]
	}
	if same >= 0 {
		return false
	}
	q.weight[v], q.weight[u] = q.weight[v]+q.weight[u], 0
	q.merged[q.merged[v].prev].next, q.merged[v].prev = u, q.merged[u].prev
	return true
}

// requeue files the clique's surviving variables under their new degrees.
func (q *quotient) requeue(pivot int32, clique []int32) {
	var size, kept int32
	for _, v := range clique {
		w := -q.weight[v]
		clique[kept], q.weight[v] = v, w
		size, kept = size+w, kept+min(w, 1)
	}
	q.node[pivot].length, q.element[pivot].size = kept, size
	for _, v := range clique[:kept] {
		n, w := &q.node[v], q.weight[v]
		n.degree = min(n.degree+size, q.left) - w
		q.enqueue(v)
	}
}
