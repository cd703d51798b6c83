package main

import (
	"fmt"
	"path/filepath"

	"github.com/braid/braid/mcnf"
)

// demands compares a solve of every tenth demand with one of them all. The capacities stay, so
// the smaller problem is also less congested, and the ratio errs against Braid.
func (b *bench) demands() error {
	header("Instance", "Demands", "Seconds", "MB", "Time, all / a tenth", "Memory, all / a tenth")
	return b.each([]string{"ChicagoSketch", "planar500", "grid10", "BerlinCenter"}, func(name, path string) error {
		p, err := mcnf.ReadFile(path, mcnf.ReadOptions{})
		if err != nil {
			return err
		} else if p.Size().Commodities == 0 {
			return fmt.Errorf("%s has no demands", path)
		}
		var contenders []contender
		var counts []int
		for _, step := range []int{10, 1} {
			thin, file := thinned(p, step), filepath.Join(b.work, fmt.Sprint("every-", step, ".json"))
			if err := thin.WriteFile(file); err != nil {
				return err
			}
			contenders, counts = append(contenders, b.solve(file)), append(counts, thin.Size().Commodities)
		}
		r, err := compare(contenders...)
		if err == nil {
			row(name, fmt.Sprint(counts[0], " / ", counts[1]), figure(r[0].seconds)+" / "+figure(r[1].seconds), r[0].memory()+" / "+r[1].memory(),
				figure(r[1].seconds/r[0].seconds), figure(r[1].megabytes/r[0].megabytes))
		}
		return err
	})
}

// thinned copies a network with only every step-th commodity.
func thinned(p *mcnf.Problem, step int) *mcnf.Problem {
	thin, size := new(mcnf.Problem), p.Size()
	for range size.Nodes {
		thin.AddNode("")
	}
	for a := range mcnf.Arc(size.Arcs) {
		from, to := p.Ends(a)
		thin.AddArc(from, to, p.Cost(a), p.Capacity(a))
	}
	for k := 0; k < size.Commodities; k += step {
		copied := thin.AddCommodity("")
		for v, amount := range p.Supplies(mcnf.Commodity(k)) {
			thin.SetSupply(copied, v, amount)
		}
	}
	return thin
}
