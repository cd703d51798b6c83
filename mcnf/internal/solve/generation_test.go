package solve_test

import (
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/braid/braid/mcnf/internal/format"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/solve"
	"github.com/braid/braid/mcnf/internal/testproblem"
)

func TestStalledRestartBeginsAfresh(t *testing.T) {
	path := filepath.Join(t.TempDir(), "roads.json")
	if err := testproblem.Roads(1, 8, 16, 1.3).WriteFile(path); err != nil {
		t.Fatal(err)
	}
	p, err := format.ReadFile(path, format.Options{})
	if err != nil {
		t.Fatal(err)
	}
	run := func(from *model.Point) *solve.Result {
		settings := solve.Settings{Tolerance: 1e-8, Threads: 1, MaxIterations: 500, MaxMemory: 1 << 30, Pricing: solve.PricingOn, From: from}
		r, err := new(solve.Solver).Solve(t.Context(), p, settings)
		if err != nil {
			t.Fatal(err)
		}
		return r
	}
	fresh := run(nil)
	hopeless := *fresh.Point
	hopeless.ArcPrices = slices.Repeat([]float64{1e200}, len(hopeless.ArcPrices))
	again := run(&hopeless)
	if again.Status != solve.Optimal || again.Stats.Recoveries != 1 || !reflect.DeepEqual(again.Point, fresh.Point) {
		t.Errorf("%s after %d recoveries, with %+v and not %+v", again.Status, again.Stats.Recoveries, again.Measures, fresh.Measures)
	}
}
