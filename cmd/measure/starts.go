package main

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"

	"github.com/braid/braid/internal/shared"
	"github.com/braid/braid/mcnf"
)

func (b *bench) paper() error {
	header("Instance", "Cold", "Paper", "Warm", "Paper / cold", "Warm / cold")
	var paper, warm mean
	err := b.eachMPS(shared.Paper, func(name, path string) error {
		r, err := compareBy(func(m measurement) float64 { return m.solving().seconds },
			b.solve(path, "--start", "cold"), b.solve(path, "--start", "paper"), b.solve(path, "--start", "warm"))
		if err != nil {
			return err
		}
		cells := []string{name}
		for _, m := range r {
			s := m.summary()
			iterations := fmt.Sprint(s.Iterations)
			if s.Phase1Iterations > 0 {
				iterations = fmt.Sprintf("%d + %d", s.Phase1Iterations, s.Iterations-s.Phase1Iterations)
			}
			if s.Recoveries > 0 {
				iterations += "†"
			}
			cells = append(cells, fmt.Sprintf("%s / %d / %s", iterations, s.PCGIterations, figure(s.Seconds)))
		}
		cold := r[0].solving().seconds
		row(append(cells, paper.add(r[1].solving(), cold), warm.add(r[2].solving(), cold))...)
		return nil
	})
	row(warm.title(), "", "", "", paper.String(), warm.String())
	fmt.Println("\nEach cell is iterations (phase 1 + phase 2) / PCG steps / seconds without reading. † marks a recovery from a stall.")
	return err
}

// changes move every cost, every commodity's demands, or every capacity by its own factor.
var changes = [...]func(p *mcnf.Problem, factor func() float64){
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

func (b *bench) resolve() error {
	header("Instance", "Costs", "Demands", "Capacities")
	var whole, solving [len(changes)]mean
	earlier, changed := filepath.Join(b.work, "earlier.json"), filepath.Join(b.work, "changed.json")
	err := b.each([]string{"planar150", "grid7", "planar500", "grid10", "ChicagoSketch"}, func(name, path string) error {
		if err := b.braid(solveCommand("", path, "-o", earlier)[1:]...); err != nil {
			return err
		}
		cells := []string{name}
		for i, change := range changes {
			p, err := mcnf.ReadFile(path, mcnf.ReadOptions{})
			if err != nil {
				return err
			}
			random := rand.New(rand.NewPCG(1, 1))
			change(p, func() float64 { return 0.99 + 0.02*random.Float64() })
			if err := p.WriteFile(changed); err != nil {
				return err
			}
			r, err := compare(b.solve(changed), b.solve(changed, "--from", earlier))
			if err != nil && strings.Contains(err.Error(), `"status":"infeasible"`) {
				cells = append(cells, "infeasible")
				continue
			} else if err != nil {
				return err
			}
			fresh, again := r[0], r[1]
			cells = append(cells, fmt.Sprintf("%s / %s / %d of %d", whole[i].add(again, fresh.seconds),
				solving[i].add(again.solving(), fresh.solving().seconds), again.summary().Iterations, fresh.summary().Iterations))
		}
		row(cells...)
		return nil
	})
	cells := []string{"Geometric mean"}
	for i := range changes {
		cells = append(cells, fmt.Sprintf("%v / %v", &whole[i], &solving[i]))
	}
	row(cells...)
	fmt.Println("\nEach cell sets a re-solve against a fresh solve: the time of the whole process / that without reading / the iterations.")
	return err
}
