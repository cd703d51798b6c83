package mcnf_test

import (
	"context"
	"math/rand/v2"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/braid/braid/mcnf"
)

// oppositeRing has every node send to the opposite one, so that its routes have nodes²/2 arcs.
func oppositeRing(nodes int) *mcnf.Problem {
	p := new(mcnf.Problem)
	for range nodes {
		p.AddNode("")
	}
	for v := range nodes {
		p.AddArc(mcnf.Node(v), mcnf.Node((v+1)%nodes), 1, float64(nodes))
		k := p.AddCommodity("")
		p.SetSupply(k, mcnf.Node(v), 1)
		p.SetSupply(k, mcnf.Node((v+nodes/2)%nodes), -1)
	}
	return p
}

func allocatedBy(work func()) int64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return int64(after.TotalAlloc - before.TotalAlloc)
}

func TestFirstSweepStopsAtTheMemoryLimit(t *testing.T) {
	p, settings := oppositeRing(6000), columnGeneration // its trees would take 144 MB
	settings.MaxMemory = 48 << 20
	var err error
	allocated := allocatedBy(func() { _, err = mcnf.Solve(t.Context(), p, settings) })
	if err == nil || !strings.Contains(err.Error(), "the routes in use need more memory") || allocated > settings.MaxMemory {
		t.Errorf("after %d MB: %v", allocated>>20, err)
	}
}

// A countdown is a context whose time runs out once it has been asked so often.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestTimeLimitStopsEveryStepOfTheStart(t *testing.T) {
	const nodes = 400
	p, withoutFlows := oppositeRing(nodes), 0
	for questions := int64(0); ; questions += 3 {
		ctx := &countdown{Context: t.Context()}
		ctx.left.Store(questions)
		s, err := mcnf.Solve(ctx, p, columnGeneration)
		if err != nil {
			t.Fatal(err)
		}
		if s.Objective == nodes*nodes/2 {
			break
		}
		if s.Status != mcnf.Limit || s.Objective > 0 {
			t.Fatalf("after %d questions, some of the trees are given as a point: %+v", questions, s.Summary)
		}
		withoutFlows++
	}
	if withoutFlows < 10 {
		t.Errorf("the limit was noticed at only %d places", withoutFlows)
	}
}

// busLines returns a time-expanded network. Riders change between a stop and a bus both ways,
// so it has small cycles. The seed chooses among penalties, own costs and second sources.
func busLines(seed uint64) *mcnf.Problem {
	const stops, times, riders = 8, 40, 60
	r, p := rand.New(rand.NewPCG(seed, 11)), new(mcnf.Problem)
	at := func(stop, time int) mcnf.Node { return mcnf.Node(time*stops + stop) }
	for range stops * times {
		p.AddNode("")
	}
	for v := range mcnf.Node(stops * (times - 1)) {
		p.AddArc(v, v+stops, 1, mcnf.Unlimited)
	}
	var rides []mcnf.Arc
	for range 3 * stops {
		var last mcnf.Node
		for time := range times {
			bus, stop := p.AddNode(""), at(r.IntN(stops), time)
			p.AddArc(stop, bus, 0.5, mcnf.Unlimited)
			p.AddArc(bus, stop, 0, mcnf.Unlimited)
			if time > 0 {
				rides = append(rides, p.AddArc(last, bus, 1+r.Float64(), 1))
			}
			last = bus
		}
	}
	for i := range riders {
		k, time, end := p.AddCommodity(""), r.IntN(times-12), p.AddNode("")
		stop := r.IntN(stops)
		for late := range 4 {
			p.AddArc(at(stop, time+8+late), end, float64(3-late), mcnf.Unlimited)
		}
		p.SetSupply(k, at(r.IntN(stops), time), 1)
		amount := 1.0
		if seed%4 == 1 && i%2 == 0 {
			p.SetSupply(k, at(r.IntN(stops), time+1), 1)
			amount++
		}
		p.SetSupply(k, end, -amount)
		if seed%4 == 2 {
			p.SetPenaltyAt(k, end, 13)
		}
		for _, a := range r.Perm(len(rides))[:seed%4/3*50] {
			p.SetCommodityCost(k, rides[a], 3*r.Float64())
		}
	}
	return p
}

func TestTimetablesAgreeWithTheWholeNetworkOnAnyThreads(t *testing.T) {
	for seed := range uint64(4) {
		p, threaded := busLines(seed), columnGeneration
		threaded.Threads = 3
		got, again, want := solve(t, p, columnGeneration), solve(t, p, threaded), solve(t, p, wholeNetwork)
		if got.Status != mcnf.Optimal || got.Stats.PricingRounds < 3 || got.Stats.Recoveries > 0 || !near(got.Objective, want.Objective, 1e-7) {
			t.Errorf("seed %d: %+v, but the whole network gives %v", seed, got.Summary, want.Objective)
		}
		if again.Objective != got.Objective || again.DualObjective != got.DualObjective || again.Stats.PCGIterations != got.Stats.PCGIterations {
			t.Errorf("seed %d: %+v on one thread, but %+v on more", seed, got.Summary, again.Summary)
		}
	}
}
