// Package newton holds what all the solvers of Newton systems have in common.
package newton

import (
	"fmt"
	"time"
)

const (
	// FullAccuracy is the fall in energy that the zero Accuracy asks for.
	FullAccuracy = 1e-24
	// refineBelow is the relative accuracy below which rounding in a factor's solves matters.
	refineBelow = 1e-8
)

// Accuracy is ipm.Accuracy.
type Accuracy struct {
	Energy   float64
	Relative float64
	Size     []float64
}

// NeedsRefinement reports whether a direct solve must be repeated on its own residual.
func (a Accuracy) NeedsRefinement() bool { return a.Relative <= refineBelow }

// Stats is ipm.Stats.
type Stats struct {
	PCGSteps             int
	SchurRows            int
	Factor, Schur, Solve time.Duration
}

// Since adds the time since start to total.
func Since(start time.Time, total *time.Duration) { *total += time.Since(start) }

// Afford returns an error if factors of the given size exceed a positive limit.
func Afford(bytes int, limit int64) error {
	if limit > 0 && int64(bytes) > limit {
		return fmt.Errorf("the Cholesky factors need about %d MB of memory, and %d MB are left for them", bytes/1e6+1, limit/1e6)
	}
	return nil
}
