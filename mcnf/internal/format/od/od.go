// Package od reads the origin-destination format of the planar, grid and transit sets.
package od

import (
	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// Read reads the counts, the arcs and the demands.
func Read(r *input.Reader, src *text.Source) error {
	s, n := text.NewScanner(src), r.NewNetwork()
	s.SkipTitle()
	n.Nodes = s.Count("nodes")
	arcs, demands := s.Count("arcs"), s.Count("demands")
	for len(n.Arcs) < arcs && s.Err == nil {
		n.Arcs = append(n.Arcs, model.Arc{From: s.Index("an arc's tail node", n.Nodes), To: s.Index("an arc's head node", n.Nodes),
			Cost: s.Number("an arc's cost", text.AnyFinite), Capacity: s.Number("an arc's capacity", text.Capacity)})
	}
	for len(n.Commodities) < demands && s.Err == nil {
		n.Commodities = append(n.Commodities, model.Demand("", s.Index("a demand's origin node", n.Nodes),
			s.Index("a demand's destination node", n.Nodes), s.Number("a demand's amount", text.NonNegative)))
	}
	s.Finish("the last demand that the header counts")
	return s.Err
}
