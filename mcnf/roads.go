package mcnf

import (
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// A DelayFunction names a volume-delay function: how an arc's time grows with its load.
type DelayFunction string

// The functions, each with the time that it gives. The free time t is the cost that AddArc or
// SetCost gave the arc, and x is the load over the nominal capacity.
const (
	BPR       DelayFunction = "bpr"       // t·(1 + Alpha·x^Beta)
	Conical   DelayFunction = "conical"   // t·(2 + √(Alpha²(1−x)² + Beta²) − Alpha·(1−x) − Beta)
	Akcelik   DelayFunction = "akcelik"   // t + Alpha·(x−1 + √((x−1)² + Beta·x))
	Kleinrock DelayFunction = "kleinrock" // t + Alpha/(Nominal − load)
)

// A Delay makes an arc's time depend on its load, under the objectives Equilibrium and
// SystemOptimum. The arc's capacity stays a hard limit beside it. The zero value is no delay.
type Delay struct {
	Function             DelayFunction
	Nominal, Alpha, Beta float64
}

// NewDelay returns a delay with the customary Alpha and Beta: 0.15 and 4 for BPR, 4 and 7/6 for
// Conical, 0.25 and 0.8 for Akcelik, and 1 and 0 for Kleinrock.
func NewDelay(function DelayFunction, nominal float64) Delay {
	kind, _ := model.ParseDelayKind(string(function)) // SetDelay reports an unknown one
	d := customaryDelay(kind, nominal)
	return Delay{function, nominal, d.Alpha, d.Beta}
}

func customaryDelay(kind model.DelayKind, nominal float64) model.Delay {
	return model.NewDelay(kind, nominal, math.NaN(), math.NaN())
}

// changeRoad changes an arc's road, and its cost to match.
func (p *Problem) changeRoad(a Arc, change func(*model.Road)) {
	if n := p.network(arcList | roadList); p.has("Arc", int(a), len(n.Arcs)) {
		road := n.Road(int(a))
		change(road)
		n.Arcs[a].Cost = n.Weights.Cost(road)
	}
}

// SetDelay gives an arc a delay, or with the zero Delay takes it away.
func (p *Problem) SetDelay(a Arc, d Delay) {
	kind, err := model.ParseDelayKind(string(d.Function))
	if err != nil {
		p.fail(err)
	}
	var delay model.Delay
	if kind != model.NoDelay {
		delay = model.Delay{Kind: kind, Nominal: d.Nominal, Alpha: d.Alpha, Beta: d.Beta}
	}
	p.changeRoad(a, func(r *model.Road) { r.Delay = delay })
	p.latentDelays = false
}

// Delay returns an arc's delay.
func (p *Problem) Delay(a Arc) Delay {
	d := p.viewNetwork().RoadOf(int(a)).Delay
	return Delay{DelayFunction(d.Kind.String()), d.Nominal, d.Alpha, d.Beta}
}

// FreeTime returns the cost that AddArc or SetCost gave an arc, without its toll, length and delay.
func (p *Problem) FreeTime(a Arc) float64 { return p.viewNetwork().RoadOf(int(a)).Time }

// SetLength gives an arc a length, which adds to its cost by the distance weight.
func (p *Problem) SetLength(a Arc, length float64) {
	p.changeRoad(a, func(r *model.Road) { r.Length = length })
}

// Length returns an arc's length.
func (p *Problem) Length(a Arc) float64 { return p.viewNetwork().RoadOf(int(a)).Length }

// SetToll gives an arc a toll, which adds to its cost by the toll weight.
func (p *Problem) SetToll(a Arc, toll float64) {
	p.changeRoad(a, func(r *model.Road) { r.Toll = toll })
}

// Toll returns an arc's toll.
func (p *Problem) Toll(a Arc) float64 { return p.viewNetwork().RoadOf(int(a)).Toll }

// SetTollWeight says what a unit of toll costs, for the classes that have no weight of their own.
// At first it is 0, or what the file gave.
func (p *Problem) SetTollWeight(weight float64) {
	n := p.network(arcList)
	n.SetWeights(model.Weights{Toll: weight, Distance: n.Weights.Distance})
	p.chosenWeights.Toll = weight
}

// TollWeight returns what a unit of toll costs.
func (p *Problem) TollWeight() float64 { return p.viewNetwork().Weights.Toll }

// SetDistanceWeight says what a unit of length costs. At first it is 0, or what the file gave.
func (p *Problem) SetDistanceWeight(weight float64) {
	n := p.network(arcList)
	n.SetWeights(model.Weights{Toll: n.Weights.Toll, Distance: weight})
	p.chosenWeights.Distance = weight
}

// DistanceWeight returns what a unit of length costs.
func (p *Problem) DistanceWeight() float64 { return p.viewNetwork().Weights.Distance }

// HasNominalCapacities reports whether some capacity is as a TNTP or GMNS file gives it: a limit
// under the linear objectives, and only its delay's nominal capacity under the others.
func (p *Problem) HasNominalCapacities() bool { return hasNominalCapacities(p.model.Network) }

// LiftNominalCapacities makes those capacities no limit under any objective. WriteFile then keeps
// the delays. Without this call, or one that sets a delay, it writes the network that LeastCost sees.
func (p *Problem) LiftNominalCapacities() {
	if p.HasNominalCapacities() {
		liftNominalCapacities(p.network(arcList | roadList))
	}
	p.latentDelays = false
}

func liftNominalCapacities(n *model.Network) {
	for a := range n.Roads {
		if r := &n.Roads[a]; r.Soft {
			n.Arcs[a].Capacity, r.Soft = math.Inf(1), false
		}
	}
}

func hasNominalCapacities(n *model.Network) bool {
	return n != nil && slices.ContainsFunc(n.Roads, func(r model.Road) bool { return r.Soft })
}

// AssumeDelays turns each capacity into the nominal one of a delay, with the Alpha and Beta of
// NewDelay. It is then no longer a limit. An arc with no capacity gets no delay, and one with
// a capacity of 0 stays closed. An arc that has a delay keeps it, unless that came with a TNTP
// or GMNS file's capacity.
//
// Kleinrock also sets the weights to 0, and every cost but those of the arcs that keep their
// delay. SystemOptimum then minimises Σ load/(capacity − load).
func (p *Problem) AssumeDelays(function DelayFunction) {
	kind, err := model.ParseDelayKind(string(function))
	if err != nil || kind == model.NoDelay {
		p.fail(fmt.Errorf("unknown delay %q: use bpr, conical, akcelik or kleinrock", string(function)))
		return
	}
	n := p.network(arcList | roadList)
	keeps := make([]bool, len(n.Arcs))
	for a := range n.Arcs {
		arc, road := &n.Arcs[a], n.Road(a)
		keeps[a] = road.Delay.Kind != model.NoDelay && !road.Soft
		if keeps[a] {
			continue
		}
		road.Delay, road.Soft = model.Delay{}, false
		if arc.Capacity > 0 && !math.IsInf(arc.Capacity, 1) {
			road.Delay, arc.Capacity = customaryDelay(kind, arc.Capacity), math.Inf(1)
		}
	}
	if kind == model.Kleinrock {
		p.clearCosts(keeps)
	}
	if a := slices.Index(keeps, true); a >= 0 {
		p.warn("the delay %s is only for the arcs that have none: %s and any others that have one stay as they are", function, n.DescribeArc(a))
	}
	p.latentDelays = false
}

// clearCosts sets every weight to 0, and every cost but those of some arcs.
func (p *Problem) clearCosts(except []bool) {
	n := p.network(arcList | roadList | classList | commodityList)
	zero := func(arc int32, cost *float64) {
		if !except[arc] {
			*cost = 0
		}
	}
	for a := range n.Roads {
		zero(int32(a), &n.Roads[a].Time)
	}
	n.SetWeights(model.Weights{})
	for i := range n.Classes {
		class := &n.Classes[i]
		class.OwnTollWeight, class.TollWeight = false, 0
		for j, own := range class.Arcs {
			zero(own.Arc, &class.Arcs[j].Cost)
		}
	}
	for k := range n.Commodities {
		c := p.commodity(Commodity(k), termList)
		for j, term := range c.Terms {
			zero(term.Arc, &c.Terms[j].Cost)
		}
	}
}
