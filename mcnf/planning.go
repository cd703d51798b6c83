package mcnf

import (
	"errors"
	"fmt"
	"math"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/model"
)

// SetAvailable lets a node supply up to an amount of a commodity, in place of what it
// had. The rest stays at no cost. The amount may be Unlimited.
func (p *Problem) SetAvailable(k Commodity, v Node, amount float64) {
	if !(amount >= 0) {
		p.fail(fmt.Errorf("an available amount cannot be %g", amount))
	}
	*p.commodity(k, supplyList).Supply(p.node(v)) = model.Supply{Node: int32(v), Optional: true, Amount: model.Bound(amount)}
}

// SetPenalty lets each unit of the demands that a commodity now has go unserved at a
// cost, and so lets its supplies stay. With Unlimited its demands must be served again.
func (p *Problem) SetPenalty(k Commodity, penalty float64) {
	p.changePenalties(k, func(c *model.Commodity) {
		if model.Bound(penalty) == math.Inf(1) {
			c.RequireDemands()
		} else {
			c.AllowShortfall(penalty)
		}
	})
}

// SetPenaltyAt is SetPenalty for a commodity's demand at one node. It leaves the
// supplies as they are: SetAvailable says which of them may stay.
func (p *Problem) SetPenaltyAt(k Commodity, v Node, penalty float64) {
	found := false
	p.changePenalties(k, func(c *model.Commodity) {
		for i, s := range c.Supplies {
			if s.Node == p.node(v) && s.Amount < 0 {
				found = true
				c.Supplies[i] = model.Supply{Node: s.Node, Amount: s.Amount, Local: s.Local}
				if model.Bound(penalty) != math.Inf(1) {
					c.Supplies[i].Optional, c.Supplies[i].Penalty = true, penalty
				}
			}
		}
	})
	if !found {
		p.fail(errors.New("a penalty is for a node at which the commodity has no demand"))
	}
}

// SetTwoWay says whether flow may go either way on an arc. Both ways share its
// capacity and its groups'. It can then have no negative cost, no least load and no
// lower bound, and a commodity's upper bound holds for each way.
func (p *Problem) SetTwoWay(a Arc, twoWay bool) {
	p.arc(a).TwoWay = twoWay
	if p.err == nil {
		p.shared.commoditiesChecked.Store(false) // their terms on the arc may no longer be valid
	}
}

// TwoWay reports whether flow may go either way on an arc.
func (p *Problem) TwoWay(a Arc) bool { return p.viewNetwork().Arcs[a].TwoWay }

// SetNodeCapacity bounds the flow that enters a node by arcs, over all commodities.
func (p *Problem) SetNodeCapacity(v Node, capacity float64) {
	if n := p.network(nodeCapacityList); p.has("Node", int(v), n.Nodes) {
		n.NodeCapacities = buffer.Padded(n.NodeCapacities, n.Nodes, math.Inf(1))
		n.NodeCapacities[v] = model.Bound(capacity)
	}
}

// NodeCapacity returns the most that may enter a node, which is +Inf if there is no limit.
func (p *Problem) NodeCapacity(v Node) float64 { return p.viewNetwork().NodeCapacity(int(v)) }

// SetOutflow bounds the flow that leaves a node by arcs, over all commodities. What starts there counts.
func (p *Problem) SetOutflow(v Node, limit float64) {
	if n := p.network(outflowList); p.has("Node", int(v), n.Nodes) {
		n.Outflows = buffer.Padded(n.Outflows, n.Nodes, math.Inf(1))
		n.Outflows[v] = model.Bound(limit)
	}
}

// Outflow returns the most that may leave a node, which is +Inf if there is no limit.
func (p *Problem) Outflow(v Node) float64 { return p.viewNetwork().Outflow(int(v)) }

// SetLeastLoad makes a one-way arc carry at least an amount, over all commodities, or with 0
// lifts that. Flow that only goes round a cycle counts. Congestion does not scale it.
func (p *Problem) SetLeastLoad(a Arc, load float64) { p.arc(a).Lower = load }

// LeastLoad returns the least that an arc must carry, which is 0 if there is no such bound.
func (p *Problem) LeastLoad(a Arc) float64 { return p.viewNetwork().Arcs[a].Lower }

var nowhere = model.Place{X: math.NaN(), Y: math.NaN()}

// SetPosition says where a map shows a node.
func (p *Problem) SetPosition(v Node, x, y float64) {
	if n := p.network(placeList); p.has("Node", int(v), n.Nodes) {
		n.Places = buffer.Padded(n.Places, n.Nodes, nowhere)
		n.Places[v] = model.Place{X: x, Y: y}
	}
}

// Position returns where a map shows a node, if that is known.
func (p *Problem) Position(v Node) (x, y float64, known bool) {
	if places := p.viewNetwork().Places; places != nil && !math.IsNaN(places[v].X) {
		return places[v].X, places[v].Y, true
	}
	return 0, 0, false
}

// SetGeographic says whether the positions are longitudes and latitudes.
func (p *Problem) SetGeographic(geographic bool) { p.network(0).Geographic = geographic }

// Geographic reports whether the positions are longitudes and latitudes.
func (p *Problem) Geographic() bool { return p.model.Network != nil && p.model.Network.Geographic }
