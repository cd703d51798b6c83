package batch

import (
	"context"
	"maps"
	"os"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/internal/roads"
	"github.com/braid/braid/mcnf"
)

func TestPanicCostsOneInstance(t *testing.T) {
	got := map[string]mcnf.Status{}
	err := Run(t.Context(), []string{"a", "panic", "b", "c"}, func(_ context.Context, path string, _ int64) (*mcnf.Problem, error) {
		parallel.New(0).Run(50, func(_, i int) {
			if path == "panic" && i == 49 {
				panic("on a worker")
			}
		})
		return congested(9, 3), nil
	}, Options{
		Report: func(r Result) error { got[r.File] = r.Status; return nil },
	})
	if want := (map[string]mcnf.Status{"a": mcnf.Optimal, "panic": Error, "b": mcnf.Optimal, "c": mcnf.Optimal}); err != nil || !maps.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestLargeInputIsReadAgainAlone(t *testing.T) {
	const budget = 1 << 30
	t.Chdir(t.TempDir())
	needs := map[string]int64{"small": 1 << 10, "large": budget * 3 / 4, "larger": budget * 7 / 8, "bomb": 2 * budget, "last": 1 << 10}
	for name := range needs {
		os.WriteFile(name, nil, 0o666)
	}
	var granted atomic.Int64
	err := Run(t.Context(), slices.Sorted(maps.Keys(needs)), func(_ context.Context, path string, memory int64) (*mcnf.Problem, error) {
		defer granted.Add(-memory)
		if granted.Add(memory) > budget {
			t.Error("the readers together may take more than the budget")
		}
		if needs[path] > memory {
			return nil, machine.ErrMemory
		}
		return congested(9, 3), nil
	}, Options{
		Settings: mcnf.Settings{MaxMemory: budget},
		Report: func(r Result) error {
			if (r.Status == Error) != (r.File == "bomb") {
				t.Errorf("%s: %s", r.File, r.Status)
			}
			return nil
		},
	})
	if err != nil {
		t.Error(err)
	}
}

func TestMemoryIsBudgetedForTheSettings(t *testing.T) {
	p := congested(2500, 500)
	if on, off := p.MemoryWith(mcnf.Settings{Pricing: mcnf.PricingOn}), p.MemoryWith(mcnf.Settings{Pricing: mcnf.PricingOff}); off < 2*on {
		t.Errorf("%d bytes with column generation, and %d without", on, off)
	}
}

func congested(nodes, commodities int) *mcnf.Problem {
	p := new(mcnf.Problem)
	roads.Build(p, roads.Options{Nodes: nodes, Commodities: commodities})
	return p
}
