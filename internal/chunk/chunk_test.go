package chunk

import (
	"slices"
	"testing"

	"github.com/braid/braid/internal/parallel"
)

func TestChunksCoverAListInOrder(t *testing.T) {
	for _, runner := range []parallel.Runner{nil, parallel.New(0)} {
		for _, n := range []int{0, 1, Size, 3*Size + 1} {
			next := 0
			for _, span := range Map(runner, n, func(from, to int) [2]int { return [2]int{from, to} }) {
				if span[0] != next {
					t.Errorf("a chunk of %d starts at %d, not %d", n, span[0], next)
				}
				next = span[1]
			}
			if next != n {
				t.Errorf("%d elements are covered up to %d", n, next)
			}
			if got := First(runner, n, func(i int) bool { return i >= n/2 }); got != min(n/2, n-1) {
				t.Errorf("the first in the second half of %d is %d", n, got)
			}
		}
	}
}

func TestDealingKeepsTheOrderInEachGroup(t *testing.T) {
	const records, groups = 5*Size + 3, 7
	d := NewDealer(parallel.New(0), records, groups, func(from, to int, sizes []int) {
		for i := from; i < to; i++ {
			sizes[i*i%groups]++
		}
	})
	items := make([]int, d.Start[groups])
	d.Deal(func(_, from, to int, places []int) {
		for i := from; i < to; i++ {
			items[places[i*i%groups]] = i
			places[i*i%groups]++
		}
	})
	var want [groups][]int
	for i := range records {
		want[i*i%groups] = append(want[i*i%groups], i)
	}
	for g := range groups {
		if !slices.Equal(Group(d, items, g), want[g]) {
			t.Errorf("group %d has other items, or another order", g)
		}
	}
}

func TestConcatJoinsAcrossChunks(t *testing.T) {
	for _, sizes := range [][]int{{}, {0}, {0, 0, 3, 0}, {Size, 0, 0, Size}, {1, 3*Size + 5, 0, 7, Size - 13, 2}} {
		var lists [][]int
		next := 0
		for _, size := range sizes {
			list := make([]int, size)
			for i := range list {
				list[i], next = next, next+1
			}
			lists = append(lists, list)
		}
		if !slices.Equal(Concat(parallel.New(2), lists), slices.Concat(lists...)) {
			t.Errorf("lists of %v are joined wrongly", sizes)
		}
	}
}
