package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"

	"github.com/braid/braid/internal/shared"
	"github.com/braid/braid/mcnf"
)

func (b *bench) paper(instances []string) error {
	header("Instance", "Cold", "Paper", "Warm", "Paper / cold", "Warm / cold")
	var ratios [2][]float64
	for _, instance := range orDefault(instances, shared.Paper) {
		path, err := b.plainMPS(instance)
		if err != nil {
			return err
		}
		results, err := b.compareBy(func(o outcome) float64 { return o.summary().Seconds },
			solveCommand(b.simd, path, "--start", "cold"), solveCommand(b.simd, path, "--start", "paper"), solveCommand(b.simd, path, "--start", "warm"))
		if err != nil {
			return err
		}
		cells := []string{shortName(instance)}
		for _, o := range results {
			s := o.summary()
			iterations := fmt.Sprint(s.Iterations)
			if s.Phase1Iterations > 0 {
				iterations = fmt.Sprintf("%d + %d", s.Phase1Iterations, s.Iterations-s.Phase1Iterations)
			}
			if s.Recoveries > 0 {
				iterations += "†"
			}
			cells = append(cells, fmt.Sprintf("%s / %d / %s", iterations, s.PCGIterations, figure(s.Seconds)))
		}
		for i := range ratios {
			ratios[i] = append(ratios[i], results[i+1].summary().Seconds/results[0].summary().Seconds)
			cells = append(cells, fmt.Sprintf("%.2f", ratios[i][len(ratios[i])-1]))
		}
		row(cells...)
	}
	row("Geometric mean", "", "", "", fmt.Sprintf("**%.2f**", geometricMean(ratios[0])), fmt.Sprintf("**%.2f**", geometricMean(ratios[1])))
	fmt.Println("\nEach cell is iterations (phase 1 + phase 2) / PCG steps / seconds without reading. † marks a recovery from a stall.")
	return nil
}

var resolveInstances = []string{"od/planar50", "od/planar100", "od/planar150", "od/grid3", "od/grid7"}

// changes move every cost, every commodity's demands, or every capacity by its own factor.
var changes = []func(p *mcnf.Problem, factor func() float64){
	func(p *mcnf.Problem, factor func() float64) {
		for a := range mcnf.Arc(p.Size().Arcs) {
			p.SetCost(a, p.Cost(a)*factor())
		}
	},
	func(p *mcnf.Problem, factor func() float64) {
		for k := range mcnf.Commodity(p.Size().Commodities) {
			f := factor()
			for v, amount := range p.Supplies(k) {
				p.SetSupply(k, v, amount*f)
			}
		}
	},
	func(p *mcnf.Problem, factor func() float64) {
		for a := range mcnf.Arc(p.Size().Arcs) {
			p.SetCapacity(a, p.Capacity(a)*factor())
		}
	},
}

func (b *bench) resolve(instances []string) error {
	header("Instance", "Costs", "Demands", "Capacities")
	ratios := make([][]float64, len(changes))
	for _, instance := range orDefault(instances, resolveInstances) {
		cells := []string{shortName(instance)}
		for i, change := range changes {
			again, cold, err := resolveAfter(filepath.Join(b.data, instance), change)
			if err != nil {
				return err
			} else if cold.Status != mcnf.Optimal || again.Status != mcnf.Optimal {
				cells = append(cells, fmt.Sprintf("%s / %s", again.Status, cold.Status))
				continue
			}
			cells, ratios[i] = append(cells, fmt.Sprintf("%d / %d", again.Iterations, cold.Iterations)), append(ratios[i], float64(again.Iterations)/float64(cold.Iterations))
		}
		row(cells...)
	}
	cells := []string{"Geometric mean"}
	for _, r := range ratios {
		cells = append(cells, fmt.Sprintf("**%.2f**", geometricMean(r)))
	}
	row(cells...)
	return nil
}

func resolveAfter(path string, change func(*mcnf.Problem, func() float64)) (again, cold *mcnf.Solution, err error) {
	p, err := mcnf.ReadFile(path, mcnf.ReadOptions{})
	if err != nil {
		return nil, nil, err
	}
	earlier, err := mcnf.Solve(context.Background(), p, mcnf.Settings{})
	if err != nil {
		return nil, nil, err
	}
	random := rand.New(rand.NewPCG(1, 1))
	change(p, func() float64 { return 0.99 + 0.02*random.Float64() })
	if again, err = mcnf.Solve(context.Background(), p, mcnf.Settings{From: earlier}); err != nil {
		return nil, nil, err
	}
	cold, err = mcnf.Solve(context.Background(), p, mcnf.Settings{Start: mcnf.Cold})
	return again, cold, err
}
