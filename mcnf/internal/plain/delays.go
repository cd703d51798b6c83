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

// Length returns what a unit of a class pays on an arc with some cost, under a point's prices and delays.
func (n *Network) Length(p *Point, cost float64, class, arc int32) float64 {
	weight := n.Weight(class)
	return n.Rows.AddPrices(weight*(cost+model.PriceAt(p.Delays, int(arc))), class, arc, p.Prices) / weight
}
