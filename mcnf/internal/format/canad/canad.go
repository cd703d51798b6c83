// Package canad reads the Canad format of network design.
package canad

import (
	"math"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// Read reads a design problem without its fixed costs.
func Read(r *input.Reader, src *text.Source) error {
	s, n := text.NewScanner(src), r.NewNetwork()
	s.SkipTitle()
	n.Nodes = s.Count("nodes")
	arcs := s.Count("arcs")
	n.Commodities = r.Restricted(s, s.Count("commodities"), len(src.Text))
	for len(n.Arcs) < arcs && r.Affords(s, input.Growth*input.ArcBytes) {
		a := int32(len(n.Arcs))
		from, to := s.Index("an arc's tail node", n.Nodes), s.Index("an arc's head node", n.Nodes)
		closed := math.IsInf(s.Number("an arc's fixed cost", text.Cost), 1)
		n.Arcs = append(n.Arcs, model.Arc{From: from, To: to, Capacity: s.Number("an arc's capacity", text.Limit)})
		for h := s.Integer("an arc's number of commodities", 0, len(n.Commodities)); h > 0 && r.Affords(s, input.Growth*input.TermBytes); h-- {
			k := s.Index("a commodity", len(n.Commodities))
			term := model.Term{Arc: a, OwnCost: true, Cost: s.Number("a commodity's cost", text.Cost), Upper: s.Number("a commodity's capacity", text.Limit)}
			if s.Err != nil {
				break
			}
			if closed {
				term.Cost = math.Inf(1)
			}
			c := &n.Commodities[k]
			if len(c.Terms) > 0 && c.Terms[len(c.Terms)-1].Arc == a {
				s.Fail("arc %d lists commodity %d twice", a+1, k+1)
			}
			c.Terms = append(c.Terms, term)
		}
	}
	if len(n.Commodities) > 0 && !s.More() {
		s.Fail("the file ends where the supplies should be")
	}
	for s.More() && r.Affords(s, input.Growth*input.SupplyBytes) {
		k := s.Index("a supply's commodity", len(n.Commodities))
		supply := model.Supply{Node: s.Index("a supply's node", n.Nodes), Amount: s.Number("a supply", text.AnyFinite)}
		if s.Err == nil {
			n.Commodities[k].Supplies = append(n.Commodities[k].Supplies, supply)
		}
	}
	r.AddUpSupplies(src.Name)
	r.Warn("%s is a network-design problem: its fixed costs are ignored", src.Name)
	return s.Err
}
