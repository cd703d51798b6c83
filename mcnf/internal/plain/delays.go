package plain

import "github.com/braid/braid/mcnf/internal/model"

// Principle says how the delays count. Only traffic assignment takes any but model.Linear.
func (n *Network) Principle() model.Principle { return n.expansion.user.Principle }

// Roads returns the user's, or nil.
func (n *Network) Roads() []model.Road { return n.expansion.user.Roads }

// RoadOf returns the place in Roads of the one whose load an arc adds to, if it has one.
func (n *Network) RoadOf(arc int32) (road int32, ok bool) {
	road, ok = n.expansion.userArc(arc)
	return road, ok && n.Roads() != nil
}

// Weight returns what a unit of a class counts for in the objective.
func (n *Network) Weight(class int32) float64 { return n.expansion.user.Weight(class) }
