package colgen

import (
	"slices"
	"testing"
)

func TestEvenRunsHoldEveryBundleAndLeaveALargeOneAlone(t *testing.T) {
	bundles := make([]*bundle, 41)
	for k := range bundles {
		bundles[k] = &bundle{subgraph: subgraph{arc: make([]int32, 100)}}
	}
	bundles[20].arc = make([]int32, 1000)
	for _, most := range []int{1, 2, 5, 64} {
		runs := evenly(bundles, most, 10)
		if len(runs) > most || !slices.Equal(slices.Concat(runs...), bundles) {
			t.Errorf("%d runs, of at most %d, hold %d bundles", len(runs), most, len(slices.Concat(runs...)))
		}
		if alone := slices.ContainsFunc(runs, func(run []*bundle) bool { return slices.Equal(run, bundles[20:21]) }); alone != (most >= 5) {
			t.Errorf("among %d runs, the large bundle is alone: %v", most, alone)
		}
	}
}
