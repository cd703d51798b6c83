package mcnf

import (
	"iter"

	"github.com/braid/braid/mcnf/internal/model"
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
	if lp := p.model.LP; lp != nil {
		return Size{Rows: lp.A.Rows, Columns: lp.A.Cols, Nonzeros: len(lp.A.Index)}
	}
	n := p.view().Network
	return Size{Nodes: n.Nodes, Arcs: len(n.Arcs), Groups: len(n.Groups), Commodities: len(n.Commodities)}
}

// NodeName returns a node's name. Like the other methods that look at a part, it
// panics if there is no such part.
func (p *Problem) NodeName(v Node) string { return p.view().Network.NodeName(int(v)) }

// ArcName returns an arc's name.
func (p *Problem) ArcName(a Arc) string { return p.view().Network.ArcName(int(a)) }

// CommodityName returns a commodity's name.
func (p *Problem) CommodityName(k Commodity) string { return p.view().Network.CommodityName(int(k)) }

// Ends returns an arc's nodes.
func (p *Problem) Ends(a Arc) (from, to Node) {
	arc := p.view().Network.Arcs[a]
	return Node(arc.From), Node(arc.To)
}

// Cost returns an arc's cost for the commodities that have none of their own. Its weighted toll
// and length are in it, and its delay is not.
func (p *Problem) Cost(a Arc) float64 { return p.view().Network.Arcs[a].Cost }

// Capacity returns an arc's capacity, which is +Inf if it has none.
func (p *Problem) Capacity(a Arc) float64 { return p.view().Network.Arcs[a].Capacity }

// GroupArcs returns the arcs that share a group's capacity.
func (p *Problem) GroupArcs(g Group) []Arc { return converted[Arc](p.view().Network.Groups[g].Arcs) }

// Supplies yields a commodity's supplies, and its demands as negative amounts. Those
// that are optional count in full, so a node may come more than once.
func (p *Problem) Supplies(k Commodity) iter.Seq2[Node, float64] {
	return func(yield func(Node, float64) bool) {
		for _, s := range p.view().Network.Commodities[k].Supplies {
			if !yield(Node(s.Node), s.Amount) {
				return
			}
		}
	}
}

// ColumnNames returns the names of a linear program's columns. The caller must not change them.
func (p *Problem) ColumnNames() []string { return p.program().ColNames }

// RowNames returns the names of a linear program's rows. The caller must not change them.
func (p *Problem) RowNames() []string { return p.program().RowNames }

func (p *Problem) program() *model.LP {
	if p.model.LP == nil {
		return new(model.LP)
	}
	return p.model.LP
}
