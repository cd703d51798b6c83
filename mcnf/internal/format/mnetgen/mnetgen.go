// Package mnetgen reads the four files of the Mnetgen format.
package mnetgen

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// The lengths of the records in the .arc and .sup files.
const arcWords, supplyWords = 7, 3

// sharingBytes is the memory that finding an arc's mutual capacity takes.
const sharingBytes = 64

// A parser reads the four files of one problem.
type parser struct {
	*input.Reader
	*model.Network
	pointer []int32 // each arc's mutual capacity, from 1; 0 for none and -1 for an arc not seen
	mutual  int
}

// Read reads the problem that a file is part of.
func Read(r *input.Reader, src *text.Source) error {
	var parts [4]*text.Source
	for i, path := range Files(r, src.Name) {
		var err error
		if parts[i], err = r.Companion(src, path); err != nil {
			return err
		}
	}
	return Parse(r, parts[0], parts[1], parts[2], parts[3])
}

// Files returns the four files, in the order in which Parse takes them.
func Files(r *input.Reader, path string) (paths []string) {
	stem, own := input.SplitExtension(path)
	for _, extension := range []string{".nod", ".arc", ".sup", ".mut"} {
		if strings.EqualFold(own, extension) {
			paths = append(paths, path)
		} else {
			paths = append(paths, r.Locate(stem, extension))
		}
	}
	return paths
}

// Leads reports whether a file stands for its problem: the first that there is does.
func Leads(r *input.Reader, path string) bool {
	files := Files(r, path)
	return slices.IndexFunc(files, r.Exists) == slices.Index(files, path)
}

// Parse reads the four files.
func Parse(r *input.Reader, nod, arc, sup, mut *text.Source) error {
	if !text.NewScanner(sup).More() {
		r.Warn("%s is empty, so nothing has to be sent", sup.Name)
	}
	m, s := parser{Reader: r, Network: r.NewNetwork()}, text.NewScanner(nod)
	s.SkipTitle()
	m.Commodities = r.Restricted(s, s.Count("commodities"), len(arc.Text)+len(sup.Text))
	m.Nodes = s.Count("nodes")
	arcs := s.Count("arcs")
	if arcs > len(arc.Text)/2 {
		s.Fail("the header claims %d arcs, more than %s can hold", arcs, arc.Name)
	}
	m.mutual = s.Integer("the number of mutual capacities", 0, model.MaxCount)
	if s.Finish("the four counts"); !r.Affords(s, int64(arcs)*(input.ArcBytes+sharingBytes)) {
		return s.Err
	}
	m.Arcs, m.pointer = make([]model.Arc, arcs), slices.Repeat([]int32{-1}, arcs)
	for _, step := range []struct {
		src  *text.Source
		read func(*text.Scanner)
	}{{arc, m.readArcs}, {sup, m.readSupplies}, {mut, m.readMutual}} {
		s := text.NewScanner(step.src)
		if !damagedRecord(*s) {
			s.SkipTitle()
		}
		if step.read(s); s.Err != nil {
			return s.Err
		}
	}
	return nil
}

// damagedRecord reports whether the first line is a record with a fault in its first
// word, rather than a title. No count would show that it was lost.
func damagedRecord(s text.Scanner) bool {
	words := s.WordsAhead()
	if words != arcWords && words != supplyWords || bytes.ContainsAny(s.Word("")[:1], "#%*/c") {
		return false
	}
	for range words - 1 {
		s.Number("", text.AnyBound)
	}
	return s.Err == nil
}

// everyCommodity in a record stands for all of them.
const everyCommodity = -1

// commodity reads a commodity's number, and counts it from 0.
func (m *parser) commodity(s *text.Scanner) int32 {
	k := s.Integer("the commodity", everyCommodity, model.MaxCount)
	if k == everyCommodity {
		return everyCommodity
	} else if k == 0 || k > len(m.Commodities) {
		s.Fail("this is commodity %d, but the .nod file declares %d commodities", k, len(m.Commodities))
	}
	return int32(k - 1)
}

// users returns the commodities that a record is for.
func (m *parser) users(k int32) []model.Commodity {
	if k == everyCommodity {
		return m.Commodities
	}
	return m.Commodities[k : k+1]
}

// makeRoom gives each commodity an empty list with room for its records, once it
// is known that all of them fit in memory.
func makeRoom[T any](m *parser, s *text.Scanner, owners []int32, size int64, list func(*model.Commodity) *[]T) bool {
	own, common := make([]int, len(m.Commodities)), 0
	for _, k := range owners {
		if k == everyCommodity {
			common++
		} else {
			own[k]++
		}
	}
	total := len(owners) - common + common*len(own)
	if !m.Affords(s, int64(total)*size) {
		return false
	}
	room := make([]T, total)
	for k, count := range own {
		if count += common; count > 0 {
			*list(&m.Commodities[k]), room = room[:0:count], room[count:]
		}
	}
	return true
}

func rejectJonesLustig(s *text.Scanner, columns int) {
	if s.Last = s.At; s.WordsAhead() == columns {
		s.Fail("a record has %d columns, so this is the Jones-Lustig format, which is not supported", columns)
	}
}

// An arcRecord is a line of the .arc file, without its commodity.
type arcRecord struct {
	offset                 int
	arc, from, to, pointer int32
	cost, upper            float64
}

func (m *parser) readArcs(s *text.Scanner) {
	const width, recordBytes = arcWords, 44
	rejectJonesLustig(s, width+1)
	words := s.Words(m.Runner)
	count := words.Begun(0, width)
	if !m.Affords(s, int64(count)*recordBytes) {
		return
	}
	records, owners := make([]arcRecord, count), make([]int32, count)
	words.Records(0, width, count, func(s *text.Scanner, i int) {
		r := &records[i]
		r.arc, r.from, r.to = s.Index("the arc number", len(m.Arcs)), s.Index("the tail node", m.Nodes), s.Index("the head node", m.Nodes)
		owners[i], r.cost, r.upper = m.commodity(s), s.Number("the cost", text.Cost), s.Number("the capacity", text.Limit)
		r.pointer = int32(s.Integer("the mutual capacity's pointer", 0, m.mutual))
		r.offset = s.Last
	})
	if s.Err != nil || !makeRoom(m, s, owners, input.TermBytes, func(c *model.Commodity) *[]model.Term { return &c.Terms }) {
		return
	}
	for i, r := range records {
		arc := &m.Arcs[r.arc]
		if s.Last = r.offset; m.pointer[r.arc] >= 0 && (arc.From != r.from || arc.To != r.to || m.pointer[r.arc] != r.pointer) {
			s.Fail("arc %d had other nodes or another pointer in an earlier record", r.arc+1)
			return
		}
		arc.From, arc.To, arc.Capacity, m.pointer[r.arc] = r.from, r.to, math.Inf(1), r.pointer
		users := m.users(owners[i])
		for k := range users {
			users[k].Terms = append(users[k].Terms, model.Term{Arc: r.arc, OwnCost: true, Cost: r.cost, Upper: r.upper})
		}
	}
	if a := slices.Index(m.pointer, -1); a >= 0 {
		m.Warn("%s has no record for arc %d of the %d that the .nod file counts, so nothing can use it: is the file cut short?", s.Name, a+1, len(m.Arcs))
	}
	m.sortTerms(s)
}

func (m *parser) sortTerms(s *text.Scanner) {
	for k := range m.Commodities {
		terms := m.Commodities[k].Terms
		slices.SortFunc(terms, func(a, b model.Term) int { return cmp.Compare(a.Arc, b.Arc) })
		for i := 1; i < len(terms); i++ {
			if terms[i].Arc == terms[i-1].Arc {
				s.Fail("by the end of the file, arc %d has two records for commodity %d", terms[i].Arc+1, k+1)
				return
			}
		}
	}
}

func (m *parser) readSupplies(s *text.Scanner) {
	const width, recordBytes = supplyWords, input.SupplyBytes + 4
	rejectJonesLustig(s, width+1)
	words := s.Words(m.Runner)
	count := words.Begun(0, width)
	if !m.Affords(s, int64(count)*recordBytes) {
		return
	}
	supplies, owners := make([]model.Supply, count), make([]int32, count)
	words.Records(0, width, count, func(s *text.Scanner, i int) {
		supplies[i].Node, owners[i], supplies[i].Amount = s.Index("the node", m.Nodes), m.commodity(s), s.Number("the supply", text.AnyFinite)
	})
	if s.Err != nil || !makeRoom(m, s, owners, input.SupplyBytes, func(c *model.Commodity) *[]model.Supply { return &c.Supplies }) {
		return
	}
	for i, supply := range supplies {
		users := m.users(owners[i])
		for k := range users {
			users[k].Supplies = append(users[k].Supplies, supply)
		}
	}
	m.AddUpSupplies(s.Name)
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
	for s.More() && m.Affords(s, sharingBytes) {
		pointer := s.Index("the pointer", m.mutual) + 1
		name := string(s.Text[s.Last:s.At])
		limit := s.Number("the mutual capacity", text.Limit)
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
