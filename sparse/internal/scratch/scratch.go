// Package scratch lends out the temporary arrays of an analysis. Fresh memory would
// cost more than the work that is done in it, so the steps of one analysis share
// theirs, and the next analysis has it too unless the garbage collector comes first.
package scratch

import (
	"sync"
	"unsafe"
)

// leastChunk is enough words for the whole analysis of a small graph.
const leastChunk = 1 << 12

// A Stack lends out arrays, to be given back in the opposite order.
type Stack struct {
	chunks [][]uint64
	words  int // in all chunks
	top    Place
}

// A Place is a height of a Stack.
type Place struct{ chunk, used int }

var idle = sync.Pool{New: func() any { return new(Stack) }}

// Open returns an empty Stack.
func Open() *Stack { return idle.Get().(*Stack) }

// Close ends the use of s and of all its arrays.
func (s *Stack) Close() {
	s.top = Place{}
	idle.Put(s)
}

// Top returns the present height.
func (s *Stack) Top() Place { return s.top }

// Release gives back the arrays that were taken since the height was at.
func (s *Stack) Release(at Place) { s.top = at }

// Take returns n elements, which may have any values. T must hold no pointer.
func Take[T any](s *Stack, n int) []T {
	var element T
	if n == 0 {
		return []T{}
	}
	return unsafe.Slice((*T)(unsafe.Pointer(s.take((n*int(unsafe.Sizeof(element))+7)/8))), n)
}

// Zeroed is Take with every element zero.
func Zeroed[T any](s *Stack, n int) []T {
	x := Take[T](s, n)
	clear(x)
	return x
}

// Filled is Take with every element v.
func Filled(s *Stack, n int, v int32) []int32 {
	x := Take[int32](s, n)
	for i := range x {
		x[i] = v
	}
	return x
}

func (s *Stack) take(words int) *uint64 {
	for ; ; s.top = (Place{s.top.chunk + 1, 0}) {
		if s.top.chunk == len(s.chunks) {
			size := max(words, s.words/2, leastChunk)
			s.chunks, s.words = append(s.chunks, make([]uint64, size)), s.words+size
		}
		if rest := s.chunks[s.top.chunk][s.top.used:]; len(rest) >= words {
			s.top.used += words
			return &rest[0]
		}
	}
}
