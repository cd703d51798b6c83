package order

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/sparse/internal/index"
)

// minimumDegree lists the nodes in approximate minimum degree order (Amestoy, Davis
// and Duff, 1996), stage after stage, and estimates the multiply-adds of a
// factorisation. It returns nil once those must exceed maxWork, or ctx ends.
func (g Graph) minimumDegree(ctx context.Context, stage []int8, maxWork float64) (order []int32, work float64) {
	q, crowded := newQuotient(g, stage)
	for q.left > 0 {
		pivot := q.takeLowest()
		before := len(q.order)
		q.gather(pivot)
		q.measureOverlaps(pivot)
		q.prune(pivot)
		q.mergeTwins(pivot)
		q.requeue(pivot)
		d, own := float64(q.node[pivot].degree), float64(len(q.order)-before)
		work += own * (d + own/2) * (d + own/2) / 2
		if work+d*d*d/6 > maxWork || ctx.Err() != nil { // the clique just formed is still to be factored
			return nil, work
		}
	}
	return append(q.order, crowded...), work
}

// quotient is the elimination graph in compressed form. A node is a variable
// until it is eliminated; then it is an element, the clique of its neighbours.
type quotient struct {
	node   []quotientNode
	lists  []int32 // every node's list; an element's is added at the end
	bucket []int32 // the first variable of each degree
	twins  []int32 // the first variable with each hash
	order  []int32
	lowest int32 // no variable has a lower degree
	left   int32 // weight not yet eliminated
	stamp  int32
	stage  int8 // only its variables are in the buckets
	queued int
}

type quotientNode struct {
	first            int
	length, elements int32 // a variable lists its elements, then its variables
	weight           int32 // nodes that a variable stands for; 0 once it is gone
	degree           int32 // a variable's bound on its degree; an element's weight, or -1 once absorbed
	outside          int32 // an element's weight outside the pivot's clique
	inClique         int32 // the pivot that last met this node, plus one
	seen             int32
	prev, next       int32 // in a degree bucket; in a clique, the hash and its chain
	stage            int8
	follower, last   int32 // the chain of nodes merged into this variable
}

// newQuotient sets aside the crowded nodes, which would make every degree update
// slow, to be ordered last.
func newQuotient(g Graph, stage []int8) (q *quotient, crowded []int32) {
	n := g.Nodes()
	q = &quotient{node: make([]quotientNode, n), lists: slices.Grow(slices.Clone(g.next), len(g.next)),
		bucket: index.Filled(n+1, -1), twins: index.Filled(n, -1), order: make([]int32, 0, n)}
	limit := int32(16 + 10*math.Sqrt(float64(n)))
	for v := int32(n) - 1; v >= 0; v-- {
		degree := g.start[v+1] - g.start[v]
		if degree > limit {
			crowded = append(crowded, v)
			continue
		}
		q.node[v] = quotientNode{first: int(g.start[v]), length: degree, weight: 1, degree: degree, stage: stage[v], follower: -1, last: v}
		q.enqueue(v)
		q.left++
	}
	return q, crowded
}

func (q *quotient) list(v int32) []int32 { return q.lists[q.node[v].first:][:q.node[v].length] }

func (q *quotient) enqueue(v int32) {
	n := &q.node[v]
	if n.stage != q.stage {
		return
	}
	q.queued++
	n.prev, n.next = -1, q.bucket[n.degree]
	if n.next >= 0 {
		q.node[n.next].prev = v
	}
	q.bucket[n.degree], q.lowest = v, min(q.lowest, n.degree)
}

func (q *quotient) dequeue(v int32) {
	n := &q.node[v]
	if n.stage != q.stage {
		return
	}
	q.queued--
	if n.next >= 0 {
		q.node[n.next].prev = n.prev
	}
	if n.prev >= 0 {
		q.node[n.prev].next = n.next
	} else {
		q.bucket[n.degree] = n.next
	}
}

func (q *quotient) takeLowest() int32 {
	for q.queued == 0 {
		q.stage++
		for v := range q.node {
			if q.node[v].weight > 0 {
				q.enqueue(int32(v))
			}
		}
	}
	for q.bucket[q.lowest] < 0 {
		q.lowest++
	}
	v := q.bucket[q.lowest]
	q.dequeue(v)
	return v
}

func (q *quotient) eliminate(v int32) {
	q.left -= q.node[v].weight
	q.node[v].weight = 0
	for ; v >= 0; v = q.node[v].follower {
		q.order = append(q.order, v)
	}
}

// gather turns the pivot into an element, which absorbs the pivot's elements.
func (q *quotient) gather(pivot int32) {
	q.eliminate(pivot)
	p, first := &q.node[pivot], len(q.lists)
	p.degree = 0
	take := func(variables []int32) {
		for _, v := range variables {
			if n := &q.node[v]; n.weight > 0 && n.inClique != pivot+1 {
				n.inClique = pivot + 1
				p.degree += n.weight
				q.lists = append(q.lists, v)
				q.dequeue(v)
			}
		}
	}
	own := q.list(pivot)
	for _, e := range own[:p.elements] {
		if q.node[e].degree >= 0 {
			take(q.list(e))
			q.node[e].degree = -1
		}
	}
	take(own[p.elements:])
	p.first, p.length = first, int32(len(q.lists)-first)
}

// measureOverlaps sets outside for each element that meets the pivot's clique.
func (q *quotient) measureOverlaps(pivot int32) {
	q.stamp++
	for _, v := range q.list(pivot) {
		weight := q.node[v].weight
		for _, e := range q.list(v)[:q.node[v].elements] {
			n := &q.node[e]
			if n.seen != q.stamp {
				n.seen, n.outside = q.stamp, n.degree
			}
			n.outside -= weight
		}
	}
}

// prune drops from the lists of the clique's variables what the new element
// covers, bounds their degrees outside it, and hashes what is left.
func (q *quotient) prune(pivot int32) {
	for _, v := range q.list(pivot) {
		n, list := &q.node[v], q.list(v)
		var kept int32
		var degree, hash int
		for _, e := range list[:n.elements] {
			if other := &q.node[e]; other.outside > 0 {
				degree, hash, list[kept] = degree+int(other.outside), hash+int(e), e
				kept++
			} else {
				other.degree = -1
			}
		}
		elements := kept
		for _, u := range list[n.elements:] {
			if other := &q.node[u]; other.weight > 0 && other.inClique != pivot+1 {
				degree, hash, list[kept] = degree+int(other.weight), hash+int(u), u
				kept++
			}
		}
		if kept == 0 && n.stage == q.stage { // v has no neighbour outside the clique, so it costs no fill
			q.node[pivot].degree -= n.weight
			q.eliminate(v)
			continue
		}
		// There is room for the pivot: v reached it through an entry just dropped.
		list[kept], list[elements] = list[elements], pivot
		n.length, n.elements, n.degree = kept+1, elements+1, int32(min(int(n.degree), degree))
		n.prev = int32(uint32(hash) % uint32(len(q.twins)))
		n.next, q.twins[n.prev] = q.twins[n.prev], v
	}
}

// mergeTwins joins the variables of the clique that have equal lists.
func (q *quotient) mergeTwins(pivot int32) {
	for _, member := range q.list(pivot) {
		if q.node[member].weight == 0 {
			continue
		}
		chain := &q.twins[q.node[member].prev]
		for v := *chain; v >= 0 && q.node[v].next >= 0; v = q.node[v].next {
			if q.node[v].weight > 0 {
				q.mergeInto(v)
			}
		}
		*chain = -1
	}
}

func (q *quotient) mergeInto(v int32) {
	q.stamp++
	for _, u := range q.list(v) {
		q.node[u].seen = q.stamp
	}
	n := &q.node[v]
	unseen := func(u int32) bool { return q.node[u].seen != q.stamp }
	for u := n.next; u >= 0; u = q.node[u].next {
		if twin := &q.node[u]; twin.weight > 0 && twin.length == n.length && twin.stage == n.stage && !slices.ContainsFunc(q.list(u), unseen) {
			n.weight, twin.weight = n.weight+twin.weight, 0
			q.node[n.last].follower, n.last = u, twin.last
		}
	}
}

// requeue files the clique's surviving variables under their new degrees.
func (q *quotient) requeue(pivot int32) {
	p, list := &q.node[pivot], q.list(pivot)
	p.length = 0
	for _, v := range list {
		if n := &q.node[v]; n.weight > 0 {
			n.degree = min(n.degree+p.degree, q.left) - n.weight
			q.enqueue(v)
			list[p.length] = v
			p.length++
		}
	}
}
