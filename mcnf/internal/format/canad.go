package format

import "github.com/braid/braid/mcnf/internal/model"

func readCanad(r *reader, src *source) error {
	s, n := newScanner(src), r.newNetwork()
	s.skipTitle()
	n.Nodes = s.count("nodes")
	arcs := s.count("arcs")
	n.Commodities = s.restricted(s.count("commodities"), len(src.text))
	for len(n.Arcs) < arcs && s.err == nil {
		a := int32(len(n.Arcs))
		from, to := s.index("an arc's tail node", n.Nodes), s.index("an arc's head node", n.Nodes)
		s.number("an arc's fixed cost", anyFinite)
		n.Arcs = append(n.Arcs, model.Arc{From: from, To: to, Capacity: s.number("an arc's capacity", capacity)})
		for h := s.integer("an arc's number of commodities", 0, len(n.Commodities)); h > 0 && s.err == nil; h-- {
			k := s.index("a commodity", len(n.Commodities))
			term := model.Term{Arc: a, OwnCost: true, Cost: s.number("a commodity's cost", anyFinite), Upper: s.number("a commodity's capacity", capacity)}
			if s.err != nil {
				break
			}
			c := &n.Commodities[k]
			if len(c.Terms) > 0 && c.Terms[len(c.Terms)-1].Arc == a {
				s.fail("arc %d lists commodity %d twice", a+1, k+1)
			}
			c.Terms = append(c.Terms, term)
		}
	}
	if len(n.Commodities) > 0 && !s.more() {
		s.fail("the file ends where the supplies should be")
	}
	for s.more() {
		k := s.index("a supply's commodity", len(n.Commodities))
		supply := model.Supply{Node: s.index("a supply's node", n.Nodes), Amount: s.number("a supply", anyFinite)}
		if s.err == nil {
			n.Commodities[k].Supplies = append(n.Commodities[k].Supplies, supply)
		}
	}
	r.warn("%s is a network-design problem: its fixed costs are ignored", src.name)
	return s.err
}

// restricted returns commodities that may use no arc yet. It refuses more than a
// text of the given size could plausibly describe.
func (s *scanner) restricted(count, size int) []model.Commodity {
	const free = 10_000 // since one record may speak for all
	if count > size+free {
		s.fail("the header claims %d commodities, far more than the file describes", count)
		return nil
	}
	commodities := make([]model.Commodity, count)
	for k := range commodities {
		commodities[k].Restricted = true
	}
	return commodities
}
