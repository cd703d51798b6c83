package mcnf

import (
	"cmp"
	"fmt"
	"io"
	"time"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/solve"
	"github.com/braid/braid/mcnf/internal/whole"
)

const defaultTolerance = 1e-8

// Settings controls a solve. The zero value is a good default.
type Settings struct {
	// Objective is what to optimise: LeastCost if empty.
	Objective Objective
	// Tolerance bounds the relative gap and residuals of an optimum: 1e-8 if 0.
	Tolerance float64
	// Threads is the most goroutines to use. GOMAXPROCS is the default and the
	// limit. The result has the same bits for any number.
	Threads int
	// TimeLimit, if positive, ends the solve with the status Limit.
	TimeLimit time.Duration
	// MaxIterations is 500 if 0.
	MaxIterations int
	// MaxMemory is the bytes beyond which a problem is refused: if 0, what the
	// machine or container has.
	MaxMemory int64
	// Vertex asks for a basic optimal solution, as the simplex method gives. If none
	// is reached, the status is Stalled. It is an error under Equilibrium and SystemOptimum.
	Vertex bool

	// Pricing chooses whether a network is solved by column generation.
	Pricing Pricing
	// Start chooses the starting point.
	Start Start
	// Phase1Gap is the relative gap at which phase 1 stops. At 0, each start uses its own.
	Phase1Gap float64
	// From, if set, replaces Start with an earlier solution of the same problem. Its
	// numbers may have changed since, and it may have gained parts, such as demands or rows.
	From *Solution

	// FlowSolver chooses how phase 1 solves its Newton systems.
	FlowSolver ipm.FlowSolver
	// Preconditioner is for the Schur complement, and Terms for ipm.Power.
	Preconditioner ipm.Preconditioner
	Terms          int

	// Log, if set, gets the structure found and a line for each iteration.
	Log io.Writer
	// Progress, if set, hears of each iteration or round as it ends.
	Progress Progress
}

// A Progress follows a solve. It is called on one goroutine at a time, and the solve waits for it.
// Under Congestion and MaxFlow, the objectives that it gets are those of the stage under way.
type Progress interface {
	Report(Iteration)
}

// ProgressFunc makes a Progress of a function.
type ProgressFunc func(Iteration)

// Report calls f.
func (f ProgressFunc) Report(it Iteration) { f(it) }

// Pricing says whether to solve a network by column generation: on a few of its
// commodity-arc pairs and capacities, with shortest paths to bring in the others. It
// never applies to a linear program, to a network with a cycle of negative cost or a
// least load, or to the starts Cold and Paper.
type Pricing string

// PricingAuto, the default, chooses by a count of work.
const (
	PricingAuto Pricing = "auto"
	PricingOn   Pricing = "on"
	PricingOff  Pricing = "off"
)

// Start names a way to find the first point of the coupled problem.
type Start string

const (
	// Auto, the default, is the start that measures fastest.
	Auto Start = "auto"
	// Cold is Mehrotra's start on the whole problem, with no phase 1.
	Cold Start = "cold"
	// Paper corrects phase 1's point as Lim, Lee and Park (2004) do.
	Paper Start = "paper"
	// Warm stops phase 1 early, and moves its point by the capacities that it violates.
	Warm Start = "warm"
)

// Validate returns an error if a setting has no meaning.
func (s Settings) Validate() error {
	switch {
	case !(s.Tolerance >= 0 && s.Tolerance < 1):
		return fmt.Errorf("the tolerance is %g: it must be between 0 and 1", s.Tolerance)
	case !(s.Phase1Gap >= 0):
		return fmt.Errorf("the gap for phase 1 is %g: it must not be negative", s.Phase1Gap)
	case s.Threads < 0 || s.TimeLimit < 0 || s.MaxIterations < 0 || s.MaxMemory < 0:
		return fmt.Errorf("the threads, time limit, iterations and memory must not be negative")
	case s.Vertex && s.Objective.HasDelays():
		return fmt.Errorf("the objective %s is not linear, so its optimum need not be a vertex", s.Objective)
	case s.Pricing != "" && s.Pricing != PricingAuto && s.Pricing != PricingOn && s.Pricing != PricingOff:
		return fmt.Errorf("unknown pricing %q: use auto, on or off", s.Pricing)
	case s.Start != "" && s.Start != Auto && s.Start != Cold && s.Start != Paper && s.Start != Warm:
		return fmt.Errorf("unknown start %q: use auto, cold, paper or warm", s.Start)
	}
	return cmp.Or(s.Objective.validate(), s.options().Validate())
}

func (s Settings) options() ipm.Options {
	return ipm.Options{Preconditioner: s.Preconditioner, Terms: s.Terms, FlowSolver: s.FlowSolver}
}

func (s Settings) withDefaults() Settings {
	s.Tolerance, s.MaxIterations = cmp.Or(s.Tolerance, defaultTolerance), cmp.Or(s.MaxIterations, 500)
	s.MaxMemory, s.Start = cmp.Or(s.MaxMemory, machine.Memory()), cmp.Or(s.Start, Auto)
	return s
}

func (s Settings) internal(kernels string, began time.Time) solve.Settings {
	return solve.Settings{Tolerance: s.Tolerance, Threads: s.Threads, MaxIterations: s.MaxIterations, MaxMemory: s.MaxMemory,
		Pricing: solve.Pricing(s.Pricing), Start: whole.Start(s.Start), Phase1Gap: s.Phase1Gap, Options: s.options(), Vertex: s.Vertex, Log: s.Log, Kernels: kernels, Began: began}
}
