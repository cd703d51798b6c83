package mcnf_test

import (
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/braid/braid/mcnf"
)

// widePlan returns a plan whose amounts span up to 15 decades, and its costs up to 9.
func widePlan(seed uint64) *plan {
	random := rand.New(rand.NewPCG(seed, 15))
	spread := func(decades, lowest int) resize {
		return func(v float64) float64 {
			power := lowest + random.IntN(decades)
			if power < 0 {
				return v / math.Pow10(-power)
			}
			return v * math.Pow10(power)
		}
	}
	amounts, costs := []int{2, 6, 10, 15}[seed%4], []int{1, 3, 9}[seed/4%3]
	sized := spread(amounts, -amounts/3)
	p := newScaledPlan(seed, sized, spread(costs, 0))
	if seed%5 == 0 {
		p.limitOutflows(random, sized)
	}
	if seed%7 == 0 {
		p.requireLoads(random, sized)
	}
	return p
}

// exactly solves MPS text in rational arithmetic.
func exactly(t *testing.T, text string) (mcnf.Status, float64) {
	path := filepath.Join(t.TempDir(), "plan.mps")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return exactAnswer(t, path)
}

// exactProgram returns the MPS of a plan's objective for GLPK, which reads a number that is not
// whole as some fraction near it. So the amounts are multiplied by wholeUnits. Each supply
// may be off by a share of itself.
func (p *plan) exactProgram(objective mcnf.Objective, share float64) string {
	q := plan{capacities: map[string]float64{}, balances: map[string]float64{}, demand: math.Ceil(2 * p.demand * wholeUnits)}
	whole := func(amount float64) float64 { return math.Round(amount * wholeUnits) }
	for row, capacity := range p.capacities {
		q.capacities[row] = whole(capacity)
	}
	for _, c := range p.columns {
		c.lower, c.upper = whole(c.lower), whole(c.upper)
		q.columns = append(q.columns, c)
	}
	for _, row := range slices.Sorted(maps.Keys(p.balances)) {
		q.balances[row] = whole(p.balances[row])
		if play := math.Ceil(share * q.balances[row]); play > 0 {
			q.columns = append(q.columns, planColumn{lower: -play, upper: play, rows: map[string]float64{row: 1}})
		}
	}
	return q.program(objective, math.NaN())
}

// wholeUnits is 1 over the finest step between the amounts of a wide plan.
const wholeUnits = 1e10

// The seeds go through the objectives and both methods, with a vertex and without. Without
// GLPK, the answers still have their proofs.
func TestWidePlansNeverStall(t *testing.T) {
	count := *seeds
	if testing.Short() {
		count /= 6
	}
	for seed := *firstSeed; seed < *firstSeed+count; seed++ {
		solveWidePlan(t, seed)
	}
}

func solveWidePlan(t *testing.T, seed uint64) {
	p, objective := widePlan(seed), allObjectives[seed/48%3]
	pricing := []mcnf.Pricing{mcnf.PricingOn, mcnf.PricingOff}[seed/12%2]
	s := solve(t, p.Problem, mcnf.Settings{Objective: objective, Threads: 1, Pricing: pricing, Vertex: seed/24%2 == 1})
	if s.Status == mcnf.Stalled || s.Status == mcnf.Limit {
		t.Errorf("seed %d, %s: %s: %s", seed, objective, s.Status, s.Message)
		return
	}
	if _, err := exec.LookPath("glpsol"); err != nil {
		return
	}
	status, want := exactly(t, p.exactProgram(objective, 0))
	if status == mcnf.Infeasible && s.Status != status { // supplies are rounded sums of the demands
		status, want = exactly(t, p.exactProgram(objective, 1e-15))
	}
	if objective != mcnf.Congestion {
		want /= wholeUnits
	}
	var cancelled float64
	if objective == mcnf.MaxFlow { // the program finds what goes unserved
		want, cancelled = p.demand-want, 1e-14*p.demand
	}
	if s.Status == mcnf.Unbounded && objective != mcnf.LeastCost && status == mcnf.Optimal {
		return // it is the cost at the best level that has no bound
	}
	if s.Status != status || status == mcnf.Optimal && math.Abs(s.Objective-want) > 1e-7*max(1, math.Abs(want))+cancelled {
		t.Errorf("seed %d, %s: %s at %v, want %s at %v", seed, objective, s.Status, s.Objective, status, want)
	}
}

func TestSmallModelsWithNothingToSpare(t *testing.T) {
	for name, settings := range map[string]mcnf.Settings{
		"nothing-served": {Objective: mcnf.MaxFlow, Pricing: mcnf.PricingOff, Vertex: true},
		"terminal-stock": {},
		"tiny-amounts":   {Pricing: mcnf.PricingOn},
	} {
		if s := solve(t, readFile(t, filepath.Join("testdata/stalls", name)), settings); s.Status != mcnf.Optimal || s.Objective != 0 {
			t.Errorf("%s: %+v", name, s.Summary)
		}
	}
}
