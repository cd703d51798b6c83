package order

import "math/bits"

// gainRings is the number of gains that a queue tells apart.
const gainRings = 128

// A gainQueue yields the node with the greatest gain, to the nearest step, and of
// those the latest. Gains beyond its range count as the ends of that.
type gainQueue struct {
	gain  []int32
	links []link // rings of nodes, after their heads
	shift int    // a step is 1 << shift
	top   int32  // no ring above it has a node
}

// reset empties the queue, for gains that are a few times the given size.
func (q *gainQueue) reset(size int32) {
	for head := range int32(gainRings) {
		q.links[head] = link{head, head}
	}
	q.shift, q.top = max(0, bits.Len32(uint32(size))-3), 0
}

func (q *gainQueue) ring(gain int32) int32 {
	return min(max(gain>>(q.shift&31)+gainRings*3/4, 0), gainRings-1)
}

func (q *gainQueue) push(v, gain int32) {
	head, at := q.ring(gain), v+gainRings
	q.gain[v], q.top = gain, max(q.top, head)
	insert(q.links, at, head)
}

// raise adds to the gain of a node in the queue.
func (q *gainQueue) raise(v, more int32) {
	if gain := q.gain[v] + more; q.ring(gain) == q.ring(q.gain[v]) {
		q.gain[v] = gain
	} else {
		remove(q.links, v+gainRings)
		q.push(v, gain)
	}
}

// pop returns -1 if the queue is empty.
func (q *gainQueue) pop() int32 {
	for ; q.links[q.top].next == q.top; q.top-- {
		if q.top == 0 {
			return -1
		}
	}
	at := q.links[q.top].next
	remove(q.links, at)
	return at - gainRings
}

// A link is a place in a ring.
type link struct{ prev, next int32 }

func insert(links []link, v, after int32) {
	next := links[after].next
	links[v], links[after].next, links[next].prev = link{after, next}, v, v
}

func remove(links []link, v int32) {
	l := links[v]
	links[l.prev].next, links[l.next].prev = l.next, l.prev
}
