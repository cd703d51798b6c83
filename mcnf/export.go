package mcnf

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/internal/atomicfile"
	"github.com/braid/braid/mcnf/internal/format"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/trace"
)

// ErrNoFlows reports a request for the flows of an infeasible problem.
var ErrNoFlows = errors.New("the problem is infeasible, so there are no flows to write; a .json file holds the certificate")

// WriteFile writes the solution atomically, by the extension of path: .json, .csv or .sol.
func (s *Solution) WriteFile(path string) error {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".json":
		return atomicfile.Write(path, s.WriteJSON)
	case ".csv":
		return atomicfile.Write(path, s.WriteCSV)
	case ".sol":
		return atomicfile.Write(path, s.writeValues)
	}
	return fmt.Errorf("cannot write %s: the name must end in .json, .csv or .sol", path)
}

// table starts a CSV table. Short of an optimum, a first column gives the status
// on every row, so that the table cannot pass for one.
func (s *Solution) table(w io.Writer, header ...string) (row func(names []string, v float64), done func() error) {
	var label []string
	if s.Status != Optimal {
		header, label = append([]string{"status"}, header...), []string{string(s.Status)}
	}
	t := format.NewTableWriter(w, header...)
	return func(names []string, v float64) { t.Row(append(label, names...), v) }, t.Close
}

// WriteCSV writes each nonzero flow, or each column of a linear program.
func (s *Solution) WriteCSV(w io.Writer) error {
	if s.Status == Infeasible {
		return ErrNoFlows
	}
	if lp := s.shape.LP; lp != nil {
		row, done := s.table(w, "name", "value")
		for j, name := range lp.ColNames {
			row([]string{name}, s.point.Values[j])
		}
		return done()
	}
	n := s.shape.Network
	row, done := s.table(w, "commodity", "arc", "from", "to", "flow")
	for k, flow := range s.point.Flows {
		for i, a := range flow.Arcs {
			row([]string{n.CommodityName(k), n.ArcName(int(a)), n.NodeName(int(n.Arcs[a].From)), n.NodeName(int(n.Arcs[a].To))}, flow.Amounts[i])
		}
	}
	return done()
}

// writeValues writes lines of a name and a value. A network's flow of commodity k
// on arc a is called Xk_a.
func (s *Solution) writeValues(w io.Writer) error {
	if s.Status == Infeasible {
		return ErrNoFlows
	}
	out := bufio.NewWriter(w)
	if s.Status != Optimal {
		fmt.Fprintf(out, "# %s: %s\n", s.Status, strings.Join(strings.Fields(s.Message), " "))
	}
	line := func(name string, v float64) {
		out.Write(append(format.AppendNumber(append(append(out.AvailableBuffer(), name...), ' '), v), '\n'))
	}
	for j, v := range s.point.Values {
		line(s.shape.LP.ColNames[j], v)
	}
	for k, flow := range s.point.Flows {
		for i, a := range flow.Arcs {
			line(fmt.Sprintf("X%d_%d", k+1, a+1), flow.Amounts[i])
		}
	}
	return out.Flush()
}

// traceShare is the share of a demand, or of a commodity's largest flow, below which
// what is left is the method's traces rather than a route.
const traceShare = 1e-9

// WritePaths writes each commodity's routes and their amounts as CSV. A route that
// ends where it starts is a cycle.
func (s *Solution) WritePaths(w io.Writer) error {
	n := s.shape.Network
	if n == nil {
		return errProgram
	} else if s.Status == Infeasible {
		return ErrNoFlows
	}
	row, done := s.table(w, "commodity", "from", "to", "nodes", "arcs", "amount")
	var tracer trace.Tracer
	for k, flow := range s.point.Flows {
		if len(flow.Arcs) == 0 {
			continue
		} else if slices.Min(flow.Amounts) < 0 {
			return errors.New("commodity " + strconv.Quote(n.CommodityName(k)) + " has a negative flow, which is no route")
		}
		write := func(route []int32, amount float64) {
			nodes, arcs := []string{n.NodeName(int(n.Arcs[flow.Arcs[route[len(route)-1]]].From))}, []string(nil)
			for _, i := range slices.Backward(route) {
				nodes, arcs = append(nodes, n.NodeName(int(n.Arcs[flow.Arcs[i]].To))), append(arcs, n.ArcName(int(flow.Arcs[i])))
			}
			row([]string{n.CommodityName(k), nodes[0], nodes[len(nodes)-1], strings.Join(nodes, " > "), strings.Join(arcs, " > ")}, amount)
		}
		routes(n, flow, &tracer, write)
	}
	return done()
}

// routes takes one commodity's flow apart. A route lists places in flow, last first.
func routes(n *model.Network, flow model.Flow, tracer *trace.Tracer, visit func(route []int32, amount float64)) {
	local := map[int32]int32{}
	var supply []float64
	node := func(v int32, amount float64) int32 {
		if _, known := local[v]; !known {
			local[v], supply = int32(len(supply)), append(supply, 0)
		}
		supply[local[v]] += amount
		return local[v]
	}
	var tail, head []int32
	for i, a := range flow.Arcs {
		tail, head = append(tail, node(n.Arcs[a].From, flow.Amounts[i])), append(head, node(n.Arcs[a].To, -flow.Amounts[i]))
	}
	largest := slices.Max(flow.Amounts)
	for v, amount := range supply {
		if max(amount, -amount) < 1e-3*traceShare*largest { // rounding error
			supply[v] = 0
		}
	}
	tracer.Reset(tail, head, flow.Amounts, supply)
	tracer.Cycle = func(route []int32, amount float64) {
		if amount > traceShare*largest {
			visit(route, amount)
		}
	}
	for v, balance := range supply {
		for left := -balance; left > 0 && left > -balance*traceShare; {
			route, amount := tracer.Route(int32(v), left)
			if amount == 0 {
				break
			}
			visit(route, amount)
			left -= amount
		}
	}
	tracer.Cycles()
}
