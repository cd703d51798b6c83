// Package chunk shares out loops over long lists. The chunks do not depend on the
// workers, so results that are joined in their order do not either.
package chunk

import (
	"slices"

	"github.com/braid/braid/internal/parallel"
)

// Size is enough light work to outweigh the handing over of a task.
const Size = 4096

// A Length is the number of elements in a chunk. It serves loops that need another
// than Size, or that keep one task for all their runs so as not to allocate.
type Length int

// Count returns the number of chunks in n elements.
func (l Length) Count(n int) int { return (n + int(l) - 1) / int(l) }

// Bounds returns the range of chunk i among n elements.
func (l Length) Bounds(n, i int) (from, to int) { return i * int(l), min((i+1)*int(l), n) }

// Count returns the number of chunks of the usual Size in n elements.
func Count(n int) int { return Length(Size).Count(n) }

// Each calls task for the chunks of n elements, side by side unless the runner is nil.
// A chunk's number is from/Size.
func Each(runner parallel.Runner, n int, task func(from, to int)) {
	if runner == nil {
		runner = parallel.New(1)
	}
	runner.Run(Count(n), func(_, i int) { task(Length(Size).Bounds(n, i)) })
}

// Map is Each for tasks that have results, which it returns in order.
func Map[T any](runner parallel.Runner, n int, task func(from, to int) T) []T {
	results := make([]T, Count(n))
	Each(runner, n, func(from, to int) { results[from/Size] = task(from, to) })
	return results
}

// Concat joins lists, side by side if they are long.
func Concat[T any](runner parallel.Runner, lists [][]T) []T {
	start := make([]int, len(lists)+1)
	for i, list := range lists {
		start[i+1] = start[i] + len(list)
	}
	joined := make([]T, start[len(lists)])
	Each(runner, len(joined), func(from, to int) {
		after, _ := slices.BinarySearch(start, from+1)
		for i := after - 1; from < to; i++ {
			from += copy(joined[from:to], lists[i][from-start[i]:])
		}
	})
	return joined
}

// First returns the least index below n that passes a test, or -1.
func First(runner parallel.Runner, n int, test func(i int) bool) int {
	for _, i := range Map(runner, n, func(from, to int) int {
		for i := from; i < to; i++ {
			if test(i) {
				return i
			}
		}
		return -1
	}) {
		if i >= 0 {
			return i
		}
	}
	return -1
}
