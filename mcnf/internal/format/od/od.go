// Package od reads the origin-destination format of the planar, grid and transit sets.
package od

import (
	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// Read reads the counts, the arcs and the demands.
func Read(r *input.Reader, src *text.Source) error {
	const arcWords, demandWords = 4, 3
	s, n := text.NewScanner(src), r.NewNetwork()
	s.SkipTitle()
	n.Nodes = s.Count("nodes")
	arcs, demands := s.Count("arcs"), s.Count("demands")
	words := s.Words(r.Runner)
	arcsBegun, demandsBegun := min(arcs, words.Begun(0, arcWords)), min(demands, words.Begun(arcs*arcWords, demandWords))
	if !r.Affords(s, int64(arcsBegun)*input.ArcBytes+int64(demandsBegun)*input.DemandBytes) {
		return s.Err
	}
	n.Arcs = make([]model.Arc, arcsBegun)
	words.Records(0, arcWords, arcsBegun, func(s *text.Scanner, a int) {
		arc := &n.Arcs[a]
		arc.From, arc.To = s.Index("an arc's tail node", n.Nodes), s.Index("an arc's head node", n.Nodes)
		arc.Cost, arc.Capacity = s.Number("an arc's cost", text.Cost), s.Number("an arc's capacity", text.Limit)
	})
	if arcsBegun < arcs {
		s.Fail("the file ends after %d of its %d arcs", arcsBegun, arcs)
	}
	if s.Err != nil {
		return s.Err
	}
	all := input.NewDemands(demandsBegun)
	words.Records(arcs*arcWords, demandWords, demandsBegun, func(s *text.Scanner, k int) {
		all.Set(k, s.Index("a demand's origin node", n.Nodes), s.Index("a demand's destination node", n.Nodes), s.Number("a demand's amount", text.NonNegative))
	})
	n.Commodities = all.Commodities
	if demandsBegun < demands {
		s.Fail("the file ends after %d of its %d demands", demandsBegun, demands)
	}
	s.Finish("the last demand that the header counts")
	return s.Err
}
