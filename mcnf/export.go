package mcnf

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/internal/atomicfile"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths/decompose"
)

// ErrNoFlows reports a request for the flows of an infeasible problem, or of a solve that
// stopped before it had a point.
var ErrNoFlows = errors.New("the problem is infeasible, so there are no flows to write; a .json file holds the certificate")

// errNothingToWrite is ErrNoFlows in other words.
type errNothingToWrite string

func (e errNothingToWrite) Error() string      { return string(e) }
func (errNothingToWrite) Is(target error) bool { return target == ErrNoFlows }

// lacksFlows returns an error if there are no flows or values to write.
func (s *Solution) lacksFlows() error {
	if s.Status == Infeasible {
		return ErrNoFlows
	} else if s.lacksPoint() {
		return errNothingToWrite("the solve stopped before it had a point, so there are no flows to write")
	}
	return nil
}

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

// rounded rounds an amount to 12 significant digits. Those beyond are the rounding
// errors of sums, and leaving them out stays well within any tolerance that can be met.
func rounded(v float64) float64 {
	const digits = 12
	if v == math.Trunc(v) { // infinities too
		return v
	}
	places := digits - 1 - int(math.Floor(math.Log10(math.Abs(v))))
	if places >= 0 && places <= 22 { // the power of ten is exact, so the quotient is the nearest to the decimal
		return math.Round(v*math.Pow10(places)) / math.Pow10(places)
	}
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return v
}

// A resultTable is a CSV table of results. Short of an optimum, a first column gives
// the status on every row, so that the table cannot pass for one.
type resultTable struct {
	table.Writer
	label []string
}

func (s *Solution) table(w io.Writer, header ...string) resultTable {
	label := make([]string, 0, len(header)+1) // with room for row to append to
	if s.Status != Optimal {
		header = append([]string{"status"}, header...)
		label = append(label, string(s.Status))
	}
	return resultTable{table.NewWriter(w, header...), label}
}

func (t resultTable) row(names []string, numbers ...float64) {
	for i, v := range numbers {
		numbers[i] = rounded(v)
	}
	t.Row(append(t.label, names...), numbers...)
}

// namesOf returns the names of some parts, so that a writer makes each only once.
func namesOf(count int, name func(int) string) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = name(i)
	}
	return names
}

// WriteCSV writes each nonzero flow, or each column of a linear program. On a
// two-way arc, from and to are the way that the flow goes.
func (s *Solution) WriteCSV(w io.Writer) error {
	if err := s.lacksFlows(); err != nil {
		return err
	}
	if lp := s.answer.Problem.LP; lp != nil {
		t := s.table(w, "name", "value")
		for j, name := range lp.ColNames {
			t.row([]string{name}, s.answer.Point.Values[j])
		}
		return t.Close()
	}
	n := s.answer.Problem.Network
	t := s.table(w, "commodity", "arc", "from", "to", "flow")
	nodes, arcs := namesOf(n.Nodes, n.NodeName), namesOf(len(n.Arcs), n.ArcName)
	for k, flow := range s.allFlows(everyFlow) {
		name := n.CommodityName(k)
		for i, a := range flow.Arcs {
			from, to, amount := n.Arcs[a].Along(flow.Amounts[i])
			t.row([]string{name, arcs[a], nodes[from], nodes[to]}, amount)
		}
	}
	return t.Close()
}

// networkWithFlows returns the network of a solution that has flows.
func (s *Solution) networkWithFlows() (*model.Network, error) {
	if s.answer.Problem.Network == nil {
		return nil, errProgram
	}
	return s.answer.Problem.Network, s.lacksFlows()
}

// WritePaths writes each commodity's routes and their amounts as CSV. A route that
// ends where it starts is a cycle. Route flows are not unique, even where the loads are: these
// are one way to split the loads among the routes.
func (s *Solution) WritePaths(w io.Writer) error { return s.writePaths(w, everyFlow) }

// WritePathsThrough is WritePaths for the routes that take any of some arcs, in either direction:
// a select-link analysis.
func (s *Solution) WritePathsThrough(w io.Writer, arcs ...Arc) error {
	n, err := s.networkWithFlows()
	if err != nil {
		return err
	}
	chosen := make([]bool, len(n.Arcs))
	for _, a := range arcs {
		chosen[a] = true
	}
	return s.writePaths(w, func(used []int32) bool { return slices.ContainsFunc(used, func(a int32) bool { return chosen[a] }) })
}

func (s *Solution) writePaths(w io.Writer, wanted arcTest) error {
	n, err := s.networkWithFlows()
	if err != nil {
		return err
	}
	t := s.table(w, "commodity", "from", "to", "nodes", "arcs", "amount")
	nodes, arcs := namesOf(n.Nodes, n.NodeName), namesOf(len(n.Arcs), n.ArcName)
	var line []byte
	chain := func(names []string, parts []int32) string {
		line = append(line[:0], names[parts[0]]...)
		for _, part := range parts[1:] {
			line = append(append(line, " > "...), names[part]...)
		}
		return string(line)
	}
	splitter := decompose.NewSplitter(n)
	for k, flow := range s.allFlows(wanted) {
		for i, a := range flow.Arcs {
			if flow.Amounts[i] < 0 && !n.Arcs[a].TwoWay {
				return fmt.Errorf("commodity %q has a negative flow, which is no route", n.CommodityName(k))
			}
		}
		for _, r := range splitter.Routes(flow) {
			if wanted(r.Arcs) {
				t.row([]string{n.CommodityName(k), nodes[r.Nodes[0]], nodes[r.Nodes[len(r.Arcs)]], chain(nodes, r.Nodes), chain(arcs, r.Arcs)}, r.Amount)
			}
		}
	}
	return t.Close()
}

// WriteLoads writes as CSV each arc's flow over all commodities, its capacity, the
// share of that which is used, and its price. With no capacity, those two are empty. The
// price is negative where a least load binds. The flow is the one of Loads.
//
// Under Equilibrium and SystemOptimum two more columns follow: the arc's time, as in Times, and
// its load over the nominal capacity, which is empty if it has no delay.
func (s *Solution) WriteLoads(w io.Writer) error {
	n, err := s.networkWithFlows()
	if err != nil {
		return err
	}
	header := []string{"arc", "from", "to", "flow", "capacity", "share", "price"}
	if s.Goal.HasDelays() {
		header = append(header, "time", "load_over_nominal")
	}
	t := s.table(w, header...)
	test, point := s.bindingTest(n), s.answer.Point
	for a, load := range s.Loads() {
		arc, share, price := &n.Arcs[a], math.Inf(1), point.ArcPrices[a]
		if s.answer.Version > 1 && !test.capacity(load, arc.Capacity, price) {
			price = 0
		}
		if subsidy := model.PriceAt(point.LowerPrices, a); test.leastLoad(load, arc.Lower, subsidy) {
			price -= subsidy
		}
		if arc.Capacity > 0 && !math.IsInf(arc.Capacity, 1) {
			share = load / arc.Capacity
		}
		numbers := []float64{load, arc.Capacity, share, price}
		if s.Goal.HasDelays() {
			road, use := n.RoadOf(a), math.Inf(1)
			if road.Delay.Kind != model.NoDelay {
				use = load / road.Delay.Nominal
			}
			numbers = append(numbers, timeAt(road, load), use)
		}
		t.row([]string{n.ArcName(a), n.NodeName(int(arc.From)), n.NodeName(int(arc.To))}, numbers...)
	}
	return t.Close()
}

// WriteShortfalls writes as CSV, for each commodity and node that has either, the
// demand that goes unserved and the available supply that stays unused.
func (s *Solution) WriteShortfalls(w io.Writer) error {
	n, err := s.networkWithFlows()
	if err != nil {
		return err
	}
	t := s.table(w, "commodity", "node", "unserved", "unused")
	for k := range n.Commodities {
		for v, amount := range s.Unserved(Commodity(k)) {
			t.row([]string{n.CommodityName(k), n.NodeName(int(v))}, amount, 0)
		}
		for v, amount := range s.Unused(Commodity(k)) {
			t.row([]string{n.CommodityName(k), n.NodeName(int(v))}, 0, amount)
		}
	}
	return t.Close()
}
