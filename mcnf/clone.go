package mcnf

import (
	"errors"
	"sync/atomic"

	"github.com/braid/braid/mcnf/internal/model"
)

// Clone returns a copy of the problem. A change to either does not show in the other.
//
// It takes constant time: the two share their data, and each copies it at its first
// change. Clone may run beside solves of p, and beside other calls of Clone.
func (p *Problem) Clone() *Problem {
	p.lend()
	clone := *p
	return &clone
}

// ownership says who may change a network in place. All the Problem values that point to
// the network share it, those made by assignment included.
type ownership struct {
	owner *Problem
	edits uint64      // made in place; a Problem that has seen fewer is stale
	lent  atomic.Bool // a solution or a clone relies on the network as it is
	moves int         // times in a row that the network was copied because its Problem had been
}

// maxMoves bounds the copies for a Problem that moves between all its changes, as one kept
// in a map does. It then takes its network along, or building it would take quadratic time.
const maxMoves = 16

var errStale = errors.New("the problem is a copy, made by assignment, of a Problem that has changed since: use Problem.Clone to copy a problem")

// stale reports whether the network has been changed through another Problem value.
func (p *Problem) stale() bool { return p.shared != nil && p.shared.edits != p.edits }

// lend promises that the network will not change in place. Solves may call it side by side.
func (p *Problem) lend() {
	if p.shared != nil {
		p.shared.lent.Store(true)
	}
}

// own makes p the owner of a network that nothing else points to.
func (p *Problem) own(n *model.Network, moves int) {
	p.model.Network = n
	p.shared, p.edits = &ownership{owner: p, moves: moves}, 0
}

// network returns the network for one change, after copying it if others may rely on it.
// If p cannot be changed, it records why and returns a throwaway.
func (p *Problem) network() *model.Network {
	p.checked = false
	switch {
	case p.model.LP != nil:
		p.fail(errProgram)
		return new(model.Network)
	case p.stale():
		p.fail(errStale)
		return new(model.Network)
	case p.shared == nil:
		p.own(new(model.Network), 0)
	case p.shared.lent.Load():
		p.own(p.model.Network.Clone(), 0)
	case p.shared.owner != p && p.shared.moves < maxMoves:
		p.own(p.model.Network.Clone(), p.shared.moves+1)
	}
	p.edits++
	p.shared.edits = p.edits
	return p.model.Network
}
