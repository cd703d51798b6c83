package mcnf

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/braid/braid/mcnf/internal/format/stored"
	"github.com/braid/braid/mcnf/internal/model"
)

// startFor returns the solution as a start for a problem that has its parts, and perhaps more.
func (s *Solution) startFor(m *model.Problem) (*stored.Answer, error) {
	if s.Status == Infeasible || s.Status == Unbounded {
		return nil, fmt.Errorf("it is a proof that its problem was %s, not a point near an optimum", s.Status)
	}
	grown, err := s.match(m, true)
	if err != nil || !grown {
		return &s.answer, err
	}
	start := s.answer
	start.Point, start.Cheapest = start.Point.Extended(m), start.Cheapest.Extended(m)
	return &start, nil
}

// A roll is one kind of a problem's parts.
type roll struct {
	what     string
	count    int
	list     any // the address of the parts, which is the same only if they are
	describe func(int) string
	identity func(int) identity // is quicker than describe, and the same only if that is
}

type identity struct {
	name     string
	from, to int32
}

func address[T any](list []T) *T {
	if len(list) == 0 {
		return nil
	}
	return &list[0]
}

func rolls(m *model.Problem) []roll {
	if lp := m.LP; lp != nil {
		named := func(what string, names []string) roll {
			return roll{what, len(names), address(names), func(i int) string { return names[i] }, func(i int) identity { return identity{name: names[i]} }}
		}
		return []roll{named("row", lp.RowNames), named("column", lp.ColNames)}
	}
	n := m.Network
	return []roll{
		{"node", n.Nodes, address(n.NodeNames), n.NodeName, func(v int) identity { return identity{name: n.NodeName(v)} }},
		{"arc", len(n.Arcs), address(n.Arcs), n.DescribeArc, func(a int) identity { return identity{n.Arcs[a].Name, n.Arcs[a].From, n.Arcs[a].To} }},
		{"group", len(n.Groups), address(n.Groups), n.GroupName, func(g int) identity { return identity{name: n.Groups[g].Name} }},
		{"commodity", len(n.Commodities), address(n.Commodities), n.CommodityName, func(k int) identity { return identity{name: n.Commodities[k].Name} }},
	}
}

// modelOf returns a problem's model, if the solution is one of it.
func (s *Solution) modelOf(problem *Problem) (*model.Problem, error) {
	m, err := problem.valid()
	if err != nil {
		return nil, err
	}
	return m, s.belongsTo(m)
}

// belongsTo says how the solution's network differs from the problem's, if it does.
func (s *Solution) belongsTo(m *model.Problem) error {
	if _, err := s.match(m, false); err != nil {
		return err
	}
	if m.LP != nil && s.answer.Problem.LP.A != m.LP.A && s.digest() != patternDigest(m.LP) {
		return errors.New("its columns have their entries in other rows")
	}
	return nil
}

// match returns an error unless a problem has the solution's parts in the same places. It
// reports whether more follow, where they may.
func (s *Solution) match(m *model.Problem, mayGrow bool) (grown bool, err error) {
	if s == nil || s.answer.Point == nil {
		return false, errors.New("it is empty")
	}
	solved := &s.answer.Problem
	if (solved.LP == nil) != (m.LP == nil) {
		return false, errors.New("one is a network and the other a linear program")
	}
	wanted := rolls(m)
	for i, own := range rolls(solved) {
		want := wanted[i]
		if own.count > want.count || own.count < want.count && !mayGrow {
			return false, fmt.Errorf("its %s count is %d, and this problem's is %d", want.what, own.count, want.count)
		}
		grown = grown || own.count < want.count
		if own.list == want.list {
			continue
		}
		for j := range own.count {
			if own.identity(j) == want.identity(j) {
				continue
			} else if a, b := own.describe(j), want.describe(j); a != b {
				return false, fmt.Errorf("its %s number %d is %q, and this problem's is %q", want.what, j+1, a, b)
			}
		}
	}
	return grown, nil
}

func (s *Solution) digest() string {
	if s.answer.Problem.LP.A == nil { // it was read from a file
		return s.answer.Pattern
	}
	return patternDigest(s.answer.Problem.LP)
}

func patternDigest(lp *model.LP) string {
	data, _ := binary.Append(nil, binary.LittleEndian, lp.A.Start) // it fails only for types of no fixed size
	data, _ = binary.Append(data, binary.LittleEndian, lp.A.Index)
	return fmt.Sprintf("%x", sha256.Sum256(data))
}
