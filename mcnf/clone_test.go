package mcnf_test

import (
	"bytes"
	"io"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/braid/braid/mcnf"
	"github.com/braid/braid/mcnf/internal/testproblem"
)

// twoRoads returns a problem whose optimum is 7.
func twoRoads() *mcnf.Problem {
	p := network(2, [][4]float64{{0, 1, 1, 3}, {0, 1, 2, open}}, []float64{5, -5})
	p.AddGroup("", 9, 0, 1)
	p.SetBounds(0, 0, 0, 8)
	p.SetNodeCapacity(1, 20)
	p.SetPosition(0, 1, 2)
	p.SetToll(0, 1)
	p.SetClassSizeIn(p.AddClass("", 2), 0, 3)
	p.SetClassCost(0, 0, 4)
	return p
}

// edits has a change to each list that a network holds.
var edits = map[string]func(*mcnf.Problem){
	"node":          func(p *mcnf.Problem) { p.AddNode("new") },
	"arc":           func(p *mcnf.Problem) { p.AddArc(0, 1, 0, 1) },
	"demand":        func(p *mcnf.Problem) { p.AddDemand("", 0, 1, 1) },
	"cost":          func(p *mcnf.Problem) { p.SetCost(0, 1.5) },
	"group":         func(p *mcnf.Problem) { p.SetGroupCapacity(0, 8) },
	"supplies":      func(p *mcnf.Problem) { p.ScaleDemands(1.5) },
	"bounds":        func(p *mcnf.Problem) { p.SetBounds(0, 0, 0, 1) },
	"centroid":      func(p *mcnf.Problem) { p.ForbidTransit(0) },
	"node capacity": func(p *mcnf.Problem) { p.SetNodeCapacity(1, 10) },
	"position":      func(p *mcnf.Problem) { p.SetPosition(0, 3, 4) },
	"delay":         func(p *mcnf.Problem) { p.SetDelay(0, mcnf.NewDelay(mcnf.BPR, 2)) },
	"all delays":    func(p *mcnf.Problem) { p.AssumeDelays(mcnf.Kleinrock) },
	"toll weight":   func(p *mcnf.Problem) { p.SetTollWeight(0.5) },
	"class":         func(p *mcnf.Problem) { p.SetClass(0, 0) },
	"class's arcs":  func(p *mcnf.Problem) { p.BarClass(0, 0) },
	"class's sizes": func(p *mcnf.Problem) { p.SetClassSizeIn(0, 0, 1) },
}

func contents(t *testing.T, p *mcnf.Problem) string {
	t.Helper()
	var out strings.Builder
	if err := p.WriteJSON(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestCopiesChangeByThemselves(t *testing.T) {
	assigned := func(p *mcnf.Problem) *mcnf.Problem { return new(*p) }
	for how, split := range map[string]func(*mcnf.Problem) (changed, kept *mcnf.Problem){
		"the clone":         func(p *mcnf.Problem) (_, _ *mcnf.Problem) { return p.Clone(), p },
		"the cloned":        func(p *mcnf.Problem) (_, _ *mcnf.Problem) { return p, p.Clone() },
		"an assigned copy":  func(p *mcnf.Problem) (_, _ *mcnf.Problem) { return assigned(p), p },
		"one of two copies": func(p *mcnf.Problem) (_, _ *mcnf.Problem) { return assigned(p), assigned(p) },
		"the original of a solved copy": func(p *mcnf.Problem) (_, _ *mcnf.Problem) {
			q := assigned(p)
			solve(t, q, mcnf.Settings{})
			return p, q
		},
	} {
		for what, edit := range edits {
			for _, source := range []func() *mcnf.Problem{twoRoads, func() *mcnf.Problem { return read(t, contents(t, twoRoads())) }} {
				before, after := contents(t, source()), contents(t, with(source(), edit))
				changed, kept := split(source())
				edit(changed)
				if before == after || contents(t, changed) != after || contents(t, kept) != before {
					t.Errorf("changing the %s of %s gives\n%s\nand leaves\n%s", what, how, contents(t, changed), contents(t, kept))
				}
			}
		}
	}
}

func TestAStaleCopyIsAnErrorThatNamesClone(t *testing.T) {
	s := solve(t, twoRoads(), mcnf.Settings{})
	for what, edit := range edits {
		p := twoRoads()
		q := *p
		edit(p)
		want := contents(t, p)
		_, solveErr := mcnf.Solve(t.Context(), &q, mcnf.Settings{})
		_, cloneErr := mcnf.Solve(t.Context(), q.Clone(), mcnf.Settings{})
		_, verifyErr := mcnf.Verify(&q, s, 0)
		_, infoErr := q.Info()
		_, programErr := q.Program(mcnf.LeastCost)
		_, bottleneckErr := s.Bottlenecks(&q)
		errs := []error{solveErr, cloneErr, verifyErr, infoErr, programErr, bottleneckErr, q.WriteFile(filepath.Join(t.TempDir(), "q.csv"))}
		for _, edit := range edits {
			edit(&q)
		}
		for i, err := range append(errs, q.WriteJSON(io.Discard)) {
			if err == nil || !strings.Contains(err.Error(), "Clone") {
				t.Errorf("%s: call %d gives %v", what, i, err)
			}
		}
		if contents(t, p) != want {
			t.Errorf("%s: changes to the stale copy show in the original", what)
		}
	}
}

func TestAMovedProblemKeepsWorking(t *testing.T) {
	const arcs = 1000
	problems, networks := map[string]mcnf.Problem{"": *twoRoads()}, 0
	for range arcs {
		p := problems[""]
		before := mcnf.ModelOf(&p).Network
		p.AddArc(0, 1, 1.5, 1.0/arcs)
		if mcnf.ModelOf(&p).Network != before {
			networks++
		}
		problems[""] = p
	}
	if s := solve(t, new(problems[""]), mcnf.Settings{}); !near(s.Objective, 6.5, 1e-7) || networks > arcs/10 {
		t.Errorf("%+v, after %d copies of the network", s.Summary, networks)
	}
}

func TestCloneCopiesNoData(t *testing.T) {
	for _, p := range []*mcnf.Problem{twoRoads(), read(t, testproblem.AwkwardMPS(1))} {
		if got, want := mcnf.ModelOf(p.Clone()), mcnf.ModelOf(p); got.Network != want.Network || got.LP != want.LP {
			t.Errorf("the clone of %+v has data of its own", p.Size())
		}
		want := asJSON(t, solve(t, p, mcnf.Settings{}))
		p.Clone().SetCost(99, 1) // a mistake stays with the clone that it was made on
		if !bytes.Equal(asJSON(t, solve(t, p.Clone(), mcnf.Settings{})), want) {
			t.Errorf("the clone of %+v has another solution", p.Size())
		}
	}
}

func TestClonesChangeBesideSolves(t *testing.T) {
	p := twoRoads()
	var group sync.WaitGroup
	for i := range 8 {
		group.Go(func() {
			q, want := p, 7.0
			if i%2 == 1 {
				q, want = p.Clone(), 7+2*float64(i)
				q.SetCost(1, 2+float64(i))
			}
			if s, err := mcnf.Solve(t.Context(), q, mcnf.Settings{}); err != nil || !near(s.Objective, want, 1e-7) {
				t.Errorf("solve %d: %+v, %v", i, s, err)
			}
		})
	}
	group.Wait()
}
