package format

import (
	"math"
	"strings"

	"github.com/braid/braid/mcnf/internal/model"
)

func readDIMACS(r *reader, src *source) error {
	s, n := newScanner(src), r.newNetwork()
	var c model.Commodity
	arcs := -1
	s.lines(func() {
		switch kind := strings.ToLower(string(s.word(""))); {
		case kind[0] == 'c':
			return
		case kind == "p" && arcs < 0:
			if problem := string(s.word("the kind of problem")); !strings.EqualFold(problem, "min") {
				s.fail("the problem is %s: only min, a minimum-cost flow, is supported", quote(problem))
			}
			n.Nodes, arcs = s.count("nodes"), s.count("arcs")
		case arcs < 0:
			s.fail("%s comes before the line \"p min nodes arcs\"", quote(kind))
		case kind == "n":
			c.Supplies = append(c.Supplies, model.Supply{Node: s.index("the node", n.Nodes), Amount: s.number("the supply", anyFinite)})
		case kind == "a" && len(n.Arcs) == arcs:
			s.fail("there are more arcs than the %d that the p line counts", arcs)
		case kind == "a":
			from, to := s.index("the tail node", n.Nodes), s.index("the head node", n.Nodes)
			lower, upper := s.number("the lower bound", anyFinite), s.number("the upper bound", capacity)
			if lower != 0 {
				c.Terms = append(c.Terms, model.Term{Arc: int32(len(n.Arcs)), Lower: lower, Upper: math.Inf(1)})
			}
			n.Arcs = append(n.Arcs, model.Arc{From: from, To: to, Cost: s.number("the cost", anyFinite), Capacity: upper})
		default:
			s.fail("a line starts with %s: after the p line only c, n and a may", quote(kind))
		}
		s.finish("the line's last field")
	})
	if arcs < 0 {
		s.fail("there is no line \"p min nodes arcs\"")
	} else if len(n.Arcs) < arcs {
		s.fail("the file ends after %d of its %d arcs", len(n.Arcs), arcs)
	}
	c.SortSupplies()
	n.Commodities = []model.Commodity{c}
	return s.err
}
