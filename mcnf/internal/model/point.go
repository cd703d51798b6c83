package model

import (
	"cmp"
	"slices"
)

// Point is a primal and dual point, a ray or a certificate. Only the fields for
// the problem's kind are set.
type Point struct {
	// Aggregates has each commodity once, and ascends by first member.
	Aggregates []Aggregate
	// Flow on an arc pays the arc's price, its groups', that of the node which it enters and
	// the outflow price of the node which it leaves, and it earns the arc's lower price. None is
	// negative. Its reduced cost is its cost with those prices, less the fall in potential along it.
	ArcPrices, GroupPrices []float64
	NodePrices             []float64 // nil if the network has no NodeCapacities
	OutflowPrices          []float64 // nil if it has no Outflows
	LowerPrices            []float64 // by arc; nil if it has no least loads
	Level                  float64   // if the network has a LevelCost

	// The reduced costs are Cost − AᵀDuals.
	Values, Duals []float64
}

// An Aggregate is commodities that are routed together. Several may be if they have one
// source, the same, and the same costs, and no bounds: any flow of
// their sum then splits into flows of each.
type Aggregate struct {
	Members  []int32     // ascending
	Flow     Flow        // their joint flow; in a ray, it is the first member's
	Unserved []Shortfall // ascending

	// Potentials has one for each node, or is nil if they follow from shortest paths.
	// Aggregates may share a list. Supply that stays is worth 0.
	//
	// With nil, a node's potential is the greatest over the anchors of the anchor's
	// potential less the distance from it, under costs, prices and bound duals. No cycle
	// may then be negative, and in a certificate all costs count as 0. A node that no anchor
	// reaches is as low as the lowest that one does, and as minus any penalty; in a
	// certificate it is 1 lower. With negative costs, that holds after reweighting.
	Potentials []float64
	Anchors    []Anchor // if there are none, each source is one, at 0
	BoundDuals Flow     // the prices of the commodity's own upper bounds

	// Spare lists arcs with no flow that column generation had in use. It is only a hint.
	Spare []int32
}

// Anchor is a node where shortest paths start.
type Anchor struct {
	Node      int32
	Potential float64
}

// Shortfall is the part of an optional demand that goes unserved.
type Shortfall struct {
	Commodity int32
	Supply    int32 // the demand's place in the commodity's Supplies
	Amount    float64
	// Served, unless it is 0, is the rest of the demand. It is kept for a demand so large
	// that the rest would be lost in the rounding of Amount.
	Served float64
}

// Compare orders shortfalls by commodity and then by demand.
func (s Shortfall) Compare(t Shortfall) int {
	return cmp.Or(cmp.Compare(s.Commodity, t.Commodity), cmp.Compare(s.Supply, t.Supply))
}

// Shortfall returns how much of one demand of a member goes unserved.
func (b *Aggregate) Shortfall(commodity int32, supply int) float64 {
	return b.shortfall(commodity, supply).Amount
}

// Served returns how much of one demand of a member is served, given all of it.
func (b *Aggregate) Served(commodity int32, supply int, demand float64) float64 {
	short := b.shortfall(commodity, supply)
	return cmp.Or(short.Served, demand-short.Amount)
}

func (b *Aggregate) shortfall(commodity int32, supply int) Shortfall {
	if i, found := slices.BinarySearchFunc(b.Unserved, Shortfall{Commodity: commodity, Supply: int32(supply)}, Shortfall.Compare); found {
		return b.Unserved[i]
	}
	return Shortfall{}
}

// Shortfalls returns what goes unserved of one member.
func (b *Aggregate) Shortfalls(commodity int32) []Shortfall {
	from, _ := slices.BinarySearchFunc(b.Unserved, Shortfall{Commodity: commodity}, Shortfall.Compare)
	to, _ := slices.BinarySearchFunc(b.Unserved, Shortfall{Commodity: commodity + 1}, Shortfall.Compare)
	return b.Unserved[from:to]
}

// Loads returns the flow of all commodities on each arc, both ways, and into each node.
func (p *Point) Loads(n *Network) (arcs, nodes []float64) {
	loads := p.CapacityLoads(n)
	return slices.Clip(loads[:len(n.Arcs)]), slices.Clip(loads[len(n.Arcs)+len(n.Groups):][:n.Nodes])
}

// AggregateOf returns the number of each commodity's aggregate.
func (p *Point) AggregateOf() []int32 {
	count := 0
	for i := range p.Aggregates {
		count += len(p.Aggregates[i].Members)
	}
	of := make([]int32, count)
	for i := range p.Aggregates {
		for _, k := range p.Aggregates[i].Members {
			of[k] = int32(i)
		}
	}
	return of
}

// Flow lists nonzero amounts by ascending arc. On a two-way arc, a negative flow
// goes from To to From.
type Flow struct {
	Arcs    []int32
	Amounts []float64
}

// Add appends an amount, unless it is 0.
func (f *Flow) Add(arc int32, amount float64) {
	if amount != 0 {
		f.Arcs, f.Amounts = append(f.Arcs, arc), append(f.Amounts, amount)
	}
}

// On returns the amount on an arc.
func (f Flow) On(arc int32) float64 {
	if i, found := slices.BinarySearch(f.Arcs, arc); found {
		return f.Amounts[i]
	}
	return 0
}

// Along returns the way that a flow takes on the arc, and its amount that way.
func (a *Arc) Along(flow float64) (tail, head int32, amount float64) {
	if flow < 0 && a.TwoWay {
		return a.To, a.From, -flow
	}
	return a.From, a.To, flow
}
