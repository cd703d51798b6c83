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
)

func (o Objective) validate() error {
	if o != "" && o != LeastCost && o != Congestion && o != MaxFlow {
		return fmt.Errorf("unknown objective %q: use cost, congestion or max-flow", string(o))
	}
	return nil
}

// goal returns "" for the least cost.
func (o Objective) goal() goal.Goal {
	if o == LeastCost {
		return ""
	}
	return goal.Goal(o)
}

func (o Objective) suits(m *model.Problem) error {
	if o.goal() != "" && m.LP != nil {
		return fmt.Errorf("the objective %s needs demands and capacities, and the problem is a linear program", o)
	}
	return nil
}

// Program returns the problem as a linear program, with the demands merged that share
// an origin and their costs. For Congestion or MaxFlow its optimum is that objective's
// value, and the costs play no part. For Congestion the flows may be in larger units.
func (p *Problem) Program(objective Objective) (*Problem, error) {
	m, err := p.valid()
	if err != nil {
		return nil, err
	} else if err := errors.Join(objective.validate(), objective.suits(m)); err != nil {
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
	return &Problem{model: model.Problem{Name: m.Name, LP: lp}}, nil
}
