// Package stored reads and writes solution files. Each version adds keys to the last,
// so one reader and one writer serve all. Both stream, since a city's solution
// has millions of numbers.
package stored

import (
	"github.com/braid/braid/mcnf/internal/model"
)

const (
	formatName = "braid-solution"
	// Version is that of a new answer.
	Version = 2
	// limitsVersion is written instead for a network with outflows or least loads, since
	// a reader of version 2 would pass over those.
	limitsVersion = 3
	// trafficVersion is written for a network with classes, or one whose delays count.
	trafficVersion = 4
)

// Verdict is what a solution claims.
type Verdict struct {
	Status, Message string
	Measures        model.Measures
	Goal            string  // what the objective measures, or "" for the cost
	Cost            float64 // of the flows, if there is a goal
	TotalTime       float64 // of the flows, if the goal is "equilibrium" or "system"
}

// Answer is the primal and dual solution, or the certificate, that proves a verdict.
type Answer struct {
	Version int
	// Problem is the one that was solved. From a file of version 2 it has all that
	// is needed to work out each commodity's flows and potentials; from version 1,
	// and for a linear program, it has only the names and the arcs' ends.
	Problem model.Problem
	Pattern string // a digest of where a linear program has entries

	Point, Ray *model.Point
	// Cheapest is set under a goal other than cost. It has the duals which prove that no
	// cheaper flows reach the goal's level, for the same aggregates as Point. In that proof
	// each unserved unit costs Penalty.
	Cheapest *model.Point
	Penalty  float64
}

// A numberKey binds a key to the variable that holds its number.
type numberKey struct {
	name  string
	value *float64
}

// measureKeys returns the measures in the order in which they are written.
func measureKeys(m *model.Measures) []numberKey {
	return []numberKey{{"objective", &m.Objective}, {"dual_objective", &m.DualObjective}, {"gap", &m.Gap},
		{"primal_residual", &m.PrimalResidual}, {"dual_residual", &m.DualResidual}}
}
