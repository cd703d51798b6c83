// Package mnetgen reads the four files of the Mnetgen format.
package mnetgen

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// recordBytes is the memory that one commodity's share of a record takes.
const recordBytes = 32

// A parser reads the four files of one problem.
type parser struct {
	*model.Network
	pointer []int32 // each arc's mutual capacity, from 1; 0 for none and -1 for an arc not seen
	mutual  int
	budget  int64 // records that "all commodities" may still expand to
}

// Read reads the problem that a file is part of.
func Read(r *input.Reader, src *text.Source) error {
	var parts [4]*text.Source
	for i, path := range Files(src.Name) {
		var err error
		if parts[i], err = r.Companion(src, path); err != nil {
			return err
		}
	}
	return Parse(r, parts[0], parts[1], parts[2], parts[3])
}

// Files returns the four files, in the order in which Parse takes them.
func Files(path string) (paths []string) {
	stem, _ := input.SplitExtension(path)
	for _, extension := range []string{".nod", ".arc", ".sup", ".mut"} {
		paths = append(paths, input.Locate(stem+extension))
	}
	return paths
}

// Parse reads the four files.
func Parse(r *input.Reader, nod, arc, sup, mut *text.Source) error {
	if !text.NewScanner(sup).More() {
		r.Warn("%s is empty, so nothing has to be sent", sup.Name)
	}
	m, s := parser{Network: r.NewNetwork(), budget: r.Limit() / recordBytes}, text.NewScanner(nod)
	s.SkipTitle()
	m.Commodities = s.Restricted(s.Count("commodities"), len(arc.Text)+len(sup.Text))
	m.Nodes = s.Count("nodes")
	arcs := s.Count("arcs")
	if arcs > len(arc.Text) {
		s.Fail("the header claims %d arcs, more than %s can hold", arcs, arc.Name)
	}
	m.mutual = s.Integer("the number of mutual capacities", 0, model.MaxCount)
	if s.Finish("the four counts"); s.Err != nil {
		return s.Err
	}
	m.Arcs, m.pointer = make([]model.Arc, arcs), slices.Repeat([]int32{-1}, arcs)
	for _, step := range []struct {
		src  *text.Source
		read func(*text.Scanner)
	}{{arc, m.readArcs}, {sup, m.readSupplies}, {mut, m.readMutual}} {
		s := text.NewScanner(step.src)
		s.SkipTitle()
		if step.read(s); s.Err != nil {
			return s.Err
		}
	}
	return nil
}

// commodities reads a commodity's number, where -1 stands for all.
func (m *parser) commodities(s *text.Scanner) []model.Commodity {
	switch k := s.Integer("the commodity", -1, model.MaxCount); {
	case s.Err != nil:
	case k == -1:
		if m.budget -= int64(len(m.Commodities)); m.budget >= 0 {
			return m.Commodities
		}
		s.Fail("the records for all commodities expand beyond the memory allowed")
	case k == 0 || k > len(m.Commodities):
		s.Fail("this is commodity %d, but the .nod file declares %d commodities", k, len(m.Commodities))
	default:
		return m.Commodities[k-1 : k]
	}
	return nil
}

func unlimitedIfNegative(v float64) float64 {
	if v < 0 {
		return math.Inf(1)
	}
	return v
}

func rejectJonesLustig(s *text.Scanner, columns int) {
	if s.Last = s.At; s.WordsAhead() == columns {
		s.Fail("a record has %d columns, so this is the Jones-Lustig format, which is not supported", columns)
	}
}

func (m *parser) readArcs(s *text.Scanner) {
	rejectJonesLustig(s, 8)
	for s.More() {
		a := s.Index("the arc number", len(m.Arcs))
		arc := model.Arc{From: s.Index("the tail node", m.Nodes), To: s.Index("the head node", m.Nodes), Capacity: math.Inf(1)}
		users := m.commodities(s)
		term := model.Term{Arc: a, OwnCost: true, Cost: s.Number("the cost", text.AnyFinite), Upper: unlimitedIfNegative(s.Number("the capacity", text.AnyBound))}
		pointer := int32(s.Integer("the mutual capacity's pointer", 0, m.mutual))
		if s.Err != nil {
			return
		}
		if m.pointer[a] >= 0 && (m.Arcs[a] != arc || m.pointer[a] != pointer) {
			s.Fail("arc %d had other nodes or another pointer in an earlier record", a+1)
		}
		m.Arcs[a], m.pointer[a] = arc, pointer
		for k := range users {
			users[k].Terms = append(users[k].Terms, term)
		}
	}
	for k := range m.Commodities {
		terms := m.Commodities[k].Terms
		slices.SortFunc(terms, func(a, b model.Term) int { return cmp.Compare(a.Arc, b.Arc) })
		for i := 1; i < len(terms); i++ {
			if terms[i].Arc == terms[i-1].Arc {
				s.Fail("by the end of the file, arc %d has two records for commodity %d", terms[i].Arc+1, k+1)
			}
		}
	}
}

func (m *parser) readSupplies(s *text.Scanner) {
	rejectJonesLustig(s, 4)
	for s.More() {
		node, users := s.Index("the node", m.Nodes), m.commodities(s)
		supply := model.Supply{Node: node, Amount: s.Number("the supply", text.AnyFinite)}
		for k := range users {
			users[k].Supplies = append(users[k].Supplies, supply)
		}
	}
}

// readMutual makes a capacity that one arc has to itself that arc's own.
func (m *parser) readMutual(s *text.Scanner) {
	sharers := map[int32][]int32{}
	for a, pointer := range m.pointer {
		if pointer > 0 {
			sharers[pointer] = append(sharers[pointer], int32(a))
		}
	}
	seen := map[int32]bool{}
	for s.More() {
		pointer := s.Index("the pointer", m.mutual) + 1
		name := string(s.Text[s.Last:s.At])
		limit := unlimitedIfNegative(s.Number("the mutual capacity", text.AnyBound))
		if seen[pointer] {
			s.Fail("pointer %d has a second capacity", pointer)
		}
		if seen[pointer] = true; len(sharers[pointer]) == 1 {
			m.Arcs[sharers[pointer][0]].Capacity = limit
		} else if len(sharers[pointer]) > 1 {
			m.Groups = append(m.Groups, model.Group{Name: name, Capacity: limit, Arcs: sharers[pointer]})
		}
	}
	for a, pointer := range m.pointer {
		if pointer > 0 && !seen[pointer] {
			s.Fail("the file ends with no capacity for pointer %d, which arc %d uses", pointer, a+1)
		}
	}
}
