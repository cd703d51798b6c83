package ipm

import (
	"reflect"
	"slices"
	"sync"

	"github.com/braid/braid/ipm/internal/flow"
)

// traits is what the loop knows about a System beyond its five methods. Any field may be empty.
type traits struct {
	slacks slacks
	// columnScale returns factors that equilibrate the columns. The method is invariant
	// under scaling except for its start, so unless the matrix is general only that uses them.
	columnScale func() []float64
	general     *Cholesky    // set if the matrix may be anything: see general.go
	flow        *flow.System // set if a solve may repair Δx: see resetDuals
}

// A builtIn is one of this package's systems.
type builtIn interface {
	System
	traits() traits
}

// probes finds a built-in system behind any wrapper, though a wrapper passes on only the five
// methods. The loop lists the address of a vector here for the length of one call to the
// wrapper's ReducedCost, and a built-in system that is handed that vector enters itself.
var probes sync.Map // from *float64 to *builtIn

// answerProbe is called by each built-in system's ReducedCost.
func answerProbe(system builtIn, dst []float64) {
	if len(dst) == 0 {
		return
	}
	if answer, ok := probes.Load(&dst[0]); ok {
		*answer.(*builtIn) = system
	}
}

// findTraits returns the traits of the problem's System, or of one that it wraps.
func (s *Solver) findTraits() (t traits) {
	system := s.problem.System
	if own, ok := system.(builtIn); ok {
		t = own.traits()
	} else if len(s.problem.Cost) > 0 {
		if inner := s.probe(); inner != nil && s.sameMatrix(inner) {
			t = inner.traits()
		}
		if inner := embeddedSlackSystem(system); inner != nil && s.sameMatrix(inner) {
			t.slacks = slacksOf(inner)
		}
	}
	if own, ok := system.(SlackSystem); ok {
		t.slacks = slacksOf(own)
	}
	return t
}

// probe sets trial.X = c − Aᵀy for y = (1, 2, …), and returns the built-in system that did so, or nil.
func (s *Solver) probe() (inner builtIn) {
	for i := range s.trial.Y {
		s.trial.Y[i] = float64(i + 1)
	}
	probes.Store(&s.trial.X[0], &inner)
	defer probes.Delete(&s.trial.X[0])
	s.problem.System.ReducedCost(s.trial.X, s.problem.Cost, s.trial.Y)
	return inner
}

// sameMatrix reports whether a system gives the probe's result too. One that is only a part
// of the problem's System, or that the System permutes or scales, has the wrong traits.
func (s *Solver) sameMatrix(inner System) bool {
	if rows, cols := inner.Dims(); rows != len(s.trial.Y) || cols != len(s.trial.X) {
		return false
	}
	inner.ReducedCost(s.trial.Z, s.problem.Cost, s.trial.Y)
	return slices.Equal(s.trial.X, s.trial.Z)
}

// embeddedSlackSystem returns a SlackSystem that a wrapper embeds as a System, or nil. It
// finds the caller's own systems, which answer no probe.
func embeddedSlackSystem(system System) SlackSystem {
	wrapper := reflect.Indirect(reflect.ValueOf(system))
	if wrapper.Kind() != reflect.Struct {
		return nil
	}
	for i := range wrapper.NumField() {
		if field := wrapper.Type().Field(i); field.Anonymous && field.IsExported() && field.Type == reflect.TypeFor[System]() {
			system, _ = wrapper.Field(i).Interface().(System)
			if inner, ok := system.(SlackSystem); ok {
				return inner
			}
			return embeddedSlackSystem(system)
		}
	}
	return nil
}
