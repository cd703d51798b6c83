package forest

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortIsStable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var s Sorter
	for _, bits := range []int{1, 8, 11, 22, 32} {
		keys, want := make([]uint32, 500), make([]int32, 500)
		for i := range keys {
			keys[i], want[i] = random.Uint32(), int32(i)
		}
		slices.SortStableFunc(want, func(i, j int32) int { return cmp.Compare(keys[i]<<(32-bits), keys[j]<<(32-bits)) })
		if !slices.Equal(s.Sort(keys, bits), want) {
			t.Errorf("wrong order on %d bits", bits)
		}
	}
}

func TestKruskal(t *testing.T) {
	edges := [][2]int32{{0, 1}, {1, 2}, {2, 0}, {3, 3}, {4, 5}} // a triangle, a loop and an edge
	for _, c := range []struct {
		outranks func(a, b int32) bool
		want     []Branch
		roots    []int32
	}{
		{nil, []Branch{{0, 1, 0}, {1, 2, 1}, {4, 5, 4}}, []int32{2, 3, 5}},
		{cmp.Less[int32], []Branch{{2, 1, 1}, {1, 0, 0}, {5, 4, 4}}, []int32{0, 3, 4}},
	} {
		k := Kruskal{Sets: Sets{Outranks: c.outranks}}
		var got []Branch
		allocations := testing.AllocsPerRun(2, func() {
			k.Reset(6)
			for e, ends := range edges {
				k.Offer(int32(e), ends[0], ends[1])
			}
			got = k.Root()
		})
		if !slices.Equal(got, c.want) || allocations > 0 {
			t.Errorf("branches %v with %v allocations, want %v", got, allocations, c.want)
		}
		for v := range int32(6) {
			if k.IsRoot(v) != slices.Contains(c.roots, v) {
				t.Errorf("IsRoot(%d) is %v, but the roots are %v", v, k.IsRoot(v), c.roots)
			}
		}
	}
}
