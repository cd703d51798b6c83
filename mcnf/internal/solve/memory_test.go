package solve

import (
	"fmt"
	"testing"
)

func TestARefusalSaysWhatIsKnownOfTheMemory(t *testing.T) {
	const mb = 1_000_000
	generated, whole := Plan{Generates: true, fixedBytes: 168 * mb, Bytes: 1433 * mb}, Plan{Bytes: 216*mb + 1}
	for _, c := range []struct {
		plan  Plan
		limit int64
		want  string
	}{
		{generated, 200 * mb, "<nil>"},
		{generated, 100 * mb, "even before it has routes, the problem needs about 168 MB of memory, more than the 100 MB that the limit allows"},
		{whole, 217 * mb, "<nil>"},
		{whole, 216 * mb, "the problem may need a little more memory than the 216 MB that the limit allows"},
		{whole, 100 * mb, "the problem may need about 216 MB of memory, more than the 100 MB that the limit allows"},
		{whole, 50 * mb, "the problem needs about 76 MB to 216 MB of memory, and the limit is 50 MB"},
	} {
		if got := fmt.Sprint(c.plan.Fits(c.limit)); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
