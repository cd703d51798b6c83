package mcnf

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/braid/braid/mcnf/internal/format"
	"github.com/braid/braid/mcnf/internal/model"
)

var solutionDocument = format.Document{Format: "braid-solution", Version: 1}

// solutionJSON is a stored solution: of a linear program if it has a pattern.
// Numbers that refer to nodes, arcs and potentials count from 0.
type solutionJSON struct {
	format.Document
	Problem string `json:"problem"`
	verdict

	Nodes       []string        `json:"nodes,omitempty"`
	Arcs        []arcJSON       `json:"arcs,omitempty"`
	Groups      []groupJSON     `json:"groups,omitempty"`
	Commodities []commodityJSON `json:"commodities,omitempty"`
	Potentials  [][]float64     `json:"potentials,omitempty"`

	Pattern string       `json:"pattern,omitempty"`
	Columns []columnJSON `json:"columns,omitempty"`
	Rows    []rowJSON    `json:"rows,omitempty"`
}

type arcJSON struct {
	Name  string  `json:"name"`
	From  int32   `json:"from"`
	To    int32   `json:"to"`
	Price float64 `json:"price"`
}

type groupJSON struct {
	Name  string  `json:"name"`
	Price float64 `json:"price"`
}

type commodityJSON struct {
	Name       string `json:"name"`
	Potentials int32  `json:"potentials"`
	flowJSON
	Ray *flowJSON `json:"ray,omitempty"`
}

type flowJSON struct {
	Arcs    []int32   `json:"arcs,omitempty"`
	Amounts []float64 `json:"flows,omitempty"`
}

type columnJSON struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	Ray   float64 `json:"ray,omitempty"`
}

type rowJSON struct {
	Name string  `json:"name"`
	Dual float64 `json:"dual"`
}

// WriteJSON writes the whole solution, versioned, for ReadSolution. It leaves out
// the Stats, so the same solution is always the same bytes.
func (s *Solution) WriteJSON(w io.Writer) error {
	j := solutionJSON{Document: solutionDocument, Problem: s.shape.Name, verdict: s.verdict(), Potentials: s.point.Potentials}
	if lp := s.shape.LP; lp != nil {
		j.Pattern = s.digest()
		for c, name := range lp.ColNames {
			if j.Columns = append(j.Columns, columnJSON{Name: name, Value: s.point.Values[c]}); s.ray != nil {
				j.Columns[c].Ray = s.ray.Values[c]
			}
		}
		for i, name := range lp.RowNames {
			j.Rows = append(j.Rows, rowJSON{name, s.point.Duals[i]})
		}
		return format.WriteDocument(w, j)
	}
	n := s.shape.Network
	for v := range n.Nodes {
		j.Nodes = append(j.Nodes, n.NodeName(v))
	}
	for a, arc := range n.Arcs {
		j.Arcs = append(j.Arcs, arcJSON{n.ArcName(a), arc.From, arc.To, s.point.ArcPrices[a]})
	}
	for g := range n.Groups {
		j.Groups = append(j.Groups, groupJSON{n.GroupName(g), s.point.GroupPrices[g]})
	}
	for k := range n.Commodities {
		c := commodityJSON{Name: n.CommodityName(k), Potentials: s.point.PotentialOf[k], flowJSON: flowJSON(s.point.Flows[k])}
		if s.ray != nil {
			c.Ray = (*flowJSON)(&s.ray.Flows[k])
		}
		j.Commodities = append(j.Commodities, c)
	}
	return format.WriteDocument(w, j)
}

// ReadSolution reads a file that WriteJSON wrote, plain or compressed.
func ReadSolution(path string) (*Solution, error) {
	var j solutionJSON
	if err := format.ReadDocument(path, solutionDocument, ReadOptions{Threads: 1}.internal(), &j); err != nil {
		return nil, exported(err)
	}
	s := &Solution{Summary: j.summary(Stats{}), shape: model.Problem{Name: j.Problem}, pattern: j.Pattern, point: new(model.Point), ray: new(model.Point)}
	var err error
	if !slices.Contains([]Status{Optimal, Infeasible, Unbounded, Limit, Interrupted, Stalled}, s.Status) {
		err = fmt.Errorf("%q is not a status", s.Status)
	} else if j.Pattern != "" {
		s.setProgram(&j)
	} else {
		err = s.setNetwork(&j)
	}
	if err != nil {
		return nil, &FileError{File: path, Err: err}
	}
	if s.Status != Unbounded {
		s.ray = nil
	}
	return s, nil
}

func (s *Solution) setProgram(j *solutionJSON) {
	lp := new(model.LP)
	for _, c := range j.Columns {
		lp.ColNames, s.point.Values, s.ray.Values = append(lp.ColNames, c.Name), append(s.point.Values, c.Value), append(s.ray.Values, c.Ray)
	}
	for _, r := range j.Rows {
		lp.RowNames, s.point.Duals = append(lp.RowNames, r.Name), append(s.point.Duals, r.Dual)
	}
	s.shape.LP = lp
}

func (s *Solution) setNetwork(j *solutionJSON) error {
	n, p := &model.Network{Nodes: len(j.Nodes), NodeNames: j.Nodes}, s.point
	s.shape.Network, p.Potentials = n, j.Potentials
	if slices.ContainsFunc(j.Potentials, func(y []float64) bool { return len(y) != n.Nodes }) {
		return errors.New("a list of potentials does not have one for each node")
	}
	for _, a := range j.Arcs {
		n.Arcs, p.ArcPrices = append(n.Arcs, model.Arc{Name: a.Name, From: a.From, To: a.To}), append(p.ArcPrices, a.Price)
	}
	for _, g := range j.Groups {
		n.Groups, p.GroupPrices = append(n.Groups, model.Group{Name: g.Name}), append(p.GroupPrices, g.Price)
	}
	for _, c := range j.Commodities {
		if c.Ray == nil {
			c.Ray = new(flowJSON)
		}
		if !c.valid(len(n.Arcs)) || !c.Ray.valid(len(n.Arcs)) || c.Potentials < 0 || int(c.Potentials) >= len(j.Potentials) {
			return fmt.Errorf("commodity %q needs ascending arcs, a flow for each, and the number of a list of potentials", c.Name)
		}
		n.Commodities, p.PotentialOf = append(n.Commodities, model.Commodity{Name: c.Name}), append(p.PotentialOf, c.Potentials)
		p.Flows, s.ray.Flows = append(p.Flows, model.Flow(c.flowJSON)), append(s.ray.Flows, model.Flow(*c.Ray))
	}
	return s.shape.Validate()
}

func (f flowJSON) valid(arcs int) bool {
	last := int32(-1)
	for _, a := range f.Arcs {
		if a <= last {
			return false
		}
		last = a
	}
	return int(last) < arcs && len(f.Arcs) == len(f.Amounts)
}
