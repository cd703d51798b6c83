// Package model holds problems and their answers in the user's own terms.
package model

import (
	"math"

	"github.com/braid/braid/sparse"
)

const (
	// Infinite is the magnitude from which a bound means none.
	Infinite = 1e20
	// MaxCount bounds the nodes, arcs, commodities, rows and columns of a problem,
	// so that twice as many still fit a 32-bit index.
	MaxCount = 500_000_000
)

// Bound returns v, or an infinity if v is large enough to mean one.
func Bound(v float64) float64 {
	if math.Abs(v) >= Infinite {
		return math.Inf(int(math.Copysign(1, v)))
	}
	return v
}

// Problem is a network or a linear program: exactly one is set.
type Problem struct {
	Name     string
	Format   string // of the file that it came from
	Warnings []string
	Network  *Network
	LP       *LP
}

// LP minimises or maximises Cost·x + Offset subject to RowLower ≤ Ax ≤ RowUpper
// and Lower ≤ x ≤ Upper.
type LP struct {
	Maximize           bool
	Offset             float64
	A                  *sparse.CSC
	Cost, Lower, Upper []float64
	RowLower, RowUpper []float64
	RowNames, ColNames []string
}

// Sense is the factor that turns the objective into one to minimise.
func (lp *LP) Sense() float64 {
	if lp.Maximize {
		return -1
	}
	return 1
}
