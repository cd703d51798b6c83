package mcnf_test

import (
	"context"
	"runtime/pprof"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/testproblem"
)

func TestSolveLeavesTheCallersLabels(t *testing.T) {
	p, err := testproblem.Congested(testproblem.Options{Nodes: 25, Commodities: 20})
	if err != nil {
		t.Fatal(err)
	}
	pprof.Do(t.Context(), pprof.Labels("request", "7"), func(labelled context.Context) {
		for _, ctx := range []context.Context{labelled, context.Background()} {
			if _, err := mcnf.Solve(ctx, p, mcnf.Settings{}); err != nil {
				t.Fatal(err)
			}
			if own := ownProfile(); !strings.Contains(own, `# labels: {"request":"7"}`) {
				t.Errorf("the labels have changed:\n%s", own)
			}
		}
	})
}

// ownProfile returns the calling goroutine's entry in the goroutine profile.
func ownProfile() string {
	var profile strings.Builder
	pprof.Lookup("goroutine").WriteTo(&profile, 1)
	for entry := range strings.SplitSeq(profile.String(), "\n\n") {
		if strings.Contains(entry, "ownProfile") {
			return entry
		}
	}
	return ""
}
