// Package scratch lends out arrays that are needed again and again, for which fresh memory
// would cost more than the work that is done in it.
package scratch

import (
	"sync"
	"unsafe"
)

// leastChunk is a page of words.
const leastChunk = 1 << 9

// A Stack lends out arrays, to be given back in the opposite order. The zero value is
// empty. A nil Stack lends nothing: its arrays are allocated, and are the caller's for good.
type Stack struct {
	chunks [][]uint64
	words  int // in all chunks
	top    Place
}

// A Place is a height of a Stack.
type Place struct{ chunk, used int }

var idle = sync.Pool{New: func() any { return new(Stack) }}

// Open returns an empty Stack, with the memory of a closed one unless the garbage collector came first.
func Open() *Stack { return idle.Get().(*Stack) }

// Close ends the use of s and of all its arrays.
func (s *Stack) Close() {
	s.Empty()
	idle.Put(s)
}

// Empty gives back all the arrays.
func (s *Stack) Empty() { s.top = Place{} }

// Top returns the present height.
func (s *Stack) Top() Place { return s.top }

// Release gives back the arrays that were taken since the height was at.
func (s *Stack) Release(at Place) { s.top = at }

// Take returns n elements, which may have any values. T must hold no pointer.
func Take[T any](s *Stack, n int) []T {
	var element T
	if n == 0 || s == nil {
		return make([]T, n)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(s.take((n*int(unsafe.Sizeof(element))+7)/8))), n)
}

// Zeroed is Take with every element zero.
func Zeroed[T any](s *Stack, n int) []T {
	x := Take[T](s, n)
	if s != nil {
		clear(x)
	}
	return x
}

// Clone is Take with the elements of a list.
func Clone[T any](s *Stack, list []T) []T { return append(Take[T](s, len(list))[:0], list...) }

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
			size := max(words+words/8, s.words/2, leastChunk)
			s.chunks, s.words = append(s.chunks, make([]uint64, size)), s.words+size
		}
		if rest := s.chunks[s.top.chunk][s.top.used:]; len(rest) >= words {
			s.top.used += words
			return &rest[0]
		}
	}
}
