package machine

import (
	"runtime"
	"runtime/metrics"
	"testing"
)

func gcPercent() uint64 {
	sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

func TestOnlyTheFirstCollectionIsDelayed(t *testing.T) {
	usual := gcPercent()
	t.Setenv("GOGC", "100")
	if DelayCollection(0); gcPercent() != usual {
		t.Fatal("the user's GOGC was overridden")
	}
	t.Setenv("GOGC", "")
	runtime.GC()
	if DelayCollection(4 << 20); gcPercent() != 1400 {
		t.Fatalf("the percentage is %d", gcPercent())
	}
	for tries := 0; gcPercent() != usual; tries++ {
		if runtime.GC(); tries > 10_000 {
			t.Fatal("collections did not bring the usual percentage back")
		}
	}
}
