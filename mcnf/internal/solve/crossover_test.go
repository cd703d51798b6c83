package solve

import (
	"strings"
	"testing"

	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/mcnf/internal/progress"
	"github.com/braid/braid/mcnf/internal/simplex"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// lowered returns a problem of two demands that share three parallel arcs and then one more.
func lowered(t *testing.T, vertex bool) *wholeProblem {
	n := &model.Network{Nodes: 3, Commodities: []model.Commodity{model.Demand("", 0, 2, 5), model.Demand("", 0, 1, 4)}, Arcs: []model.Arc{
		{From: 0, To: 1, Cost: 1, Capacity: 2}, {From: 0, To: 1, Cost: 9, Capacity: 20}, {From: 0, To: 1, Cost: 2, Capacity: 3}, {From: 1, To: 2, Cost: 1, Capacity: 20}}}
	pool := parallel.New(1)
	j := &judge{problem: &model.Problem{Network: n}, tolerance: 1e-8, runner: pool, log: progress.NewRecorder(t.Context(), pool, nil)}
	w := &wholeProblem{crossover: &crossover{judge: j, vertex: vertex, memory: new(simplex.Memory)}, network: plain.Expand(n, j.tolerance)}
	if _, err := w.lower(t.Context(), nil); err != nil {
		t.Fatal(err)
	}
	return w
}

func TestTheWorstGuessIsMended(t *testing.T) {
	for _, vertex := range []bool{false, true} {
		if w := lowered(t, vertex); !w.accept(t.Context(), w.form.NewValues) || w.result.Status != Optimal || w.result.Measures.Objective != 49 {
			t.Errorf("from no flow at all: %+v", w.result)
		}
	}
}

func TestAnInteriorPointIsNeverPassedOff(t *testing.T) {
	for _, c := range []struct {
		vertex bool
		status Status
		words  string
	}{{false, Optimal, "may hold traces"}, {true, Stalled, "no vertex was reached"}} {
		w := lowered(t, c.vertex)
		for try := 1; try <= crossoverTries; try++ {
			failing := w.candidate(w.form.NewValues)
			failing.measure = func(*form.Values, bool) bool { return false }
			failing.measureInterior = func() bool { return true }
			if ended := w.attempt(t.Context(), failing); ended != (try == crossoverTries && c.status == Optimal) {
				t.Fatalf("try %d: ended is %v", try, ended)
			}
		}
		w.fallBack(t.Context()) // as when the recoveries have failed too
		if w.result.Status != c.status || !strings.Contains(w.result.Message, c.words) {
			t.Errorf("%s: %s", w.result.Status, w.result.Message)
		}
	}
}
