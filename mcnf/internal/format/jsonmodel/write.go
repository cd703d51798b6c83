package jsonmodel

import (
	"io"
	"math"

	"github.com/braid/braid/mcnf/internal/format/document"
	"github.com/braid/braid/mcnf/internal/format/naming"
	"github.com/braid/braid/mcnf/internal/model"
)

// Write writes a problem as a JSON model, of the earliest version that can hold it.
func Write(w io.Writer, p *model.Problem) error {
	m := jsonModel{Kind: modelDocument, Name: p.Name}
	if m.Version = 1; p.LP != nil {
		m.setProgram(p.LP)
	} else {
		m.setNetwork(p.Network)
	}
	return document.Write(w, m)
}

func (m *jsonModel) setProgram(lp *model.LP) {
	m.Maximize, m.Offset, m.Columns = lp.Maximize, lp.Offset, []jsonColumn{}
	for i, name := range lp.RowNames {
		m.Rows = append(m.Rows, jsonRow{name, optional(lp.RowLower[i]), optional(lp.RowUpper[i])})
	}
	for j, name := range lp.ColNames {
		rows, values := lp.A.Col(j)
		m.Columns = append(m.Columns, jsonColumn{jsonRow{name, optional(lp.Lower[j]), optional(lp.Upper[j])}, &lp.Cost[j], pickNames(lp.RowNames, rows), values})
	}
}

func pickNames(names []string, index []int32) []string {
	picked := make([]string, len(index))
	for i, j := range index {
		picked[i] = names[j]
	}
	return picked
}

func (m *jsonModel) setNetwork(n *model.Network) {
	names := naming.Of(n)
	m.Nodes, m.Centroids = names.Nodes, pickNames(names.Nodes, n.Centroids)
	m.setDetails(n)
	for a, arc := range n.Arcs {
		m.Arcs = append(m.Arcs, jsonArc{names.Arcs[a], names.Nodes[arc.From], names.Nodes[arc.To], &arc.Cost, optional(arc.Capacity), arc.TwoWay})
		if arc.TwoWay {
			m.Version = 2
		}
	}
	for g, group := range n.Groups {
		m.Groups = append(m.Groups, jsonGroup{names.Groups[g], optional(group.Capacity), pickNames(names.Arcs, group.Arcs)})
	}
	for k, c := range n.Commodities {
		out := jsonCommodity{Name: names.Commodities[k], Restricted: c.Restricted}
		for _, s := range c.Supplies {
			out.Supplies = append(out.Supplies, supplyOf(names.Nodes[s.Node], s))
			if s.Optional {
				m.Version = 2
			}
		}
		for _, t := range c.Terms {
			term := jsonTerm{Arc: names.Arcs[t.Arc], Lower: t.Lower, Upper: optional(t.Upper)}
			if t.OwnCost {
				term.Cost = &t.Cost
			}
			out.Arcs = append(out.Arcs, term)
		}
		m.Commodities = append(m.Commodities, out)
	}
}

func (m *jsonModel) setDetails(n *model.Network) {
	for v, name := range m.Nodes {
		node := jsonNode{Node: name}
		if n.NodeCapacities != nil {
			node.Capacity = optional(n.NodeCapacities[v])
		}
		switch {
		case n.Places == nil || math.IsNaN(n.Places[v].X):
		case n.Geographic:
			node.Lon, node.Lat = &n.Places[v].X, &n.Places[v].Y
		default:
			node.X, node.Y = &n.Places[v].X, &n.Places[v].Y
		}
		if node != (jsonNode{Node: name}) {
			m.Details, m.Version = append(m.Details, node), 2
		}
	}
}

func supplyOf(node string, s model.Supply) jsonSupply {
	const unlimited = 1e30
	switch {
	case s.MayGoUnserved():
		return jsonSupply{Node: node, Amount: new(s.Amount), Penalty: new(s.Penalty)}
	case s.Optional:
		return jsonSupply{Node: node, Available: new(min(s.Amount, unlimited))}
	}
	return jsonSupply{Node: node, Amount: new(s.Amount)}
}

// optional returns nil for an infinite bound, which JSON cannot hold.
func optional(v float64) *float64 {
	if math.IsInf(v, 0) {
		return nil
	}
	return &v
}
