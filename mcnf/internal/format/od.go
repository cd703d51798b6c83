package format

import "github.com/braid/braid/mcnf/internal/model"

func readOD(r *reader, src *source) error {
	s, n := newScanner(src), r.newNetwork()
	s.skipTitle()
	n.Nodes = s.count("nodes")
	arcs, demands := s.count("arcs"), s.count("demands")
	for len(n.Arcs) < arcs && s.err == nil {
		n.Arcs = append(n.Arcs, model.Arc{From: s.index("an arc's tail node", n.Nodes), To: s.index("an arc's head node", n.Nodes),
			Cost: s.number("an arc's cost", anyFinite), Capacity: s.number("an arc's capacity", capacity)})
	}
	for len(n.Commodities) < demands && s.err == nil {
		n.Commodities = append(n.Commodities, model.Demand("", s.index("a demand's origin node", n.Nodes),
			s.index("a demand's destination node", n.Nodes), s.number("a demand's amount", nonNegative)))
	}
	s.finish("the last demand that the header counts")
	return s.err
}
