package mcnf

import (
	"io"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/skim"
	"github.com/braid/braid/sparse"
)

// WriteSkims writes as CSV the least cost from each zone of the solved problem to each, which is
// "inf" where there is no route. The zones are the nodes that allow no transit, and those at which
// a commodity starts or ends. If there are classes, each has its own rows.
//
// The cost is what one unit would pay at the final loads: its class's costs, the delays if the
// objective counts them, and the prices of full capacities. It is no marginal cost, even under
// SystemOptimum, and a commodity's own costs and bounds play no part.
func (s *Solution) WriteSkims(w io.Writer, problem *Problem) error {
	m, err := s.modelOf(problem)
	if err != nil {
		return err
	} else if _, err := s.networkWithFlows(); err != nil {
		return err
	} else if s.Status == Unbounded {
		return errNothingToWrite("the problem is unbounded, so there are no least costs to write")
	}
	n, loads, runner := m.Network, s.Loads(), sparse.NewRunner(s.Threads)
	header := []string{"from", "to", "cost"}
	if len(n.Classes) > 0 {
		header = slices.Insert(header, 0, "class")
	}
	t := s.table(w, header...)
	if err := t.Close(); err != nil {
		return err
	}
	zones := skim.Zones(n)
	names := namesOf(len(zones), func(i int) string { return cells(n.NodeName(int(zones[i]))) })
	for _, class := range skimmedClasses(n) {
		label := cells(t.label...)
		if len(n.Classes) > 0 {
			label += cells(n.ClassName(class))
		}
		graph, err := skim.NewGraph(n, class, s.Goal.principle(), loads, s.pricesAsCosts())
		if err != nil {
			return err
		} else if err := graph.Write(w, zones, skimRows(label, names), runner); err != nil {
			return err
		}
	}
	return nil
}

// skimmedClasses returns the numbers of the classes, after 0 unless every commodity has a class.
func skimmedClasses(n *model.Network) (classes []int32) {
	if len(n.Classes) == 0 || slices.ContainsFunc(n.Commodities, func(c model.Commodity) bool { return c.Class == 0 }) {
		classes = append(classes, 0)
	}
	for i := range n.Classes {
		classes = append(classes, int32(i+1))
	}
	return classes
}

// pricesAsCosts returns the prices that are in the costs' units. Under Congestion and MaxFlow
// those are the ones that prove the flows cheapest, which an unfinished solve may lack.
func (s *Solution) pricesAsCosts() *model.Point {
	switch {
	case s.Goal.goal() == "":
		return s.answer.Point
	case s.answer.Cheapest != nil:
		return s.answer.Cheapest
	}
	return new(model.Point)
}

// skimRows returns the format of rows that start with a label and two of the zones' names.
func skimRows(label string, names []string) skim.Format {
	return func(rows []byte, origin int, costs []float64) []byte {
		start := label + names[origin]
		for i, cost := range costs {
			rows = append(rows, start...)
			rows = append(rows, names[i]...)
			if math.IsInf(cost, 1) {
				rows = append(rows, "inf"...)
			} else {
				rows = text.AppendNumber(rows, rounded(cost))
			}
			rows = append(rows, '\n')
		}
		return rows
	}
}

// cells returns some names as CSV, each with a comma after it.
func cells(names ...string) string {
	var line strings.Builder
	_ = table.NewWriter(&line, append(slices.Clip(names), "")...).Close() // a Builder takes every write
	return strings.TrimSuffix(line.String(), "\n")
}
