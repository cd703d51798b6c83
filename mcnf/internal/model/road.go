package model

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Road is what traffic assignment knows of an arc. The arc's Cost is the road's Time plus its
// Charge, and the delay comes on top. Both ways of a two-way arc add to one load.
type Road struct {
	Time         float64 // at no load: the column "cost" of a file
	Length, Toll float64
	Delay        Delay
	// Soft says that the arc's Capacity is only the nominal one, as in TNTP and GMNS. It is then a
	// limit under the objectives that leave delays out, and none under the others.
	Soft bool
}

// Delays reports whether the road's delay is ever other than 0.
func (r *Road) Delays() bool { return r.Delay.At(r.Time, 2*r.Delay.Nominal).Value != 0 }

// Weights turn tolls and lengths into costs.
type Weights struct{ Toll, Distance float64 }

// Charge returns what a road's toll and length add to its cost.
func (w Weights) Charge(r *Road) float64 {
	return float64(w.Toll*r.Toll) + float64(w.Distance*r.Length)
}

// Cost returns that of a road's arc.
func (w Weights) Cost(r *Road) float64 {
	return r.Time + w.Charge(r)
}

// A Principle, in Wardrop's sense, says how delays enter the objective.
type Principle uint8

// The principles. Under the last two, every unit counts in the objective by its class's size.
const (
	Linear      Principle = iota // delays are left out
	Equilibrium                  // no unit gains by another route, which minimises Beckmann's integral
	System                       // the total cost is least
)

// Price returns what a road's delay adds to the objective for one more unit of load.
func (p Principle) Price(r *Road, load float64) Tangent {
	if p == System {
		return r.Delay.Marginal(r.Time, load)
	}
	return r.Delay.At(r.Time, load)
}

// Term returns what a road's delay adds to the objective. Price is its derivative.
func (p Principle) Term(r *Road, load float64) float64 {
	if p == System && load > 0 {
		return load * r.Delay.At(r.Time, load).Value
	}
	return r.Delay.Integral(r.Time, load)
}

// Road returns the place of an arc's road. It makes the roads if the network has none.
func (n *Network) Road(a int) *Road {
	for len(n.Roads) < len(n.Arcs) {
		n.Roads = append(n.Roads, Road{Time: n.Arcs[len(n.Roads)].Cost})
	}
	return &n.Roads[a]
}

// RoadOf returns an arc's road, which is a plain one if the network has none.
func (n *Network) RoadOf(a int) Road {
	if n.Roads == nil {
		return Road{Time: n.Arcs[a].Cost}
	}
	return n.Roads[a]
}

// SetWeights sets the weights, and the arcs' costs to match.
func (n *Network) SetWeights(w Weights) {
	n.Weights = w
	for a := range n.Roads {
		n.Arcs[a].Cost = w.Cost(&n.Roads[a])
	}
}

// HasDelays reports whether some arc has one.
func (n *Network) HasDelays() bool {
	return slices.ContainsFunc(n.Roads, func(r Road) bool { return r.Delay.Kind != NoDelay })
}

// NeedsAssignment reports whether the objective differs from the linear one, by delays or by the units' weights.
func (n *Network) NeedsAssignment() bool {
	return n.Principle != Linear && (n.HasDelays() || n.HasSizes())
}

// Under returns the network that is solved and checked under a principle. What the classes pay is
// in their commodities' Terms, so only their names and sizes are left. Under Linear there are no
// roads, and under the others no capacity is Soft. The result shares with n whatever is the same.
func (n *Network) Under(p Principle) *Network {
	if p == n.Principle && n.Roads == nil && n.Classes == nil {
		return n
	}
	u := *n
	u.Principle = p
	u.Classes, u.Commodities = n.foldClasses()
	if p == Linear {
		u.Roads, u.Weights = nil, Weights{}
		return &u
	}
	u.Arcs, u.Roads = slices.Clone(n.Arcs), slices.Clone(n.Roads)
	for a := range u.Roads {
		if r := &u.Roads[a]; r.Soft {
			u.Arcs[a].Capacity, r.Soft = math.Inf(1), false
		}
	}
	return &u
}

// Saturation is the share of its nominal capacity beyond which a kleinrock arc counts as full. Its
// delay is finite only below that capacity, and no proof in floating point tells "below" from "at".
const Saturation = 1 - 1e-8

// HardLimits returns a network with no delays, in which a kleinrock arc's capacity is at most some share
// of its nominal one. At Saturation it has the same feasible flows, and a proof of infeasibility is about it.
func (n *Network) HardLimits(share float64) *Network {
	if n.Principle == Linear {
		return n
	}
	hard := *n
	hard.Principle, hard.Roads, hard.Arcs = Linear, nil, slices.Clone(n.Arcs)
	for a, r := range n.Roads {
		if r.Delay.Kind == Kleinrock {
			hard.Arcs[a].Capacity = min(hard.Arcs[a].Capacity, share*r.Delay.Nominal)
		}
	}
	return &hard
}

// Validate returns an error for the first number of a road that has no meaning.
func (r *Road) Validate() error {
	switch {
	case !(r.Length >= 0 && finite(r.Length)):
		return fmt.Errorf("the length must be finite, and 0 or more, and is %g", r.Length)
	case !finite(r.Toll):
		return fmt.Errorf("the toll must be finite, and is %g", r.Toll)
	case r.Delay.Kind != NoDelay && !(r.Time >= 0):
		return fmt.Errorf("an arc with a delay needs a cost of 0 or more, and has %g", r.Time)
	}
	return r.Delay.Validate()
}

func (n *Network) validateRoads() error {
	if !finite(n.Weights.Toll) || !finite(n.Weights.Distance) {
		return fmt.Errorf("the weights of tolls and distances are %g and %g: both must be finite", n.Weights.Toll, n.Weights.Distance)
	}
	if n.Roads != nil && len(n.Roads) != len(n.Arcs) {
		return errors.New("some arcs have roads and others have none")
	}
	for a := range n.Roads {
		if err := n.Roads[a].Validate(); err != nil {
			return fmt.Errorf("%s: %w", n.DescribeArc(a), err)
		}
	}
	return nil
}

// Assignable returns an error if a network from Under has delays together with something that
// shortest paths cannot price: a cost that may be negative, or a lower bound on flow.
func (n *Network) Assignable() error {
	if n.Principle == Linear {
		return nil
	}
	idle := make([]float64, len(n.Arcs)) // the delay at no load, which a conical one may have below 0
	for a, r := range n.Roads {
		idle[a] = min(r.Delay.At(r.Time, 0).Value, 0)
	}
	for a, arc := range n.Arcs {
		if arc.Cost+idle[a] < 0 {
			return fmt.Errorf("%s costs %g, and traffic assignment takes no negative cost", n.DescribeArc(a), arc.Cost+idle[a])
		} else if arc.Lower != 0 {
			return fmt.Errorf("%s has a least load, and traffic assignment takes none", n.DescribeArc(a))
		}
	}
	for k, c := range n.DistinctTerms() {
		for _, t := range c.Terms {
			if t.OwnCost && t.Cost+idle[t.Arc] < 0 {
				return fmt.Errorf("commodity %s pays %g on %s, and traffic assignment takes no negative cost", n.CommodityName(k), t.Cost+idle[t.Arc], n.DescribeArc(int(t.Arc)))
			} else if t.Lower != 0 {
				return fmt.Errorf("commodity %s has a lower bound on %s, and traffic assignment takes none", n.CommodityName(k), n.DescribeArc(int(t.Arc)))
			}
		}
	}
	return nil
}
