package mcnf_test

import (
	"bytes"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/mcnf"
)

// A plan is a random problem with every kind of planner's data. Beside it stands its
// linear program, written straight from the definitions, with nothing merged.
type plan struct {
	*mcnf.Problem
	columns    []planColumn
	capacities map[string]float64
	balances   map[string]float64
	demand     float64
}

type planColumn struct {
	cost, lower, upper float64
	rows               map[string]float64
	ownCost            bool
	// A column for what stays of a supply or a demand applies under some objectives only.
	stays, optional, demand bool
}

// A resize may change the size of an amount or a cost.
type resize func(float64) float64

func same(v float64) float64 { return v }

func newPlan(seed uint64) *plan { return newScaledPlan(seed, same, same) }

func newScaledPlan(seed uint64, sized, priced resize) *plan {
	r := rand.New(rand.NewPCG(seed, 12))
	chance := func(share float64) bool { return r.Float64() < share }
	quarters := func(most int) float64 { return float64(r.IntN(4*most+1)) / 4 }
	p := &plan{Problem: new(mcnf.Problem), capacities: map[string]float64{}, balances: map[string]float64{}}
	nodes, negative, twoWay, penalties := 3+r.IntN(10), chance(0.15), r.Float64(), r.Float64()
	centroid := mcnf.Node(r.IntN(3 * nodes))
	for v := range mcnf.Node(nodes) {
		if p.AddNode(""); chance(0.15) {
			p.SetNodeCapacity(v, sized(2+quarters(12)))
			p.capacities[fmt.Sprint("V", v)] = p.NodeCapacity(v)
		}
	}
	if int(centroid) < nodes {
		p.ForbidTransit(centroid)
	}
	arcs := 2*nodes + r.IntN(2*nodes)
	for a := range mcnf.Arc(arcs) {
		from, to := r.IntN(nodes), r.IntN(nodes)
		if int(a) < nodes {
			from, to = int(a), (int(a)+1)%nodes
		}
		if p.AddArc(mcnf.Node(from), mcnf.Node(to), priced(quarters(6)), open); chance(0.85) {
			p.SetCapacity(a, sized(quarters(9)))
			p.capacities[fmt.Sprint("A", a)] = p.Capacity(a)
		}
		if p.SetTwoWay(a, chance(twoWay)); negative && !p.TwoWay(a) && chance(0.2) {
			p.SetCost(a, -priced(quarters(3)))
		}
	}
	p.capacities["G"] = sized(3 + quarters(9))
	p.AddGroup("", p.capacities["G"], 0, 2)
	for range 1 + r.IntN(14) {
		k, ends := p.AddCommodity(""), r.Perm(nodes)
		row := func(v int) string { return fmt.Sprint("N", k, "_", v) }
		sources, sinks := 1, 1
		if chance(0.3) {
			sources, sinks = 1+r.IntN(2), 1+r.IntN(min(3, nodes-2))
		} else if at := slices.Index(ends, r.IntN(2)); at >= 0 { // so that demands merge
			ends[0], ends[at] = ends[at], ends[0]
		}
		var total float64
		optional := chance(penalties)
		for _, v := range ends[sources : sources+sinks] {
			amount, c := sized(0.5+2*quarters(1)), planColumn{rows: map[string]float64{row(v): -1}, stays: true, demand: true, optional: optional && chance(0.8)}
			if p.SetSupply(k, mcnf.Node(v), -amount); c.optional {
				c.cost = priced(quarters(15))
				p.SetPenaltyAt(k, mcnf.Node(v), c.cost)
			}
			c.upper, total, p.balances[row(v)] = amount, total+amount, -amount
			p.columns = append(p.columns, c)
		}
		p.demand += total
		for _, v := range ends[:sources] {
			c := planColumn{upper: total / float64(sources), rows: map[string]float64{row(v): 1}, stays: true, optional: chance(0.2) || optional && chance(0.9)}
			if p.SetSupply(k, mcnf.Node(v), c.upper); c.optional {
				c.upper *= []float64{1, 1, 1, 1, 3, 3, 0.75, 1000}[r.IntN(8)]
				p.SetAvailable(k, mcnf.Node(v), c.upper)
			}
			p.balances[row(v)], p.columns = c.upper, append(p.columns, c)
		}
		own := chance(0.25)
		for a := range mcnf.Arc(arcs) {
			from, to := p.Ends(a)
			barred := func(v mcnf.Node) bool { return v == centroid && !slices.Contains(ends[:sources], int(v)) }
			c := planColumn{cost: p.Cost(a), upper: math.Inf(1)}
			if own && chance(0.3) {
				c.cost, c.ownCost = priced(quarters(6)), true
				p.SetCommodityCost(k, a, c.cost)
			}
			if own && chance(0.3) {
				if c.upper = sized(quarters(2)); !p.TwoWay(a) && !barred(from) && chance(0.1) {
					c.lower = c.upper / 2
				}
				p.SetBounds(k, a, c.lower, c.upper)
			}
			for way := 0; way == 0 || way == 1 && p.TwoWay(a); way, from, to = way+1, to, from {
				c.rows = map[string]float64{row(int(from)): 1, fmt.Sprint("A", a): 1, fmt.Sprint("V", to): 1}
				if c.rows[row(int(to))]--; a == 0 || a == 2 {
					c.rows["G"] = 1
				}
				if p.balances[row(int(from))] += 0; !barred(from) {
					p.columns = append(p.columns, c)
				}
				p.balances[row(int(to))] += 0
			}
		}
	}
	return p
}

// program returns the plan's MPS: for an objective's level if that is NaN, and else
// for the cheapest flows that reach it.
func (p *plan) program(objective mcnf.Objective, level float64) string {
	var rows, columns, sides, bounds strings.Builder
	entry := func(to *strings.Builder, column, row string, v float64) {
		fmt.Fprintf(to, "    %-8s  %-8s  %v\n", column, row, v)
	}
	first := objective != mcnf.LeastCost && math.IsNaN(level)
	for j, c := range p.columns {
		name := fmt.Sprint("x", j)
		if c.stays && objective != mcnf.MaxFlow && (!c.optional || c.demand && objective == mcnf.Congestion) {
			continue
		} else if c.demand && objective == mcnf.MaxFlow {
			c.cost = 0
			entry(&columns, name, "SHORT", 1)
		}
		if first {
			c.cost = map[bool]float64{true: 1}[c.demand]
		}
		entry(&columns, name, "COST", c.cost)
		for _, row := range slices.Sorted(maps.Keys(c.rows)) {
			if _, limited := p.capacities[row]; c.rows[row] != 0 && (limited || row[0] == 'N') {
				entry(&columns, name, row, c.rows[row])
			}
		}
		if fmt.Fprintf(&bounds, " LO B         %-8s  %g\n", name, c.lower); !math.IsInf(c.upper, 1) {
			fmt.Fprintf(&bounds, " UP B         %-8s  %g\n", name, c.upper)
		}
	}
	for _, row := range slices.Sorted(maps.Keys(p.balances)) {
		fmt.Fprintf(&rows, " E  %s\n", row)
		entry(&sides, "B", row, p.balances[row])
	}
	for _, row := range slices.Sorted(maps.Keys(p.capacities)) {
		switch fmt.Fprintf(&rows, " L  %s\n", row); {
		case objective != mcnf.Congestion || row[0] == 'L': // a least load, negated
			entry(&sides, "B", row, p.capacities[row])
		case first:
			entry(&columns, "peak", row, -p.capacities[row])
		default:
			entry(&sides, "B", row, level*p.capacities[row])
		}
	}
	if short := p.demand - level; first && objective == mcnf.Congestion {
		entry(&columns, "peak", "COST", 1)
	} else if objective == mcnf.MaxFlow {
		entry(&sides, "B", "SHORT", map[bool]float64{true: p.demand, false: short}[first])
	}
	return fmt.Sprintf("NAME          plan FREE\nROWS\n N  COST\n L  SHORT\n%sCOLUMNS\n%sRHS\n%sBOUNDS\n%sENDATA\n", &rows, &columns, &sides, &bounds)
}

// reference solves MPS text with Clp or, where that is absent, as a general program.
func reference(t *testing.T, text string) (mcnf.Status, float64) {
	if _, err := exec.LookPath("clp"); err != nil {
		s := solve(t, read(t, text), mcnf.Settings{Threads: 1})
		return s.Status, s.Objective
	}
	path := filepath.Join(t.TempDir(), "plan.mps")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return clpAnswer(t, path)
}

func reread(t testing.TB, s *mcnf.Solution) *mcnf.Solution {
	t.Helper()
	path := filepath.Join(t.TempDir(), "s.json")
	if err := s.WriteFile(path); err != nil {
		t.Fatal(err)
	}
	stored, err := mcnf.ReadSolution(path)
	if err != nil || !bytes.Equal(asJSON(t, stored), asJSON(t, s)) {
		t.Fatalf("the solution does not come back whole (%v)", err)
	}
	return stored
}

// conserves checks each commodity's flows, shortfalls and routes through the public methods.
func conserves(t *testing.T, p *mcnf.Problem, s *mcnf.Solution) {
	t.Helper()
	loads := s.Loads()
	for k := range mcnf.Commodity(p.Size().Commodities) {
		left, routed := make([]float64, p.Size().Nodes), make([]float64, p.Size().Arcs)
		for v, amount := range p.Supplies(k) {
			left[v] += amount
		}
		for v, amount := range s.Unserved(k) {
			left[v] += amount
		}
		for v, amount := range s.Unused(k) {
			left[v] -= amount
		}
		for route := range s.Routes(k) {
			for _, a := range route.Arcs {
				routed[a] += route.Amount
			}
		}
		for a, flow := range s.Flows(k) {
			from, to := p.Ends(a)
			left[from] -= flow
			left[to], loads[a], routed[a] = left[to]+flow, loads[a]-math.Abs(flow), routed[a]-math.Abs(s.Flow(k, a))
		}
		if worst := slices.Concat(left, routed); max(slices.Max(worst), -slices.Min(worst)) > 1e-6 {
			t.Fatalf("commodity %d leaves %v at the nodes, and its routes %v on the arcs", k, left, routed)
		}
	}
	if max(slices.Max(loads), -slices.Min(loads)) > 1e-6 {
		t.Fatalf("the loads and the flows differ by %v", loads)
	}
}

func TestPlannersProblemsAgreeWithTheirDefinition(t *testing.T) { plansAgree(t, newPlan) }

// plansAgree solves seeded plans under each objective, afresh and from their stored solutions.
func plansAgree(t *testing.T, newPlan func(seed uint64) *plan) {
	counts, count := map[string]int{}, *seeds/12
	if testing.Short() {
		count /= 3
	}
	for seed := range count {
		p := newPlan(seed)
		for _, objective := range allObjectives {
			t.Run(fmt.Sprint(seed, objective), func(t *testing.T) {
				status, want := reference(t, p.program(objective, math.NaN()))
				if objective == mcnf.MaxFlow {
					want = p.demand - want
				}
				program, err := p.Program(objective)
				if err != nil {
					t.Fatal(err)
				} else if s := solve(t, program, mcnf.Settings{Threads: 1}); s.Status != status || status == mcnf.Optimal && !near(s.Objective, want, 1e-7) {
					t.Errorf("its program is %s at %v, want %s at %v", s.Status, s.Objective, status, want)
				}
				var cost float64
				if status == mcnf.Optimal && objective != mcnf.LeastCost {
					status, cost = reference(t, p.program(objective, want))
				}
				counts[fmt.Sprint(objective, " ", status)]++
				settings := mcnf.Settings{Objective: objective, Threads: 1, Pricing: []mcnf.Pricing{mcnf.PricingOn, mcnf.PricingOff}[seed%2]}
				for range 2 {
					s := solve(t, p.Problem, settings)
					if s.Status != status || status == mcnf.Optimal && (!near(s.Objective, want, 1e-7) || !near(s.Cost, cost, 1e-5)) {
						t.Fatalf("%s at %v for %v, want %s at %v for %v: %s", s.Status, s.Objective, s.Cost, status, want, cost, s.Message)
					}
					settings.From = reread(t, s)
					if _, err := mcnf.Verify(p.Problem, settings.From, 0); err != nil {
						t.Fatal(err)
					} else if status != mcnf.Optimal {
						break
					}
					conserves(t, p.Problem, settings.From)
				}
			})
		}
	}
	if t.Log(counts); counts["cost optimal"] == 0 || counts["cost infeasible"] == 0 || counts["congestion optimal"] == 0 {
		t.Error("some outcome never came up")
	}
}

// These have lower bounds, negative costs and no room to spare.
func TestAwkwardGoalsGetProvenAnswers(t *testing.T) {
	count := *seeds / 6
	if testing.Short() {
		count /= 4
	}
	for seed := range count {
		for _, objective := range []mcnf.Objective{mcnf.Congestion, mcnf.MaxFlow} {
			settings := mcnf.Settings{Objective: objective, Threads: 1, Vertex: seed%3 == 0, Pricing: []mcnf.Pricing{mcnf.PricingOn, mcnf.PricingOff}[seed%2]}
			if s := solve(t, awkward(t, 2*(seed+140)), settings); s.Status == mcnf.Stalled || s.Status == mcnf.Limit {
				t.Errorf("seed %d: %+v", seed, s.Summary)
			}
		}
	}
}

func TestGoalsHaveTheSameBitsOnAnyThreads(t *testing.T) {
	allowThreads(t, 2)
	p := new(mcnf.Problem)
	for v := range 30 {
		p.AddNode("")
		p.AddDemand("", 0, mcnf.Node(v), 0.1)
	}
	for v := range mcnf.Node(30) {
		p.SetTwoWay(p.AddArc(v, (v+1)%30, 1.3, 2), true)
		p.AddArc(v, (7*v+3)%30, 2.1, 1.7)
		p.AddDemand("", v, (v+11)%30, 1.1)
	}
	for _, objective := range []mcnf.Objective{mcnf.Congestion, mcnf.MaxFlow} {
		one, two := solve(t, p, mcnf.Settings{Objective: objective, Threads: 1}), solve(t, p, mcnf.Settings{Objective: objective, Threads: 2})
		if one.Status != mcnf.Optimal || two.Threads != 2 || !bytes.Equal(asJSON(t, one), asJSON(t, two)) {
			t.Errorf("%s: %+v on one thread, and %+v on two", objective, one.Summary, two.Summary)
		}
	}
}
