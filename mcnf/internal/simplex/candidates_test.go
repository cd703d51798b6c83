package simplex

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCandidatesComeByRankThroughTheFilter(t *testing.T) {
	const count, worst = 1000, 100
	var candidates []candidate
	for _, rank := range rand.New(rand.NewPCG(1, 2)).Perm(count) {
		candidates = append(candidates, candidate{block: int32(rank % 2), rank: float64(rank)})
	}
	var got, want []float64
	for o := range byRank(candidates, &costFilter{worst: worst, byBlock: []float64{0, count}}) {
		got = append(got, o.rank)
	}
	for rank := range count {
		if rank <= worst || rank%2 == 1 {
			want = append(want, float64(rank))
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("the ranks are %v", got)
	}
}
