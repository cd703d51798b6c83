package paths

import "math"

// heap is a four-way heap of nodes. A node may stand in it at several distances.
// Distances are not negative, so their bits order them, and integers compare
// without branches.
type heap []heapEntry

type heapEntry struct {
	key  uint64
	node int32
}

func (h *heap) push(node int32, distance float64) {
	e := heapEntry{math.Float64bits(distance), node}
	s := append(*h, e)
	i := len(s) - 1
	for ; i > 0 && s[(i-1)/4].key > e.key; i = (i - 1) / 4 {
		s[i] = s[(i-1)/4]
	}
	s[i], *h = e, s
}

func (h *heap) pop() (node int32, distance float64) {
	s := *h
	top, last, n := s[0], s[len(s)-1], len(s)-1
	i := 0
	for first := 1; first < n; first = 4*i + 1 {
		least, key := first, s[first].key
		for c := first + 1; c < min(first+4, n); c++ {
			k := s[c].key
			if k < key {
				least = c
			}
			key = min(key, k)
		}
		if key >= last.key {
			break
		}
		s[i], i = s[least], least
	}
	s[i], *h = last, s[:n]
	return top.node, math.Float64frombits(top.key)
}
