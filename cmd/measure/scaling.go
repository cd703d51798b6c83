package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/braid/braid/internal/roads"
	"github.com/braid/braid/mcnf"
)

var scalingInstances = []string{"netlib/pds-20.mps.bz2", "netlib/pds-40.mps.bz2", "netlib/pds-100.mps.bz2", "mnetgen/256-256-12.nod", "od/grid7"}

func (b *bench) scaling() error {
	portable, err := b.build("")
	if err != nil {
		return err
	}
	header("Instance", "Two threads, s", "One thread / two", "Serial fraction", "AVX2 / default", "Portable / default")
	err = b.eachMPS(scalingInstances, func(name, path string) error {
		r, err := compare(b.solve(path, "--threads", "2"), b.solve(path, "--threads", "1"),
			b.command(append([]string{"env", "BRAID_KERNELS=avx2"}, solveCommand(b.simd, path, "--threads", "2")...)...),
			b.command(solveCommand(portable, path, "--threads", "2")...))
		if err != nil {
			return err
		}
		over := func(i int) string { return bounded(r[i], r[i].seconds/r[0].seconds) }
		row(name, figure(r[0].seconds), over(1), fmt.Sprintf("%.2f", 2*r[0].seconds/r[1].seconds-1), over(2), over(3)) // Karp and Flatt's measure
		return nil
	})
	return errors.Join(err, b.commodities(), b.throughput())
}

func writeRoads(path string, options roads.Options) error {
	p := new(mcnf.Problem)
	roads.Build(p, options)
	return p.WriteFile(path)
}

func (b *bench) commodities() error {
	var contenders []contender
	counts := []int{100, 1000}
	for _, count := range counts {
		path := filepath.Join(b.work, fmt.Sprint(count, ".json"))
		if err := writeRoads(path, roads.Options{Nodes: 400, Commodities: count, Seed: 1}); err != nil {
			return err
		}
		contenders = append(contenders, b.solve(path))
	}
	results, err := compare(contenders...)
	if err != nil {
		return err
	}
	fmt.Println()
	header("Commodities on 400 nodes", "Iterations", "ms an iteration", "MB")
	for i, m := range results {
		s := m.summary()
		row(fmt.Sprint(counts[i]), fmt.Sprint(s.Iterations), figure(1000*s.Seconds/float64(s.Iterations)), figure(m.megabytes))
	}
	return nil
}

func (b *bench) throughput() error {
	const count = 200
	folder := filepath.Join(b.work, "batch")
	if err := os.Mkdir(folder, 0o777); err != nil {
		return err
	}
	for seed := range uint64(count) {
		if err := writeRoads(filepath.Join(folder, fmt.Sprint(seed, ".json")), roads.Options{Nodes: 64, Commodities: 16, Seed: seed}); err != nil {
			return err
		}
	}
	r, err := compare(b.command("taskset", "-c", "0", b.simd, "batch", folder), b.command(b.simd, "batch", folder, "--threads", "2"))
	if err == nil {
		fmt.Printf("\nA batch of %d problems of 64 nodes and 16 commodities takes %s s on one core and %s s on two: %.2f times the throughput.\n",
			count, figure(r[0].seconds), figure(r[1].seconds), r[0].seconds/r[1].seconds)
	}
	return err
}
