package changes

import (
	"fmt"
	"iter"
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// parts yields those that a target stands for.
func (r *reader) parts(t target) iter.Seq[int] {
	return func(yield func(int) bool) {
		if t.part != all {
			yield(t.part)
			return
		}
		for part := range t.quantity.count(r.base) {
			if r.isAmongAll(target{t.quantity, part}) && !yield(part) {
				return
			}
		}
	}
}

// validate returns an error for a change that would do nothing, or would leave a problem that has no meaning.
func (r *reader) validate(c change) error {
	for part := range r.parts(c.target) {
		if fault := r.fault(c, target{c.quantity, part}); fault != "" {
			return fmt.Errorf("the %s %s", target{c.quantity, part}.describe(r.base), fault)
		}
	}
	return nil
}

// fault says what is wrong with a change to one of its targets, or returns "".
func (r *reader) fault(c change, t target) string {
	was := r.value(t)
	switch becomes := c.of(was); {
	case math.IsInf(was, 0) && c.isFactor && c.amount != 0 && c.part != all:
		return "is unlimited, so a factor would not change it: give a value"
	case math.Abs(becomes) >= model.Infinite && !math.IsInf(becomes, 0):
		return fmt.Sprintf("would be %g, and must be below %g in size", becomes, model.Infinite)
	case math.IsInf(becomes, 1) && (t.quantity == rowLower || t.quantity == columnLower):
		return "cannot be +infinity"
	case math.IsInf(becomes, -1) && (t.quantity == rowUpper || t.quantity == columnUpper):
		return "cannot be -infinity"
	case t.quantity == demand && was == 0 && becomes > 0 && c.part != all && tripsOf(r.base.Network, t) == nil:
		return "is 0 at every node, so a value has no destination"
	case t.quantity == arcCost:
		return r.costFault(c, t.part)
	}
	return ""
}

func (r *reader) costFault(c change, a int) string {
	n := r.base.Network
	road := n.RoadOf(a)
	road.Time = c.of(road.Time)
	if !c.isFactor && r.hasOwnCost(a) {
		r.Note("a class or a commodity has its own cost on the arc, which a factor changes and a value does not")
	}
	switch cost := n.Weights.Cost(&road); {
	case road.Validate() != nil:
		return fmt.Sprintf("would be %g, and an arc with a delay takes no negative cost", road.Time)
	case cost < 0 && r.delays:
		return fmt.Sprintf("would be %g, and traffic assignment takes no negative cost", cost)
	case cost < 0 && n.Arcs[a].TwoWay:
		return fmt.Sprintf("would be %g, and a two-way arc takes no negative cost", cost)
	}
	return ""
}

func (r *reader) hasOwnCost(a int) bool {
	if r.ownCosts == nil {
		r.ownCosts = map[int32]bool{}
		for _, class := range r.base.Network.Classes {
			for _, own := range class.Arcs {
				r.ownCosts[own.Arc] = r.ownCosts[own.Arc] || !own.Barred
			}
		}
		for _, c := range r.base.Network.DistinctTerms() {
			for _, term := range c.Terms {
				r.ownCosts[term.Arc] = r.ownCosts[term.Arc] || term.OwnCost
			}
		}
	}
	return r.ownCosts[int32(a)]
}
