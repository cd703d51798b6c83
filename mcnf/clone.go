package mcnf

import (
	"errors"
	"slices"
	"sync/atomic"

	"github.com/braid/braid/mcnf/internal/model"
)

// Clone returns a copy of the problem. A change to either does not show in the other.
//
// It takes constant time: the two share their data, and a change copies only the list that
// it touches, such as the arcs. Clone may run beside solves of p, and beside other calls of Clone.
func (p *Problem) Clone() *Problem {
	p.lend()
	clone := *p
	return &clone
}

// lists is a set of a model's lists. Each is copied by itself, before its first change.
type lists uint32

const (
	supplyList lists = 1 << iota // a commodity's own
	termList                     // likewise
	commodityList
	nodeNameList
	centroidList
	nodeCapacityList
	outflowList
	placeList
	arcList
	roadList
	groupList
	classList // with each class's own
	rowNameList
	rowLowerList
	rowUpperList
	columnNameList
	costList
	lowerList
	upperList

	allLists = ^lists(0)
)

// ownership says who may change a model in place. All the Problem values that point to
// the model share it, those made by assignment included.
type ownership struct {
	owner *Problem
	edits uint64      // made in place; a Problem that has seen fewer is stale
	lent  atomic.Bool // a solver, a solution or another model relies on the model as it is
	moves int         // times in a row that the model was forked because its Problem had been copied

	borrowed   lists   // those that an earlier model holds too
	borrowedBy []lists // likewise for each commodity that such a model has, once the commodityList is copied

	// These say what has passed validation and has not changed since.
	checked, commoditiesChecked atomic.Bool

	coefficients pendingCoefficients
}

// maxMoves bounds the forks for a Problem that moves between all its changes, as one kept
// in a map does. It then takes its model along, or building it would take quadratic time.
const maxMoves = 16

var errStale = errors.New("the problem is a copy, made by assignment, of a Problem that has changed since: use Problem.Clone to copy a problem")

// stale reports whether the model has been changed through another Problem value.
func (p *Problem) stale() bool { return p.shared != nil && p.shared.edits != p.edits }

// lend promises that the model will not change in place. Solves may call it side by side.
func (p *Problem) lend() {
	if p.shared != nil {
		p.shared.lent.Store(true)
	}
}

// newProblem returns the owner of a model. A program may be another's, but a network must be new.
func newProblem(m model.Problem) *Problem {
	p := &Problem{model: m}
	p.shared = &ownership{owner: p}
	if m.LP != nil {
		p.model.LP, p.shared.borrowed = new(*m.LP), allLists
	}
	for kind := range partKinds {
		p.reindex(kind, 0)
	}
	return p
}

// fork gives p a model of its own, which borrows every list of the old one.
func (p *Problem) fork(moves int) {
	p.lend()
	if p.model.LP != nil {
		p.model.LP = new(*p.view().LP)
	} else {
		p.model.Network = new(*p.model.Network)
	}
	old := p.shared
	p.shared, p.edits = &ownership{owner: p, moves: moves, borrowed: allLists}, 0
	p.shared.commoditiesChecked.Store(old.commoditiesChecked.Load())
}

// beginChange readies the model for one change, and reports whether p may make it.
func (p *Problem) beginChange() bool {
	switch {
	case p.stale():
		p.fail(errStale)
		return false
	case p.shared == nil:
		p.shared = &ownership{owner: p}
	case p.shared.lent.Load():
		p.fork(0)
	case p.shared.owner != p && p.shared.moves < maxMoves:
		p.fork(p.shared.moves + 1)
	}
	p.edits++
	p.shared.edits = p.edits
	p.shared.checked.Store(false)
	return true
}

// claim takes some lists out of a set of borrowed ones, and returns those that were in it.
func (borrowed *lists) claim(wanted lists) lists {
	claimed := *borrowed & wanted
	*borrowed &^= wanted
	return claimed
}

// copyIf replaces a list by a copy, if it is among the claimed.
func copyIf[T any](claimed, which lists, list *[]T) {
	if claimed&which != 0 {
		*list = slices.Clone(*list)
	}
}

// network returns the network for one change to some of its lists. If p cannot be changed, it
// records why and returns a throwaway.
func (p *Problem) network(changed lists) *model.Network {
	if p.model.LP != nil {
		p.fail(errProgram)
		return new(model.Network)
	} else if !p.beginChange() {
		return new(model.Network)
	}
	if p.model.Network == nil {
		p.model.Network = new(model.Network)
	}
	if changed&(commodityList|centroidList|classList) != 0 {
		p.shared.commoditiesChecked.Store(false)
	}
	n, claimed := p.model.Network, p.shared.borrowed.claim(changed)
	copyIf(claimed, nodeNameList, &n.NodeNames)
	copyIf(claimed, centroidList, &n.Centroids)
	copyIf(claimed, nodeCapacityList, &n.NodeCapacities)
	copyIf(claimed, outflowList, &n.Outflows)
	copyIf(claimed, placeList, &n.Places)
	copyIf(claimed, arcList, &n.Arcs)
	copyIf(claimed, roadList, &n.Roads)
	copyIf(claimed, groupList, &n.Groups)
	if claimed&classList != 0 {
		n.Classes = model.CloneClasses(n.Classes)
	}
	if claimed&commodityList != 0 {
		n.Commodities = slices.Clone(n.Commodities)
		p.shared.borrowedBy = slices.Repeat([]lists{supplyList | termList}, len(n.Commodities))
	}
	return n
}

// commodity returns a commodity for one change, which may reach some of its own lists.
func (p *Problem) commodity(k Commodity, changed lists) *model.Commodity {
	c := element(p, "Commodity", p.network(commodityList).Commodities, int(k))
	if p.err == nil && int(k) < len(p.shared.borrowedBy) {
		claimed := p.shared.borrowedBy[k].claim(changed)
		copyIf(claimed, supplyList, &c.Supplies)
		copyIf(claimed, termList, &c.Terms)
	}
	return c
}

// program is network for a linear program, which an empty problem becomes.
func (p *Problem) program(changed lists) *model.LP {
	if p.model.Network != nil {
		p.fail(errNetwork)
		return model.NewLP()
	} else if !p.beginChange() {
		return model.NewLP()
	}
	if p.model.LP == nil {
		p.model.LP = model.NewLP()
	}
	lp, claimed := p.model.LP, p.shared.borrowed.claim(changed)
	copyIf(claimed, rowNameList, &lp.RowNames)
	copyIf(claimed, rowLowerList, &lp.RowLower)
	copyIf(claimed, rowUpperList, &lp.RowUpper)
	copyIf(claimed, columnNameList, &lp.ColNames)
	copyIf(claimed, costList, &lp.Cost)
	copyIf(claimed, lowerList, &lp.Lower)
	copyIf(claimed, upperList, &lp.Upper)
	return lp
}
