package mcnf

import (
	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf/internal/format/changes"
	"github.com/braid/braid/mcnf/internal/format/input"
)

// A Scenario is a set of changes to a base problem, as ReadScenarios and Failures make them.
// Later changes to the base do not reach it. It is safe for concurrent use.
type Scenario struct {
	Name string

	changes changes.Scenario
	base    *Problem
	delays  bool // the changes are meant for an objective that counts them
}

// ReadScenarios reads a CSV table with the columns scenario, change, name, and value or factor, and
// finds its names in the base. The objective is the one that the scenarios will be solved for: if it
// counts delays, the capacity of a road with no hard limit is its nominal one.
//
// A fault in the table is a FileError. The warnings say what the reader had to assume or ignore.
func ReadScenarios(path string, base *Problem, objective Objective) (scenarios []Scenario, warnings []string, err error) {
	m, err := base.valid()
	if err != nil {
		return nil, nil, err
	}
	r := input.NewReader(input.Options{MaxMemory: machine.Memory()})
	src, err := r.Open(path)
	if err != nil {
		return nil, nil, publicError(err)
	}
	list, err := changes.Read(r, src, m, objective.HasDelays())
	return scenariosOf(list, base, objective.HasDelays()), r.Problem.Warnings, publicError(err)
}

// Failures returns for each link of a network a scenario that closes it. A link is an arc together
// with any opposite one. Parallel arcs are paired with the opposite ones in the order in which they come.
func Failures(base *Problem) ([]Scenario, error) {
	m, err := base.valid()
	if err != nil {
		return nil, err
	} else if m.LP != nil {
		return nil, errProgram
	}
	return scenariosOf(changes.Failures(m.Network), base, false), nil
}

func scenariosOf(list []changes.Scenario, base *Problem, delays bool) (scenarios []Scenario) {
	base = base.Clone()
	for _, s := range list {
		scenarios = append(scenarios, Scenario{s.Name, s, base, delays})
	}
	return scenarios
}

// Problem returns the base with the changes. The two share every list that the changes leave alone.
// It solves quickest on a kept Solver, with Settings.From set to the base's solution.
func (s Scenario) Problem() *Problem {
	p := s.base.Clone()
	p.fork(0)
	p.model = s.changes.Apply(s.base.view(), s.delays)
	p.shared.commoditiesChecked.Store(false)
	p.reindex(commodityKind, s.base.Size().Commodities) // those that it adds are its own
	return p
}

// Changes describes what the scenario changes.
func (s Scenario) Changes() string { return s.changes.Describe(s.base.view()) }
