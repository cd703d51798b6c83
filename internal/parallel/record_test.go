package parallel

import (
	"slices"
	"testing"
	"time"
)

func TestSpanFollowsThePoolsChoices(t *testing.T) {
	for _, c := range []struct {
		tasks   []time.Duration
		workers int
		want    time.Duration
	}{
		{[]time.Duration{1, 2, 3}, 1, 6},
		{[]time.Duration{1, 2, 3}, 64, 3},
		{[]time.Duration{9, 1, 1, 1, 1, 1}, 2, 9},  // the second worker takes over what the first has left
		{[]time.Duration{1, 1, 1, 1, 1, 9}, 2, 11}, // the long task starts late
		{slices.Repeat([]time.Duration{1}, 17), 8, 3},
	} {
		if got := span(c.tasks, c.workers); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}

func TestRecordingPoolRunsEveryTask(t *testing.T) {
	var order []int
	Record(64, func() {
		outer, inner := New(0), New(0)
		if outer.Workers() != 64 || New(1).Workers() != 1 {
			t.Errorf("%d workers", outer.Workers())
		}
		outer.Run(2, func(_, i int) { inner.Run(2, func(_, j int) { order = append(order, 2*i+j) }) })
	})
	if !slices.Equal(order, []int{0, 1, 2, 3}) || New(0).recorder != nil {
		t.Errorf("tasks %v, or the recording goes on", order)
	}
}
