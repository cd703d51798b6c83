package machine

import (
	"reflect"
	"runtime"
	"testing"
)

func TestUnclearedMemoryKeepsWhatIsWritten(t *testing.T) {
	for _, n := range []int{0, 1, leastUncleared/8 - 1, leastUncleared / 8, 100_001} {
		values := Uncleared[float64](n)
		for i := range values {
			values[i] = float64(i)
		}
		runtime.GC()
		clear(Uncleared[float64](n))
		if len(values) != n || cap(values) != n || n > 0 && values[n-1] != float64(n-1) {
			t.Errorf("%d values have length %d and capacity %d, or have changed", n, len(values), cap(values))
		}
	}
}

func TestPointersAreNeverLeftUncleared(t *testing.T) {
	for _, value := range []any{"", new(int), []int{}, [2]string{}, struct {
		x    float64
		name string
	}{}} {
		if numeric(reflect.TypeOf(value)) {
			t.Errorf("%T counts as numeric", value)
		}
	}
	if !numeric(reflect.TypeFor[struct{ ends [2]int32 }]()) {
		t.Error("a struct of numbers does not count as numeric")
	}
}
