package solve

import (
	"strings"
	"testing"

	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// lowered returns a run on two demands that share three parallel arcs and then one more.
func lowered(t *testing.T, vertex bool) *run {
	n := &model.Network{Nodes: 3, Commodities: []model.Commodity{model.Demand("", 0, 2, 5), model.Demand("", 0, 1, 4)}, Arcs: []model.Arc{
		{From: 0, To: 1, Cost: 1, Capacity: 2}, {From: 0, To: 1, Cost: 9, Capacity: 20}, {From: 0, To: 1, Cost: 2, Capacity: 3}, {From: 1, To: 2, Cost: 1, Capacity: 20}}}
	r := &run{Solver: &Solver{pool: parallel.New(1)}, ctx: t.Context(), model: &model.Problem{Network: n}, settings: Settings{Tolerance: 1e-8, Vertex: vertex}, result: new(Result)}
	r.stats = &r.result.Stats
	if _, err := r.lower(); err != nil {
		t.Fatal(err)
	}
	return r
}

func TestTheWorstGuessIsMended(t *testing.T) {
	for _, vertex := range []bool{false, true} {
		if r := lowered(t, vertex); !r.finishValues(r.form.NewValues) || r.result.Status != Optimal || r.result.Measures.Objective != 49 {
			t.Errorf("from no flow at all: %+v", r.result)
		}
	}
}

func TestAnUnfinishedPointIsNeverPassedOff(t *testing.T) {
	for _, c := range []struct {
		vertex bool
		status Status
		words  string
	}{{false, Optimal, "may hold traces"}, {true, Stalled, "no vertex was reached"}} {
		r := lowered(t, c.vertex)
		for try := 1; try <= finishTries; try++ {
			d := r.wholeDraft(r.form.NewValues)
			d.judge = func(*form.Values, bool) check.Measures { return NoMeasures }
			d.judgeInterior = func() check.Measures { return check.Measures{} }
			if ended := r.finishDraft(d); ended != (try == finishTries) {
				t.Fatalf("try %d: ended is %v", try, ended)
			}
		}
		if r.result.Status != c.status || !strings.Contains(r.result.Message, c.words) {
			t.Errorf("%s: %s", r.result.Status, r.result.Message)
		}
	}
}
