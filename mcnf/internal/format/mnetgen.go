package format

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// recordBytes is the memory that one commodity's share of a record takes.
const recordBytes = 32

// mnetgen reads the four files of one problem.
type mnetgen struct {
	*model.Network
	pointer []int32 // each arc's mutual capacity, from 1; 0 for none and -1 for an arc not seen
	mutual  int
	budget  int64 // records that "all commodities" may still expand to
}

func readMnetgen(r *reader, src *source) error {
	var parts [4]*source
	for i, path := range mnetgenFiles(src.name) {
		var err error
		if parts[i], err = r.companion(src, path); err != nil {
			return err
		}
	}
	return r.parseMnetgen(parts[0], parts[1], parts[2], parts[3])
}

func mnetgenFiles(path string) (paths []string) {
	stem, _ := splitExtension(path)
	for _, extension := range []string{".nod", ".arc", ".sup", ".mut"} {
		paths = append(paths, locate(stem+extension))
	}
	return paths
}

func (r *reader) parseMnetgen(nod, arc, sup, mut *source) error {
	if !newScanner(sup).more() {
		r.warn("%s is empty, so nothing has to be sent", sup.name)
	}
	m, s := mnetgen{Network: r.newNetwork(), budget: r.limit() / recordBytes}, newScanner(nod)
	s.skipTitle()
	m.Commodities = s.restricted(s.count("commodities"), len(arc.text)+len(sup.text))
	m.Nodes = s.count("nodes")
	arcs := s.count("arcs")
	if arcs > len(arc.text) {
		s.fail("the header claims %d arcs, more than %s can hold", arcs, arc.name)
	}
	m.mutual = s.integer("the number of mutual capacities", 0, model.MaxCount)
	if s.finish("the four counts"); s.err != nil {
		return s.err
	}
	m.Arcs, m.pointer = make([]model.Arc, arcs), slices.Repeat([]int32{-1}, arcs)
	for _, step := range []struct {
		src  *source
		read func(*scanner)
	}{{arc, m.readArcs}, {sup, m.readSupplies}, {mut, m.readMutual}} {
		s := newScanner(step.src)
		s.skipTitle()
		if step.read(s); s.err != nil {
			return s.err
		}
	}
	return nil
}

// commodities reads a commodity's number, where -1 stands for all.
func (m *mnetgen) commodities(s *scanner) []model.Commodity {
	switch k := s.integer("the commodity", -1, model.MaxCount); {
	case s.err != nil:
	case k == -1:
		if m.budget -= int64(len(m.Commodities)); m.budget >= 0 {
			return m.Commodities
		}
		s.fail("the records for all commodities expand beyond the memory allowed")
	case k == 0 || k > len(m.Commodities):
		s.fail("this is commodity %d, but the .nod file declares %d commodities", k, len(m.Commodities))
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

func rejectJonesLustig(s *scanner, columns int) {
	if s.last = s.at; s.wordsAhead() == columns {
		s.fail("a record has %d columns, so this is the Jones-Lustig format, which is not supported", columns)
	}
}

func (m *mnetgen) readArcs(s *scanner) {
	rejectJonesLustig(s, 8)
	for s.more() {
		a := s.index("the arc number", len(m.Arcs))
		arc := model.Arc{From: s.index("the tail node", m.Nodes), To: s.index("the head node", m.Nodes), Capacity: math.Inf(1)}
		users := m.commodities(s)
		term := model.Term{Arc: a, OwnCost: true, Cost: s.number("the cost", anyFinite), Upper: unlimitedIfNegative(s.number("the capacity", anyBound))}
		pointer := int32(s.integer("the mutual capacity's pointer", 0, m.mutual))
		if s.err != nil {
			return
		}
		if m.pointer[a] >= 0 && (m.Arcs[a] != arc || m.pointer[a] != pointer) {
			s.fail("arc %d had other nodes or another pointer in an earlier record", a+1)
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
				s.fail("by the end of the file, arc %d has two records for commodity %d", terms[i].Arc+1, k+1)
			}
		}
	}
}

func (m *mnetgen) readSupplies(s *scanner) {
	rejectJonesLustig(s, 4)
	for s.more() {
		node, users := s.index("the node", m.Nodes), m.commodities(s)
		supply := model.Supply{Node: node, Amount: s.number("the supply", anyFinite)}
		for k := range users {
			users[k].Supplies = append(users[k].Supplies, supply)
		}
	}
}

// readMutual makes a capacity that one arc has to itself that arc's own.
func (m *mnetgen) readMutual(s *scanner) {
	sharers := map[int32][]int32{}
	for a, pointer := range m.pointer {
		if pointer > 0 {
			sharers[pointer] = append(sharers[pointer], int32(a))
		}
	}
	seen := map[int32]bool{}
	for s.more() {
		pointer := s.index("the pointer", m.mutual) + 1
		name := string(s.text[s.last:s.at])
		limit := unlimitedIfNegative(s.number("the mutual capacity", anyBound))
		if seen[pointer] {
			s.fail("pointer %d has a second capacity", pointer)
		}
		if seen[pointer] = true; len(sharers[pointer]) == 1 {
			m.Arcs[sharers[pointer][0]].Capacity = limit
		} else if len(sharers[pointer]) > 1 {
			m.Groups = append(m.Groups, model.Group{Name: name, Capacity: limit, Arcs: sharers[pointer]})
		}
	}
	for a, pointer := range m.pointer {
		if pointer > 0 && !seen[pointer] {
			s.fail("the file ends with no capacity for pointer %d, which arc %d uses", pointer, a+1)
		}
	}
}
