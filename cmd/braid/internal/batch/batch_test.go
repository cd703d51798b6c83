package batch

import (
	"context"
	"maps"
	"strings"
	"testing"

	"github.com/braid/braid/cmd/braid/internal/generate"
	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/mcnf"
)

func TestPanicCostsOneInstance(t *testing.T) {
	got := map[string]mcnf.Status{}
	err := Run(t.Context(), []string{"a", "panic", "b", "c"}, Options{
		Read: func(_ context.Context, path string, _ int) (*mcnf.Problem, error) {
			parallel.New(0).Run(50, func(_, i int) {
				if path == "panic" && i == 49 {
					panic("on a worker")
				}
			})
			return generate.Congested(generate.Options{Nodes: 9, Commodities: 3})
		},
		Report: func(r Result) error { got[r.File] = r.Status; return nil },
	})
	if want := (map[string]mcnf.Status{"a": mcnf.Optimal, "panic": Error, "b": mcnf.Optimal, "c": mcnf.Optimal}); err != nil || !maps.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestSlurmArrays(t *testing.T) {
	for variables, want := range map[string]Shard{
		"ID=0 COUNT=4": {0, 4}, "ID=4 COUNT=4 MIN=1 MAX=4": {3, 4}, "ID=8 COUNT=3 MIN=4 MAX=12 STEP=4": {1, 3},
		"ID=5 COUNT=3 MIN=1 MAX=5": {}, "ID=0": {}, "": {},
	} {
		got, err := ParseShard("auto", func(name string) string {
			_, rest, _ := strings.Cut(variables, strings.TrimPrefix(name, "SLURM_ARRAY_TASK_")+"=")
			value, _, _ := strings.Cut(rest, " ")
			return value
		})
		if got != want || (err != nil) != (want == Shard{}) {
			t.Errorf("%q gives %v, %v", variables, got, err)
		}
	}
}
