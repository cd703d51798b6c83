package mcnf

import (
	"iter"
	"slices"
)

// Size counts the parts of a problem. A network has no rows or columns, and a
// linear program has nothing else.
type Size struct {
	Nodes       int `json:"nodes"`
	Arcs        int `json:"arcs"`
	Groups      int `json:"groups"`
	Commodities int `json:"commodities"`
	Rows        int `json:"rows"`
	Columns     int `json:"columns"`
	Nonzeros    int `json:"nonzeros"`
}

// Size returns the problem's size.
func (p *Problem) Size() Size {
	if lp := p.view().LP; lp != nil {
		return Size{Rows: lp.A.Rows, Columns: lp.A.Cols, Nonzeros: len(lp.A.Index)}
	}
	n := p.viewNetwork()
	return Size{Nodes: n.Nodes, Arcs: len(n.Arcs), Groups: len(n.Groups), Commodities: len(n.Commodities)}
}

// NodeName returns a node's name. Like the other methods that look at a part, it
// panics if there is no such part.
func (p *Problem) NodeName(v Node) string { return p.viewNetwork().NodeName(int(v)) }

// ArcName returns an arc's name.
func (p *Problem) ArcName(a Arc) string { return p.viewNetwork().ArcName(int(a)) }

// CommodityName returns a commodity's name.
func (p *Problem) CommodityName(k Commodity) string { return p.viewNetwork().CommodityName(int(k)) }

// Ends returns an arc's nodes.
func (p *Problem) Ends(a Arc) (from, to Node) {
	arc := p.viewNetwork().Arcs[a]
	return Node(arc.From), Node(arc.To)
}

// Cost returns an arc's cost for the commodities that have none of their own. Its weighted toll
// and length are in it, and its delay is not.
func (p *Problem) Cost(a Arc) float64 { return p.viewNetwork().Arcs[a].Cost }

// Capacity returns an arc's capacity, which is +Inf if it has none.
func (p *Problem) Capacity(a Arc) float64 { return p.viewNetwork().Arcs[a].Capacity }

// GroupArcs returns the arcs that share a group's capacity.
func (p *Problem) GroupArcs(g Group) []Arc { return converted[Arc](p.viewNetwork().Groups[g].Arcs) }

// Supplies yields a commodity's supplies, and its demands as negative amounts. Those
// that are optional count in full, so a node may come more than once.
func (p *Problem) Supplies(k Commodity) iter.Seq2[Node, float64] {
	return func(yield func(Node, float64) bool) {
		for _, s := range p.viewNetwork().Commodities[k].Supplies {
			if !yield(Node(s.Node), s.Amount) {
				return
			}
		}
	}
}

// GroupName returns a group's name.
func (p *Problem) GroupName(g Group) string { return p.viewNetwork().GroupName(int(g)) }

// GroupCapacity returns a group's capacity, which is +Inf if it has none.
func (p *Problem) GroupCapacity(g Group) float64 { return p.viewNetwork().Groups[g].Capacity }

// CommodityCost returns a commodity's own cost on an arc, if it has one.
func (p *Problem) CommodityCost(k Commodity, a Arc) (cost float64, own bool) {
	t := p.viewCommodity(k).On(int32(a))
	return t.Cost, t.OwnCost
}

// Bounds returns a commodity's own bounds on an arc. The upper is +Inf if there is none.
func (p *Problem) Bounds(k Commodity, a Arc) (lower, upper float64) {
	t := p.viewCommodity(k).On(int32(a))
	return t.Lower, t.Upper
}

// TransitForbidden reports whether a commodity may leave a node only if it has a supply there.
func (p *Problem) TransitForbidden(v Node) bool {
	_, found := slices.BinarySearch(p.viewNetwork().Centroids, int32(v))
	return found
}
