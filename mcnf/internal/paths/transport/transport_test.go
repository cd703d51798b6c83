package transport

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// Flows that balance, on pairs that are tight under some potentials, are optimal. The numbers
// are whole, so that sums are exact and ties are many.
func TestSolutionsBalanceAndAreComplementary(t *testing.T) {
	var p Problem
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 1))
		sources, sinks := 1+r.IntN(10), 1+r.IntN(40)
		p.Resize(sources, sinks)
		for i := range sources {
			p.Supply[i], p.Potential[i] = 0, float64(r.IntN(2)*r.IntN(50))
			for j := range sinks {
				p.Costs(i)[j] = []float64{float64(r.IntN(30)), math.Inf(1)}[r.IntN(2)]
			}
		}
		for j := range sinks {
			i, amount := r.IntN(sources), float64(1+r.IntN(9))
			p.Costs(i)[j], p.Demand[j] = float64(r.IntN(60)), amount
			p.Supply[i] += amount
		}
		if !p.Solve() {
			t.Fatalf("seed %d: not balanced", seed)
		}
		sent, received := make([]float64, sources), make([]float64, sinks)
		for i := range sources {
			for j, flow := range p.Flows(i) {
				if _, least := p.Nearest(j); flow < 0 || flow > 0 && p.Costs(i)[j]+p.Potential[i] != least {
					t.Fatalf("seed %d: source %d sends %v to sink %d, which is at %v", seed, i, flow, j, least)
				}
				sent[i] += flow
				received[j] += flow
			}
		}
		if !slices.Equal(sent, p.Supply) || !slices.Equal(received, p.Demand) || slices.Min(p.Potential) != 0 {
			t.Fatalf("seed %d: %v of %v is sent, and %v of %v received, at %v", seed, sent, p.Supply, received, p.Demand, p.Potential)
		}
	}
}

func TestASourceWithNoWayLeavesItsShareToAnother(t *testing.T) {
	var p Problem
	p.Resize(2, 3)
	copy(p.Supply, []float64{2, 4})
	copy(p.Demand, []float64{1, 2, 3})
	copy(p.Costs(0), []float64{1, 1, math.Inf(1)})
	copy(p.Costs(1), slices.Repeat([]float64{math.Inf(1)}, 3))
	if p.Solve() {
		t.Error("the sources are said to balance")
	}
	p.Raise(7)
	if !slices.Equal(p.Potential, []float64{7, 0}) || !slices.Equal(p.Flows(0), []float64{1, 2, 0}) || slices.Max(p.Flows(1)) != 0 {
		t.Errorf("the sources send %v and %v, at %v", p.Flows(0), p.Flows(1), p.Potential)
	}
}

// Rounding leaves traces of flow, and makes a way through a third source look shorter.
func TestAmountsOverManyDecadesBalance(t *testing.T) {
	const sources, sinks = 10, 60
	var p Problem
	p.Resize(sources, sinks)
	for seed := range uint64(300) {
		r := rand.New(rand.NewPCG(seed, 2))
		clear(p.Supply)
		for j := range sinks {
			p.Demand[j] = math.Pow(10, -12*r.Float64())
			p.Supply[r.IntN(sources)] += p.Demand[j]
			for i := range sources {
				p.Costs(i)[j] = r.Float64()
			}
		}
		if !p.Solve() {
			t.Fatalf("seed %d: not balanced", seed)
		}
	}
}
