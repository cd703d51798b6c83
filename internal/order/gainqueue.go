package order

import "math/bits"

// A gainQueue is a bucket queue of nodes. It yields the newest node of the highest bucket.
// Gains beyond the range of the buckets go in the first or the last.
type gainQueue struct {
	gain  []int32
	links []link // the heads of the buckets, then the nodes
	shift int    // a bucket spans 1 << shift gains
	top   int32  // no bucket above it has a node
}

// reset empties the queue, for gains that are a few times the given size.
func (q *gainQueue) reset(size int32) {
	for head := range int32(gainBuckets) {
		q.links[head] = link{head, head}
	}
	q.shift, q.top = max(0, bits.Len32(uint32(size))-3), 0
}

func (q *gainQueue) bucket(gain int32) int32 {
	return min(max(gain>>(q.shift&31)+gainBuckets*3/4, 0), gainBuckets-1)
}

func (q *gainQueue) push(v, gain int32) {
	head, at := q.bucket(gain), v+gainBuckets
	q.gain[v], q.top = gain, max(q.top, head)
	insert(q.links, at, head)
}

// raise adds to the gain of a node in the queue.
func (q *gainQueue) raise(v, more int32) {
	if gain := q.gain[v] + more; q.bucket(gain) == q.bucket(q.gain[v]) {
		q.gain[v] = gain
	} else {
		remove(q.links, v+gainBuckets)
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
	return at - gainBuckets
}

// A link is an element of a circular doubly linked list.
type link struct{ prev, next int32 }

func insert(links []link, v, after int32) {
	next := links[after].next
	links[v], links[after].next, links[next].prev = link{after, next}, v, v
}

func remove(links []link, v int32) {
	l := links[v]
	links[l.prev].next, links[l.next].prev = l.next, l.prev
}
