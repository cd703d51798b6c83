package mcnf

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/model"
)

// Unlimited is the capacity or upper bound that means none; so does any from 1e20 up.
const Unlimited = math.MaxFloat64

// These identify the parts of a Problem. Each kind counts from 0, in the order in
// which the parts were added or stand in the file.
type (
	Node      int
	Arc       int
	Commodity int
	Group     int // arcs that share one capacity
	Class     int // a kind of vehicle or product
	Row       int // a constraint of a linear program
	Column    int // one of its variables
)

// Problem is a network with its commodities, or a linear program. The zero value is an
// empty network, which AddRow or AddColumn turns into a program.
//
// The methods that build a problem return no error. A mistake, such as an unknown
// node or a row in a network, is remembered, and Solve reports it. An
// empty name stands for the part's number counted from 1.
//
// Copy a Problem with [Problem.Clone]. Assignment, as in q := *p, moves it: if one of
// the two values is then changed, the other either stays as it was or becomes stale.
// Solve and all else that returns an error refuse a stale problem.
type Problem struct {
	model   model.Problem
	err     error      // the first mistake
	shared  *ownership // of the model; nil if there is none
	edits   uint64     // those of shared.edits that this value knows of
	indexes [partKinds]*nameIndex

	// latentDelays says that all the delays came with the capacities of a TNTP or GMNS file, and that
	// no call has asked for them. The problem is then written as the linear objectives see it.
	latentDelays  bool
	chosenWeights model.Weights // those that a caller set, for the warnings
}

// view returns the model, with an empty network in place of none.
func (p *Problem) view() *model.Problem {
	if p.model.LP == nil && p.model.Network == nil {
		return &model.Problem{Network: new(model.Network)}
	}
	if p.model.LP != nil {
		p.shared.coefficients.enter(p.model.LP)
	}
	return &p.model
}

// viewNetwork returns the network, or an empty one.
func (p *Problem) viewNetwork() *model.Network {
	if p.model.Network == nil {
		return new(model.Network)
	}
	return p.model.Network
}

func (p *Problem) viewCommodity(k Commodity) *model.Commodity { return &p.viewNetwork().Commodities[k] }

// valid returns the model, or the reason that it cannot be used.
func (p *Problem) valid() (*model.Problem, error) {
	switch {
	case p == nil:
		return nil, errors.New("the problem is nil")
	case p.err != nil:
		return nil, p.err
	case p.stale():
		return nil, errStale
	case p.shared == nil || p.shared.checked.Load():
		return p.view(), nil
	}
	m := p.view()
	changed := *m
	if m.Network != nil && p.shared.commoditiesChecked.Load() {
		changed.Network = new(*m.Network)
		changed.Network.Commodities = nil
	}
	err := changed.Validate()
	if err == nil {
		p.markValid()
	}
	return m, err
}

func (p *Problem) markValid() {
	p.shared.checked.Store(true)
	p.shared.commoditiesChecked.Store(true)
}

// fail records a mistake, unless an earlier one is recorded.
func (p *Problem) fail(err error) {
	if p.err == nil {
		p.err = err
	}
}

var errProgram = errors.New("the problem is a linear program, so it has no nodes, arcs or commodities")

// element returns a part of a problem, or a throwaway if there is no such part.
func element[T model.Arc | model.Group | model.Commodity | model.Class](p *Problem, what string, list []T, i int) *T {
	if !p.has(what, i, len(list)) {
		return new(T)
	}
	return &list[i]
}

// has records a mistake unless 0 ≤ i < count, and reports whether p is free of mistakes.
func (p *Problem) has(what string, i, count int) bool {
	if i < 0 || i >= count {
		p.fail(fmt.Errorf("the problem has no %s %d", what, i))
	}
	return p.err == nil
}

func (p *Problem) node(v Node) int32 {
	p.has("Node", int(v), p.network(0).Nodes)
	return int32(v)
}

func (p *Problem) arc(a Arc) *model.Arc { return element(p, "Arc", p.network(arcList).Arcs, int(a)) }

func (p *Problem) hasArc(a Arc) bool { return p.has("Arc", int(a), len(p.network(0).Arcs)) }

// AddNode adds a node.
func (p *Problem) AddNode(name string) Node {
	n := p.network(nodeNameList | nodeCapacityList | outflowList | placeList)
	p.reindex(nodeKind, n.Nodes)
	n.NodeNames = append(buffer.Padded(n.NodeNames, n.Nodes, ""), name)
	n.Nodes++
	if n.NodeCapacities != nil {
		n.NodeCapacities = append(n.NodeCapacities, math.Inf(1))
	}
	if n.Outflows != nil {
		n.Outflows = append(n.Outflows, math.Inf(1))
	}
	if n.Places != nil {
		n.Places = append(n.Places, nowhere)
	}
	return Node(n.Nodes - 1)
}

// AddArc adds a directed arc with a cost for each unit of flow, and a capacity for
// all commodities together.
func (p *Problem) AddArc(from, to Node, cost, capacity float64) Arc {
	n := p.network(arcList | roadList)
	p.reindex(arcKind, len(n.Arcs))
	n.Arcs = append(n.Arcs, model.Arc{From: p.node(from), To: p.node(to), Cost: cost, Capacity: model.Bound(capacity)})
	if n.Roads != nil {
		n.Roads = append(n.Roads, model.Road{Time: cost})
	}
	return Arc(len(n.Arcs) - 1)
}

// AddCommodity adds a commodity with no supplies yet. It may use every arc, at the
// arc's cost.
func (p *Problem) AddCommodity(name string) Commodity {
	n := p.network(commodityList)
	p.reindex(commodityKind, len(n.Commodities))
	n.Commodities = append(n.Commodities, model.Commodity{Name: name})
	return Commodity(len(n.Commodities) - 1)
}

// AddDemand adds a commodity that takes an amount from one node to another.
func (p *Problem) AddDemand(name string, from, to Node, amount float64) Commodity {
	k := p.AddCommodity(name)
	*p.commodity(k, 0) = model.Demand(name, p.node(from), p.node(to), amount)
	return k
}

// AddGroup adds a capacity on the sum of all flows on some arcs.
func (p *Problem) AddGroup(name string, capacity float64, arcs ...Arc) Group {
	n := p.network(groupList)
	group := model.Group{Name: name, Capacity: model.Bound(capacity)}
	for _, a := range arcs {
		p.has("Arc", int(a), len(n.Arcs))
		group.Arcs = append(group.Arcs, int32(a))
	}
	p.reindex(groupKind, len(n.Groups))
	n.Groups = append(n.Groups, group)
	return Group(len(n.Groups) - 1)
}

// SetArcName names an arc.
func (p *Problem) SetArcName(a Arc, name string) {
	p.arc(a).Name = name
	p.reindex(arcKind, int(a))
}

// SetCost changes an arc's cost, for the commodities that have none of their own. It is the free
// time of the arc's delay, and the weighted toll and length come on top. In a TNTP or GMNS file's
// network it replaces those too, until a call sets a weight or a delay or lifts the capacities.
func (p *Problem) SetCost(a Arc, cost float64) {
	n := p.network(0)
	if n.Roads == nil {
		p.arc(a).Cost = cost
		return
	}
	p.changeRoad(a, func(r *model.Road) {
		r.Time = cost
		if p.latentDelays && p.chosenWeights == (model.Weights{}) && n.Weights.Charge(r) != 0 {
			r.Toll, r.Length = 0, 0
		}
		if p.latentDelays && cost < 0 { // the linear objectives take this cost, and no delay does
			r.Delay = model.Delay{}
		}
	})
}

// SetCapacity changes an arc's capacity. It is then a hard limit under every objective, even in a
// TNTP or GMNS file's network. The nominal capacity of the arc's delay stays as it is.
func (p *Problem) SetCapacity(a Arc, capacity float64) {
	p.arc(a).Capacity = model.Bound(capacity)
	if p.err == nil && p.viewNetwork().RoadOf(int(a)).Soft {
		p.changeRoad(a, func(r *model.Road) { r.Soft = false })
	}
}

// SetGroupCapacity changes a group's capacity.
func (p *Problem) SetGroupCapacity(g Group, capacity float64) {
	element(p, "Group", p.network(groupList).Groups, int(g)).Capacity = model.Bound(capacity)
}

// SetSupply sets what a commodity brings to a node; a demand is negative. A supply
// that was only available stays so, and a demand keeps its penalty.
func (p *Problem) SetSupply(k Commodity, v Node, amount float64) {
	s := p.commodity(k, supplyList).Supply(p.node(v))
	if s.Amount*amount < 0 {
		s.Optional, s.Penalty = false, 0
	}
	s.Amount, s.Local = amount, 0
}

// SetCommodityCost gives a commodity its own cost on an arc.
func (p *Problem) SetCommodityCost(k Commodity, a Arc, cost float64) {
	t := p.term(k, a)
	t.OwnCost, t.Cost = true, cost
}

// SetBounds bounds a commodity's flow on an arc. An upper bound of 0 keeps it off.
func (p *Problem) SetBounds(k Commodity, a Arc, lower, upper float64) {
	t := p.term(k, a)
	t.Lower, t.Upper = lower, model.Bound(upper)
}

func (p *Problem) term(k Commodity, a Arc) *model.Term {
	p.hasArc(a)
	return p.commodity(k, termList).Term(int32(a))
}

// ForbidTransit lets a commodity leave a node only if it has a supply there.
func (p *Problem) ForbidTransit(v Node) {
	n := p.network(centroidList)
	if i, found := slices.BinarySearch(n.Centroids, p.node(v)); !found {
		n.Centroids = slices.Insert(n.Centroids, i, int32(v))
	}
}

// ScaleDemands multiplies every supply and demand, the optional ones too, by a factor.
func (p *Problem) ScaleDemands(factor float64) {
	if !(factor >= 0) {
		p.fail(fmt.Errorf("demands cannot be scaled by %g", factor))
	}
	for k := range p.network(commodityList).Commodities {
		c := p.commodity(Commodity(k), supplyList)
		for i := range c.Supplies {
			c.Supplies[i].Local *= factor
			if !math.IsInf(c.Supplies[i].Amount, 1) {
				c.Supplies[i].Amount *= factor
			}
		}
	}
}
