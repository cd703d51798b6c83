// Package dimacs reads minimum-cost flow problems in the DIMACS format.
package dimacs

import (
	"math"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// Read reads a problem of one commodity.
func Read(r *input.Reader, src *text.Source) error {
	s, n := text.NewScanner(src), r.NewNetwork()
	var c model.Commodity
	arcs := -1
	s.Lines(func() {
		switch kind := strings.ToLower(string(s.Word(""))); {
		case kind[0] == 'c':
			return
		case kind == "p" && arcs < 0:
			if problem := string(s.Word("the kind of problem")); !strings.EqualFold(problem, "min") {
				s.Fail("the problem is %s: only min, a minimum-cost flow, is supported", text.Quote(problem))
			}
			n.Nodes, arcs = s.Count("nodes"), s.Count("arcs")
		case arcs < 0:
			s.Fail("%s comes before the line \"p min nodes arcs\"", text.Quote(kind))
		case !r.Affords(s, input.Growth*(input.ArcBytes+input.TermBytes/2)):
		case kind == "n":
			c.Supplies = append(c.Supplies, model.Supply{Node: s.Index("the node", n.Nodes), Amount: s.Number("the supply", text.AnyFinite)})
		case kind == "a" && len(n.Arcs) == arcs:
			s.Fail("there are more arcs than the %d that the p line counts", arcs)
		case kind == "a":
			from, to := s.Index("the tail node", n.Nodes), s.Index("the head node", n.Nodes)
			lower, upper := s.Number("the lower bound", text.AnyFinite), s.Number("the upper bound", text.AnyBound)
			if upper < 0 && lower <= upper {
				s.Fail("the bounds are %g and %g, but a negative upper bound means none: reverse the arc, or write inf", lower, upper)
			} else if upper < 0 {
				upper = math.Inf(1)
			}
			if lower != 0 {
				c.Terms = append(c.Terms, model.Term{Arc: int32(len(n.Arcs)), Lower: lower, Upper: math.Inf(1)})
			}
			n.Arcs = append(n.Arcs, model.Arc{From: from, To: to, Cost: s.Number("the cost", text.Cost), Capacity: upper})
		default:
			s.Fail("a line starts with %s: after the p line only c, n and a may", text.Quote(kind))
		}
		s.Finish("the line's last field")
	})
	if arcs < 0 {
		s.Fail("there is no line \"p min nodes arcs\"")
	} else if len(n.Arcs) < arcs {
		s.Fail("the file ends after %d of its %d arcs", len(n.Arcs), arcs)
	}
	n.Commodities = []model.Commodity{c}
	r.AddUpSupplies(src.Name)
	return s.Err
}
