package colgen

import (
	"fmt"
	"math"

	"github.com/braid/braid/internal/machine"
)

const (
	// patience is the number of rounds without progress that make a stall.
	patience = 25
	// Bytes for an arc of a subgraph and for a variable, with their shares of the answer,
	// of its cleaning and of the garbage between collections.
	arcBytes, variableBytes = 80, 1600
)

// limits decides when the method has arrived, and when it will not.
type limits struct {
	wanted, tolerance float64 // the second falls each time that a point is shown
	watch             watch

	merit, bound float64 // the best so far
	idle, level  int     // the rounds since each
}

func newLimits(tolerance float64) *limits {
	return &limits{wanted: tolerance, tolerance: tolerance, merit: infinity, bound: -infinity}
}

// met reports whether a point is worth showing: it must be better than one that was turned down.
func (l *limits) met(at *position) bool {
	merit := max(at.gap, at.overload)
	if merit > l.tolerance {
		return false
	}
	l.tolerance = max(merit/2, l.tolerance/100)
	return true
}

// suspect reports whether the problem may be infeasible.
func (l *limits) suspect(at *position, penalty float64, searches bool) bool {
	growth := float64(suspicion)
	if searches {
		growth *= suspicion
	}
	return l.watch.due(penalty, at.overload, growth) && at.overload > l.wanted
}

// stalled reports whether the gap and the overload have long not improved. While the bound
// rises, as it does when prices have far to climb, that may take twice as long.
func (l *limits) stalled(at *position) bool {
	const progress = 0.9
	l.idle, l.level = l.idle+1, l.level+1
	if merit := max(at.gap, at.overload); merit < progress*l.merit {
		l.merit, l.idle = merit, 0
	}
	if at.bound-l.bound > max(l.wanted, 1e-3*at.gap)*math.Abs(at.bound) {
		l.bound, l.level = at.bound, 0
	}
	return min(l.idle, l.level) >= patience || l.idle >= 2*patience || math.IsNaN(at.gap)
}

// Memory returns the bytes that subgraphs of the given size take.
func Memory(variables, arcs float64) float64 { return variableBytes*variables + arcBytes*arcs }

func (s *solver) afford(variables, arcs int) error {
	if need := int64(Memory(float64(variables), float64(arcs))); need > s.settings.MaxBytes {
		return fmt.Errorf("the routes in use need about %s of memory, and %s are left for them", machine.Size(need), machine.Size(s.settings.MaxBytes))
	}
	return nil
}
