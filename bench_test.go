package braid_test

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/braid/braid/internal/roads"
	"github.com/braid/braid/internal/shared"
	"github.com/braid/braid/mcnf"
)

func solve(b *testing.B, problem func() (*mcnf.Problem, error)) {
	var s *mcnf.Solution
	for b.Loop() {
		p, err := problem()
		if err == nil {
			s, err = mcnf.Solve(b.Context(), p, mcnf.Settings{})
		}
		if err != nil || s.Status != mcnf.Optimal {
			b.Fatal(s, err)
		}
	}
	b.ReportMetric(s.Seconds, "solve-s")
	b.ReportMetric(float64(s.Iterations), "iterations")
	b.ReportMetric(float64(s.PCGIterations), "pcg-steps")
}

// BenchmarkInstances reads and solves the public instances as they are stored.
func BenchmarkInstances(b *testing.B) {
	folder, present := shared.Folder()
	if !present {
		b.Skip("the public instances are absent")
	}
	for _, name := range append(slices.Clone(shared.Suite), "dimacs/netgen_8_14a.min") {
		b.Run(filepath.Base(name), func(b *testing.B) {
			solve(b, func() (*mcnf.Problem, error) { return mcnf.ReadFile(filepath.Join(folder, name), mcnf.ReadOptions{}) })
		})
	}
}

func BenchmarkGenerated(b *testing.B) {
	solve(b, func() (*mcnf.Problem, error) {
		p := new(mcnf.Problem)
		roads.Build(p, roads.Options{Nodes: 400, Commodities: 100, Seed: 1})
		return p, nil
	})
}
