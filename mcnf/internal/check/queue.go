package check

import (
	"math"
	"math/bits"
	"slices"
)

// A queue gives entries back by ascending key, if none comes that is below the last
// one to leave. The keys from base on are spread over buckets, and only the nearest
// bucket is kept in order, so the width affects the speed alone.
type queue struct {
	ties        []int32 // the items whose key is that of the last to leave, which need no order
	last        float64
	near, far   heap // the entries up to the present bucket, and those past the last
	base, scale float64
	present     int
	heads       [buckets]int32 // of the buckets' lists, plus one
	filled      [buckets / 64]uint64
	lists       []listed
}

const buckets = 1 << 13

type listed struct {
	key        float64
	item, next int32
}

// bucketWidth returns a small share of a typical step.
func bucketWidth(steps []step) float64 {
	const sample, share = 128, 1. / 64
	var lengths []float64
	for i := 0; i < len(steps); i += len(steps)/sample + 1 {
		if steps[i].length > 0 {
			lengths = append(lengths, steps[i].length)
		}
	}
	slices.Sort(lengths)
	if len(lengths) == 0 {
		return 1
	}
	return max(share*lengths[len(lengths)/2], 1e-300)
}

func (q *queue) reset(width float64) {
	for word, filled := range q.filled {
		for ; filled != 0; filled &= filled - 1 {
			q.heads[64*word+bits.TrailingZeros64(filled)] = 0
		}
	}
	clear(q.filled[:])
	q.ties, q.near, q.far, q.lists = q.ties[:0], q.near[:0], q.far[:0], q.lists[:0]
	q.last = math.Inf(-1)
	q.base, q.scale, q.present = math.Inf(-1), 1/width, 0 // until the first pop, everything is far
}

func (q *queue) push(e entry) {
	place := (e.key - q.base) * q.scale
	if e.key == q.last {
		q.ties = append(q.ties, e.item)
	} else if !(place < buckets) {
		q.far.push(e)
	} else if bucket := int(place); bucket <= q.present {
		q.near.push(e)
	} else {
		q.lists = append(q.lists, listed{e.key, e.item, q.heads[bucket]})
		q.heads[bucket] = int32(len(q.lists))
		q.filled[bucket/64] |= 1 << (bucket % 64)
	}
}

func (q *queue) pop() (e entry, ok bool) {
	if top := len(q.ties) - 1; top >= 0 {
		e, q.ties = entry{q.last, q.ties[top]}, q.ties[:top]
		return e, true
	}
	if len(q.near) > 0 {
		return q.leave(q.near.pop())
	}
	for word := q.present / 64; word < len(q.filled); word++ {
		if filled := q.filled[word]; filled != 0 {
			q.present, q.filled[word] = 64*word+bits.TrailingZeros64(filled), filled&(filled-1)
			next := q.heads[q.present]
			q.heads[q.present] = 0
			if l := q.lists[next-1]; l.next == 0 {
				return q.leave(entry{l.key, l.item})
			}
			for ; next != 0; next = q.lists[next-1].next {
				q.near.push(entry{q.lists[next-1].key, q.lists[next-1].item})
			}
			return q.leave(q.near.pop())
		}
	}
	if len(q.far) == 0 {
		return e, false
	}
	e = q.far.pop()
	q.base, q.present, q.lists = e.key, 0, q.lists[:0]
	for len(q.far) > 0 && (q.far[0].key-q.base)*q.scale < buckets {
		q.push(q.far.pop())
	}
	return q.leave(e)
}

func (q *queue) leave(e entry) (entry, bool) {
	q.last = e.key
	return e, true
}

// A heap gives its entries back by ascending key.
type heap []entry

type entry struct {
	key  float64
	item int32
}

func (h *heap) push(e entry) {
	*h = append(*h, e)
	h.lift(len(*h)-1, e)
}

// lift puts an entry in the hole at i, or as far above it as it belongs.
func (h heap) lift(i int, e entry) {
	for ; i > 0 && h[(i-1)/2].key > e.key; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = e
}

// pop takes the hole at the top to the bottom first, which needs no branch.
func (h *heap) pop() entry {
	all := *h
	top, last, i := all[0], len(all)-1, 0
	for child := 1; child < last; child = 2*i + 1 {
		right := 0
		if all[child+1].key < all[child].key {
			right = 1
		}
		all[i], i = all[child+right], child+right
	}
	all.lift(i, all[last])
	*h = all[:last]
	return top
}
