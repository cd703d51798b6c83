package colgen

import (
	"slices"
	"testing"
)

func TestEvenRunsHoldEveryAggregateAndLeaveALargeOneAlone(t *testing.T) {
	aggregates := make([]*aggregate, 41)
	for k := range aggregates {
		aggregates[k] = &aggregate{subgraph: subgraph{arc: make([]int32, 100)}}
	}
	aggregates[20].arc = make([]int32, 1000)
	for _, most := range []int{1, 2, 5, 64} {
		runs := evenly(aggregates, most, 10)
		if len(runs) > most || !slices.Equal(slices.Concat(runs...), aggregates) {
			t.Errorf("%d runs, of at most %d, hold %d bundles", len(runs), most, len(slices.Concat(runs...)))
		}
		if alone := slices.ContainsFunc(runs, func(run []*aggregate) bool { return slices.Equal(run, aggregates[20:21]) }); alone != (most >= 5) {
			t.Errorf("among %d runs, the large bundle is alone: %v", most, alone)
		}
	}
}
