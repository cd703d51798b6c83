package mcnf_test

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/braid/braid/mcnf"
)

var editSeeds = flag.Uint64("edit-seeds", 2, "the number of random sequences of edits of each kind")

// An editor makes one random change, and says what it was.
type editor func(*mcnf.Problem, *rand.Rand, *mcnf.Solution) string

// busyArc returns an arc that had flow, if a few tries find one.
func busyArc(p *mcnf.Problem, r *rand.Rand, last *mcnf.Solution) (a mcnf.Arc, load float64) {
	loads := last.Loads()
	for try := 0; try < 20 && load < 1e-3; try++ {
		a = mcnf.Arc(r.IntN(len(loads)))
		load = loads[a]
	}
	return a, load
}

func editNetwork(p *mcnf.Problem, r *rand.Rand, last *mcnf.Solution) string {
	size := p.Size()
	a, load := busyArc(p, r, last)
	k, u, v := mcnf.Commodity(r.IntN(size.Commodities)), mcnf.Node(r.IntN(size.Nodes)), mcnf.Node(r.IntN(size.Nodes))
	switch r.IntN(10) {
	case 0, 1:
		p.SetCapacity(a, 0.8*load)
		return "a cut"
	case 2:
		p.SetCapacity(a, 0)
		return "a closure"
	case 3:
		p.SetCapacity(a, 2*p.Capacity(a))
		return "a widening"
	case 4:
		p.SetCost(a, 3*r.Float64()*p.Cost(a))
		return "a cost"
	case 5:
		p.SetDemand(k, float64(r.IntN(4)))
		return "a demand"
	case 6:
		p.ScaleDemands(0.9 + 0.2*r.Float64())
		return "all demands"
	case 7:
		if k = p.AddDemand("", u, v, 1+r.Float64()); r.IntN(2) == 0 {
			p.SetPenalty(k, 20)
		}
		return "a new demand"
	case 8:
		w := p.AddNode("")
		p.AddGroup("", 2, p.AddArc(u, w, 1, 3), p.AddArc(w, v, 1, open))
		return "a new road"
	}
	p.SetNodeCapacity(v, 1+0.9*last.Loads()[a])
	return "a node's capacity"
}

// isolateDemand makes a network infeasible, unless the objective lets demand go unserved.
func isolateDemand(p *mcnf.Problem) {
	k := p.AddDemand("", 0, 1, 1)
	p.SetPenalty(k, open)
	for a := range mcnf.Arc(p.Size().Arcs) {
		if from, to := p.Ends(a); from == 1 || to == 1 {
			p.SetCapacity(a, 0)
		}
	}
}

func editProgram(p *mcnf.Problem, r *rand.Rand, last *mcnf.Solution) string {
	size, values := p.Size(), last.Values()
	i, j := mcnf.Row(r.IntN(size.Rows)), mcnf.Column(r.IntN(len(values)))
	for try := 0; try < 20 && values[j] < 1e-3; try++ {
		j = mcnf.Column(r.IntN(len(values)))
	}
	lower, upper := p.ColumnBounds(j)
	switch r.IntN(8) {
	case 0, 1:
		low, high := p.RowBounds(i)
		for ; low == high; low, high = p.RowBounds(i) { // one balance alone cannot change
			i = mcnf.Row(r.IntN(size.Rows))
		}
		p.SetRowBounds(i, low, high*(0.6+0.6*r.Float64()))
		return "a right-hand side"
	case 2:
		p.SetColumnBounds(j, lower, max(lower, 0.7*values[j]))
		return "an upper bound"
	case 3:
		p.SetColumnBounds(j, min(upper, values[j]+0.1), upper)
		return "a lower bound"
	case 4, 5:
		p.SetColumnCost(j, 3*r.Float64()*p.ColumnCost(j))
		return "a cost"
	case 6:
		p.SetCoefficient(p.AddRow("", -open, 1.8*values[j]), j, 2)
		return "a new row"
	}
	p.SetCoefficient(i, p.AddColumn("", -r.Float64(), 0, 1), 1)
	return "a new column"
}

// contradict makes a program infeasible.
func contradict(p *mcnf.Problem) {
	i := p.AddRow("", -open, -1)
	p.SetCoefficient(i, 0, 1)
	p.SetCoefficient(i, 1, 1)
}

// followEdits holds a kept solver to fresh solves. It takes back each edit that leaves no optimum.
func followEdits(t *testing.T, p *mcnf.Problem, settings mcnf.Settings, seed uint64, edit editor, ruin func(*mcnf.Problem)) {
	const steps, ruinous = 10, 4
	var solver mcnf.Solver
	var last *mcnf.Solution
	r := rand.New(rand.NewPCG(seed, 20))
	for step := range steps {
		before, what := p.Clone(), "no edit"
		if step == ruinous {
			ruin(p)
			what = "a ruinous edit"
		} else if step > 0 {
			what = edit(p, r, last)
		}
		got, err := solver.Resolve(t.Context(), p, settings)
		if err != nil {
			t.Fatalf("step %d, %s: %v", step, what, err)
		}
		want := solve(t, p, settings)
		if _, err := mcnf.Verify(p, got, 0); err != nil || got.Status != want.Status {
			t.Fatalf("step %d, %s: %s against %s afresh: %v", step, what, got.Status, want.Status, err)
		}
		if step == ruinous && settings.Objective != mcnf.MaxFlow && got.Status != mcnf.Infeasible || step == 0 && got.Status != mcnf.Optimal {
			t.Fatalf("step %d, %s: %s", step, what, got.Status)
		}
		if got.Status == mcnf.Optimal && (!near(got.Objective, want.Objective, 1e-7) || !near(got.Cost, want.Cost, 1e-3)) {
			t.Fatalf("step %d, %s: %.12g at a cost of %g, against %.12g at %g afresh", step, what, got.Objective, got.Cost, want.Objective, want.Cost)
		}
		if fromLast := settings; step > 0 {
			fromLast.From = last
			if !bytes.Equal(asJSON(t, got), asJSON(t, solve(t, p, fromLast))) {
				t.Fatalf("step %d, %s: a new solver has other bits from the same start", step, what)
			}
		}
		if got.Status == mcnf.Optimal {
			last = got
		} else {
			p = before
		}
	}
}

// ringRoad returns a feasible network of single demands, of which some may go unserved.
func ringRoad(seed uint64, nodes, demands int, delays bool) *mcnf.Problem {
	p, r := new(mcnf.Problem), rand.New(rand.NewPCG(seed, 21))
	node := func() mcnf.Node { return mcnf.Node(r.IntN(nodes)) }
	for range nodes {
		p.AddNode("")
	}
	for v := range mcnf.Node(nodes) {
		next := (v + 1) % mcnf.Node(nodes)
		p.AddArc(v, next, 5+r.Float64(), float64(3*demands))
		p.AddArc(next, v, 5+r.Float64(), float64(3*demands))
		p.SetTwoWay(p.AddArc(v, (v+2+node()%mcnf.Node(nodes-3))%mcnf.Node(nodes), 1+r.Float64(), 1+4*r.Float64()), v%3 == 0)
	}
	for a := 0; delays && a < p.Size().Arcs; a++ {
		p.SetDelay(mcnf.Arc(a), mcnf.NewDelay(mcnf.BPR, 3+3*r.Float64()))
	}
	for i := range demands {
		from := node() / 2
		k := p.AddDemand("", from, (from+1+node()%mcnf.Node(nodes-1))%mcnf.Node(nodes), 1+r.Float64())
		if i%4 == 0 {
			p.SetPenalty(k, 8+10*r.Float64())
		}
	}
	return p
}

var fiveObjectives = []mcnf.Objective{mcnf.LeastCost, mcnf.Congestion, mcnf.MaxFlow, mcnf.Equilibrium, mcnf.SystemOptimum}

func TestEditsGiveWhatAFreshSolveGives(t *testing.T) {
	for seed := *firstSeed; seed < *firstSeed+*editSeeds; seed++ {
		nodes, demands := 8+12*int(seed%3), 6+20*int(seed%3)
		for _, objective := range fiveObjectives {
			for _, pricing := range []mcnf.Pricing{mcnf.PricingOn, mcnf.PricingOff} {
				if objective.HasDelays() && pricing == mcnf.PricingOff {
					continue
				}
				t.Run(fmt.Sprintf("%d/%s/pricing_%s", seed, objective, pricing), func(t *testing.T) {
					settings := mcnf.Settings{Objective: objective, Pricing: pricing, Threads: 1}
					followEdits(t, ringRoad(seed, nodes, demands, objective.HasDelays()), settings, seed, editNetwork, isolateDemand)
				})
			}
		}
		t.Run(fmt.Sprintf("%d/program", seed), func(t *testing.T) {
			p := converted(t, ringRoad(seed, nodes, demands, false), "p.mps")
			followEdits(t, p, mcnf.Settings{Threads: 1}, seed, editProgram, contradict)
		})
	}
}

func TestResolveStartsAfreshOnAnotherProblem(t *testing.T) {
	var solver mcnf.Solver
	for _, p := range []*mcnf.Problem{ringRoad(1, 12, 9, false), twoRoads(), bakery(), twoRoads()} {
		if s, err := solver.Resolve(t.Context(), p, mcnf.Settings{}); err != nil || !bytes.Equal(asJSON(t, s), asJSON(t, solve(t, p, mcnf.Settings{}))) {
			t.Errorf("%+v: not a fresh solve: %v", p.Size(), err)
		}
	}
}

func TestAStoredSolutionStartsAGrownProblem(t *testing.T) {
	for _, objective := range fiveObjectives {
		p, settings := ringRoad(2, 12, 9, objective.HasDelays()), mcnf.Settings{Objective: objective}
		p.SetNodeCapacity(3, 50)
		earlier := reread(t, solve(t, p, settings))
		depot := p.AddNode("")
		p.AddArc(depot, 3, 1, 4)
		p.AddDemand("", depot, 7, 2)
		want := solve(t, p, settings)
		settings.From = earlier
		if got := solve(t, p, settings); got.Status != mcnf.Optimal || !near(got.Objective, want.Objective, 1e-7) {
			t.Errorf("%s: %+v, against %g", objective, got.Summary, want.Objective)
		}
		if _, err := mcnf.Verify(p, earlier, 0); err == nil {
			t.Errorf("%s: the earlier solution passes for one of the grown problem", objective)
		}
	}
}

func TestProgressHearsOfEachIteration(t *testing.T) {
	for _, objective := range fiveObjectives {
		for _, pricing := range []mcnf.Pricing{mcnf.PricingOn, mcnf.PricingOff} {
			var heard []mcnf.Iteration
			progress := mcnf.ProgressFunc(func(it mcnf.Iteration) { heard = append(heard, it) })
			s := solve(t, ringRoad(3, 30, 40, objective.HasDelays()), mcnf.Settings{Objective: objective, Pricing: pricing, Progress: progress})
			same := func(a, b mcnf.Iteration) bool {
				return a.Number == b.Number && cmp.Compare(a.Gap, b.Gap) == 0 && !math.IsNaN(a.Objective)
			}
			if len(heard) == 0 || !slices.EqualFunc(heard, s.History, same) {
				t.Errorf("%s, pricing %s: heard %v, and the history is %v", objective, pricing, heard, s.History)
			}
		}
	}
}
