package model

import (
	"errors"
	"fmt"
	"math"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/sparse"
)

func finite(v float64) bool { return math.Abs(v) < Infinite }

// Validate returns an error for the first index or number that has no meaning.
func (p *Problem) Validate() error { return p.ValidateOn(sparse.NewRunner(1)) }

// ValidateOn is Validate with the long lists shared out.
func (p *Problem) ValidateOn(runner sparse.Runner) error {
	if p.LP != nil {
		return p.LP.validate(runner)
	}
	n := p.Network
	if max(n.Nodes, len(n.Arcs), len(n.Commodities)) > MaxCount {
		return fmt.Errorf("a problem may have at most %d nodes, arcs or commodities", MaxCount)
	}
	for a, arc := range n.Arcs {
		switch {
		case !n.hasNode(arc.From) || !n.hasNode(arc.To):
			return fmt.Errorf("arc %s ends at an unknown node", n.ArcName(a))
		case !finite(arc.Cost):
			return fmt.Errorf("%s has cost %g, which is not finite", n.DescribeArc(a), arc.Cost)
		case !(arc.Capacity >= 0):
			return fmt.Errorf("%s has capacity %g, which must be 0 or more", n.DescribeArc(a), arc.Capacity)
		case !(arc.Lower >= 0 && finite(arc.Lower)):
			return fmt.Errorf("%s has the least load %g: it must be finite, and 0 or more", n.DescribeArc(a), arc.Lower)
		case arc.TwoWay && arc.Lower > 0:
			return fmt.Errorf("%s is two-way and has the least load %g: flow could meet it by going back and forth", n.DescribeArc(a), arc.Lower)
		case arc.TwoWay && arc.Cost < 0:
			return fmt.Errorf("%s is two-way and has cost %g: flow would gain by going back and forth", n.DescribeArc(a), arc.Cost)
		}
	}
	if err := n.validateNodes(); err != nil {
		return err
	}
	seen := make([]int32, len(n.Arcs))
	for g, group := range n.Groups {
		if !(group.Capacity >= 0) {
			return fmt.Errorf("group %s has capacity %g, which must be 0 or more", n.GroupName(g), group.Capacity)
		}
		for _, a := range group.Arcs {
			if a < 0 || int(a) >= len(n.Arcs) || seen[a] == int32(g+1) {
				return fmt.Errorf("group %s has an unknown or repeated arc", n.GroupName(g))
			}
			seen[a] = int32(g + 1)
		}
	}
	if err := n.validateRoads(); err != nil {
		return err
	}
	for i := range n.Classes {
		if err := n.validateClass(&n.Classes[i]); err != nil {
			return fmt.Errorf("class %s: %w", n.ClassName(int32(i+1)), err)
		}
	}
	if k := n.FirstCommodity(runner, func(c *Commodity) bool { return n.validateCommodity(c) != nil }); k >= 0 {
		return fmt.Errorf("commodity %s: %w", n.CommodityName(k), n.validateCommodity(&n.Commodities[k]))
	}
	return nil
}

func (n *Network) hasNode(v int32) bool { return v >= 0 && int(v) < n.Nodes }

func (n *Network) validateNodes() error {
	for v, capacity := range n.NodeCapacities {
		if !(capacity >= 0) {
			return fmt.Errorf("node %s has capacity %g, which must be 0 or more", n.NodeName(v), capacity)
		}
	}
	for v, limit := range n.Outflows {
		if !(limit >= 0) {
			return fmt.Errorf("node %s has the outflow %g, which must be 0 or more", n.NodeName(v), limit)
		}
	}
	for v, at := range n.Places {
		if !(finite(at.X) && finite(at.Y) || math.IsNaN(at.X) && math.IsNaN(at.Y)) {
			return fmt.Errorf("node %s is at %g, %g: it needs two finite coordinates, or none", n.NodeName(v), at.X, at.Y)
		}
	}
	return nil
}

func (n *Network) validateCommodity(c *Commodity) error {
	if c.Class < 0 || int(c.Class) > len(n.Classes) {
		return errors.New("its class is unknown")
	}
	for _, s := range c.Supplies {
		if !n.hasNode(s.Node) {
			return errors.New("a supply is at an unknown node")
		}
		if !finite(s.Amount) && !(s.Optional && s.Amount > 0) {
			return fmt.Errorf("the supply at node %s is %g, which is not finite", n.NodeName(int(s.Node)), s.Amount)
		}
		if !(s.Penalty >= 0 && finite(s.Penalty)) {
			return fmt.Errorf("the penalty at node %s is %g: it must be finite, and 0 or more", n.NodeName(int(s.Node)), s.Penalty)
		}
	}
	last := int32(-1)
	for _, t := range c.Terms {
		switch {
		case t.Arc <= last || int(t.Arc) >= len(n.Arcs):
			return errors.New("a cost or bound is for an unknown or repeated arc")
		case !finite(t.Cost):
			return fmt.Errorf("the cost on %s is %g, which is not finite", n.DescribeArc(int(t.Arc)), t.Cost)
		case !finite(t.Lower) || !(t.Lower <= t.Upper):
			return fmt.Errorf("the bounds on %s are %g and %g: the lower must be finite and not above the upper", n.DescribeArc(int(t.Arc)), t.Lower, t.Upper)
		case n.Arcs[t.Arc].TwoWay && (t.Lower != 0 || t.Cost < 0):
			return fmt.Errorf("%s is two-way, so it can have no lower bound and no negative cost", n.DescribeArc(int(t.Arc)))
		case t.Lower > 0 && n.Barred(c, n.Arcs[t.Arc].From):
			return fmt.Errorf("%s has a lower bound but leaves a node that may not be crossed", n.DescribeArc(int(t.Arc)))
		case t.Lower > 0 && n.Class(c.Class).Bars(t.Arc):
			return fmt.Errorf("%s has a lower bound but is barred to class %s", n.DescribeArc(int(t.Arc)), n.ClassName(c.Class))
		}
		last = t.Arc
	}
	return nil
}

func (lp *LP) validate(runner sparse.Runner) error {
	if !finite(lp.Offset) {
		return errors.New("the objective's constant is not finite")
	}
	if j := chunk.First(runner, len(lp.ColNames), func(j int) bool {
		return !finite(lp.Cost[j]) || !(lp.Lower[j] < Infinite && lp.Upper[j] > -Infinite)
	}); j >= 0 {
		return fmt.Errorf("column %s has an infinite cost, or an infinite bound on the wrong side, or one that is not a number", lp.ColNames[j])
	}
	if i := chunk.First(runner, len(lp.RowNames), func(i int) bool { return !(lp.RowLower[i] < Infinite && lp.RowUpper[i] > -Infinite) }); i >= 0 {
		return fmt.Errorf("row %s has an infinite bound on the wrong side, or one that is not a number", lp.RowNames[i])
	}
	return nil
}
