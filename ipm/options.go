package ipm

import (
	"fmt"
	"time"

	"github.com/braid/braid/ipm/internal/flow"
	"github.com/braid/braid/sparse"
)

// Options controls a System. The zero value is a good default.
type Options struct {
	Preconditioner Preconditioner
	// Terms is the number of terms after the first in the Power preconditioner.
	Terms int
	// FlowSolver applies to the systems that Network.Flows returns.
	FlowSolver FlowSolver
	// MaxBytes, if positive, bounds the memory of the Cholesky factors.
	MaxBytes int64
	// Runner shares out the blocks.
	Runner sparse.Runner
}

// Preconditioner names a preconditioner for the Schur complement.
type Preconditioner string

const (
	// Adaptive starts with the Schur complement's diagonal, and factors as much
	// of the complement as a count of work shows to pay. It is the default.
	Adaptive Preconditioner = "auto"
	// Power is Castro's truncated power series.
	Power Preconditioner = "power"
	// Complete factors all of the Schur complement.
	Complete Preconditioner = "cholesky"
)

// FlowSolver names a way to solve with one network's Laplacian.
type FlowSolver string

// All but FlowCholesky are preconditioners for conjugate gradients. FlowAuto, the
// default, is FlowCholesky where the fill is small, and otherwise FlowTreeDiagonal
// until its steps cost more than a factorisation would.
const (
	FlowAuto         FlowSolver = "auto"
	FlowCholesky     FlowSolver = "cholesky"
	FlowJacobi       FlowSolver = "jacobi"
	FlowTree         FlowSolver = "tree"
	FlowTreeDiagonal FlowSolver = "tree-diag"
	// FlowTreePaper is the tree plus α·diag(NΘNᵀ) of Lim, Lee and Park (2004), at α = 1.
	// It is there for comparison: it takes far more steps than FlowTreeDiagonal.
	FlowTreePaper FlowSolver = "tree-paper"
)

var flowMethods = map[FlowSolver]flow.Method{"": flow.Auto, FlowAuto: flow.Auto, FlowCholesky: flow.Cholesky, FlowJacobi: flow.Jacobi,
	FlowTree: flow.Tree, FlowTreeDiagonal: flow.TreeDiagonal, FlowTreePaper: flow.TreeFullDiagonal}

// Validate returns an error if an option has no meaning.
func (o Options) Validate() error {
	switch o.Preconditioner {
	case "", Adaptive, Power, Complete:
	default:
		return fmt.Errorf("unknown preconditioner %q: use auto, power or cholesky", o.Preconditioner)
	}
	if _, known := flowMethods[o.FlowSolver]; !known {
		return fmt.Errorf("unknown flow solver %q: use auto, cholesky, jacobi, tree, tree-diag or tree-paper", o.FlowSolver)
	}
	if o.Terms < 0 {
		return fmt.Errorf("the number of terms is %d: it must not be negative", o.Terms)
	}
	return nil
}

// Stats counts a System's work since it was made or reset. The solver never acts on the times.
type Stats struct {
	PCGSteps int
	// SchurRows is the size of the Schur complement's last dense factor.
	SchurRows int
	// Factor is spent on Cholesky factors of the blocks, Schur on building the
	// preconditioner, and Solve on substitution and conjugate gradients.
	Factor, Schur, Solve time.Duration
}
