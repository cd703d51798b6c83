package mcnf

import (
	"errors"
	"fmt"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/objective/goal"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// Objective names what a solve of a network optimises. Under Congestion and MaxFlow,
// the objective and the prices are in that goal's units, the demands' penalties play
// no part, and the flows are the cheapest that reach the optimum.
type Objective string

const (
	// LeastCost, the default, minimises the cost of the flows and the penalties.
	LeastCost Objective = "cost"
	// Congestion serves every demand with the least peak of load over capacity, which
	// may be above 1. The inverse of that peak is the maximum concurrent flow.
	Congestion Objective = "congestion"
	// MaxFlow serves as much as possible, and no demand above its amount.
	MaxFlow Objective = "max-flow"
	// Equilibrium finds Wardrop's user equilibrium, in which no unit gains by another route. The
	// objective is Beckmann's integral, and the penalties. Here and under SystemOptimum, it
	// weighs each unit by its class's size.
	Equilibrium Objective = "equilibrium"
	// SystemOptimum minimises the cost of the flows with their delays, and the penalties.
	SystemOptimum Objective = "system"
)

func (o Objective) validate() error {
	if o != "" && o != LeastCost && o.goal() == "" && !o.HasDelays() {
		return fmt.Errorf("unknown objective %q: use cost, congestion, max-flow, equilibrium or system", string(o))
	}
	return nil
}

// HasDelays reports whether the objective counts the arcs' delays. The others are linear.
func (o Objective) HasDelays() bool { return o.principle() != model.Linear }

func (o Objective) principle() model.Principle {
	switch o {
	case Equilibrium:
		return model.Equilibrium
	case SystemOptimum:
		return model.System
	}
	return model.Linear
}

// goal returns "" for the objectives that are one solve.
func (o Objective) goal() goal.Goal {
	if o == Congestion || o == MaxFlow {
		return goal.Goal(o)
	}
	return ""
}

// stated returns the objective as Summary.Goal has it.
func (o Objective) stated() Objective {
	if o == LeastCost {
		return ""
	}
	return o
}

// restate returns a valid problem as it is solved and checked under the objective.
func (o Objective) restate(m *model.Problem) (*model.Problem, error) {
	switch err := o.validate(); {
	case err != nil:
		return nil, err
	case m.LP != nil && o.stated() != "":
		return nil, fmt.Errorf("the objective %s needs demands and capacities, and the problem is a linear program", o)
	case m.LP != nil:
		return m, nil
	}
	restated := *m
	restated.Network = m.Network.Under(o.principle())
	return &restated, restated.Network.Assignable()
}

// Program returns the problem as a linear program, with the demands merged that share
// an origin and their costs. For Congestion or MaxFlow its optimum is that objective's
// value, and the costs play no part. For Congestion the flows may be in larger units.
//
// A network with a delay has no linear program, unless the delay came with a TNTP or GMNS
// file's capacity, which is then a limit.
func (p *Problem) Program(objective Objective) (*Problem, error) {
	m, err := p.valid()
	if err != nil {
		return nil, err
	} else if objective.HasDelays() {
		return nil, fmt.Errorf("the objective %s is not linear, so no linear program or MPS file can hold it", objective)
	} else if m.Network != nil && m.Network.HasDelays() && !p.latentDelays {
		return nil, errors.New("the arcs have delays, which are not linear, so no linear program or MPS file can hold them: a JSON model or CSV tables can")
	}
	if m, err = objective.restate(m); err != nil {
		return nil, err
	}
	lp := m.LP
	if n := m.Network; n != nil {
		if objective.goal() != "" {
			n = objective.goal().Level(n, 1)
		}
		network := plain.Expand(n, defaultTolerance)
		if need, limit := form.ProgramBytes(network), machine.Memory(); need > limit {
			return nil, fmt.Errorf("%w: the linear program needs %s that there are", machine.ErrMemory, machine.Shortage(need, limit))
		}
		if lp, err = form.Program(network); err != nil {
			return nil, err
		}
		lp.Offset += network.Forgone
	}
	if objective == MaxFlow {
		form.CountServed(lp)
		lp.Offset = goal.Local(m.Network)
	} else if objective == Congestion {
		form.BalanceLevel(lp)
	}
	if lp == m.LP {
		p.lend()
	}
	return newProblem(model.Problem{Name: m.Name, LP: lp}), nil
}
