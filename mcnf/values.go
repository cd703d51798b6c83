package mcnf

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// writeValues writes a solution as MIPLIB does: the objective, and then lines of a column's
// name and its value.
func (s *Solution) writeValues(w io.Writer) error {
	if err := s.lacksFlows(); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	line := func(name string, v float64) []byte {
		return text.AppendNumber(append(append(out.AvailableBuffer(), name...), ' '), rounded(v))
	}
	out.Write(line("=obj=", s.Objective))
	if s.Status != Optimal { // HiGHS takes no line of comment, but skips the rest of this one if it is short
		fmt.Fprintf(out, " # %s", s.Status)
	}
	out.WriteByte('\n')
	for name, v := range s.columns() {
		out.Write(append(line(name, v), '\n'))
	}
	return out.Flush()
}

// columns yields the names and values of a linear program's columns. For a network they are
// the nonzero ones of the program that Problem.Program gives under the solution's goal.
func (s *Solution) columns() iter.Seq2[string, float64] {
	n := s.answer.Problem.Network
	if n == nil {
		return func(yield func(string, float64) bool) {
			for j, v := range s.answer.Point.Values {
				if !yield(s.answer.Problem.LP.ColNames[j], v) {
					return
				}
			}
		}
	}
	if goal := s.Goal.goal(); goal != "" {
		n = goal.Level(n, 1)
	}
	network := plain.Expand(n, defaultTolerance)
	point := network.Resume(s.splitFor(network))
	point.Level = s.Objective
	return form.ProgramValues(network, point, s.Goal == MaxFlow)
}

// splitFor returns the solution's flows, with each aggregate that a plain network does not
// keep together split into its members.
func (s *Solution) splitFor(network *plain.Network) *model.Point {
	of := make([]int, len(network.Commodities))
	for i, members := range network.Aggregates {
		for _, k := range members {
			of[k] = i
		}
	}
	point := *s.answer.Point
	point.Aggregates = nil
	for _, b := range s.answer.Point.Aggregates {
		if !slices.ContainsFunc(b.Members, func(k int32) bool { return of[k] != of[b.Members[0]] }) {
			point.Aggregates = append(point.Aggregates, b)
			continue
		}
		for _, k := range b.Members {
			point.Aggregates = append(point.Aggregates, model.Aggregate{Members: []int32{k}, Flow: s.flowOf(Commodity(k)), Unserved: b.Shortfalls(k)})
		}
	}
	return &point
}
