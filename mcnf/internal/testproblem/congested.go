// Package testproblem makes seeded problems for the tests of mcnf.
package testproblem

import (
	"errors"

	"github.com/braid/braid/internal/roads"
	"github.com/braid/braid/mcnf"
)

// Options describes a congested problem.
type Options = roads.Options

// Congested returns a feasible road-like problem whose cheap arcs fill up.
func Congested(o Options) (*mcnf.Problem, error) {
	if o.Nodes < 2 {
		return nil, errors.New("a problem needs at least 2 nodes")
	}
	p := new(mcnf.Problem)
	roads.Build(p, o)
	return p, nil
}
