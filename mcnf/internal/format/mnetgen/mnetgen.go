// Package mnetgen reads the four files of the Mnetgen format.
package mnetgen

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/braid/braid/internal/chunk"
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
		found := path
		if !strings.EqualFold(own, extension) {
			found = append(r.Spellings(stem, extension), stem+extension)[0] // the last is for the error
		}
		paths = append(paths, found)
	}
	return paths
}

// Leads reports whether a file is the one by which a batch lists its problem: the first of the
// four that exists.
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
	s.Finish("the four counts")
	if !r.Affords(s, int64(arcs)*(input.ArcBytes+sharingBytes)) {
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
		step.read(s)
		if s.Err != nil {
			return s.Err
		}
	}
	return nil
}

// damagedRecord reports whether the first line is a record with a fault in its first word,
// rather than a title. Skipping it would go unnoticed, since no header counts the records.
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

// countRecords counts a file's records of width words, and reserves recordBytes for each.
// After an error there are none.
func (m *parser) countRecords(s *text.Scanner, width int, recordBytes int64) (words text.Words, count int) {
	s.Last = s.At
	if s.WordsAhead() == width+1 {
		s.Fail("a record has %d columns, so this is the Jones-Lustig format, which is not supported", width+1)
	}
	words = s.Words(m.Runner)
	count = words.Begun(0, width)
	if !m.Affords(s, int64(count)*recordBytes) {
		return words, 0
	}
	return words, count
}

// An arcRecord is a line of the .arc file, without its commodity.
type arcRecord struct {
	offset                 int
	arc, from, to, pointer int32
	cost, upper            float64
}

func (m *parser) readArcs(s *text.Scanner) {
	const recordBytes = 44
	words, count := m.countRecords(s, arcWords, recordBytes)
	records, owners := make([]arcRecord, count), make([]int32, count)
	words.Records(0, arcWords, count, func(s *text.Scanner, i int) {
		r := &records[i]
		r.arc, r.from, r.to = s.Index("the arc number", len(m.Arcs)), s.Index("the tail node", m.Nodes), s.Index("the head node", m.Nodes)
		owners[i], r.cost, r.upper = m.commodity(s), s.Number("the cost", text.Cost), s.Number("the capacity", text.Limit)
		r.pointer = int32(s.Integer("the mutual capacity's pointer", 0, m.mutual))
		r.offset = s.Last
	})
	term := func(i int) model.Term {
		return model.Term{Arc: records[i].arc, OwnCost: true, Cost: records[i].cost, Upper: records[i].upper}
	}
	if s.Err != nil || !deal(m, s, owners, term, func(c *model.Commodity) *[]model.Term { return &c.Terms }) || !m.placeArcs(s, records) {
		return
	}
	if a := slices.Index(m.pointer, -1); a >= 0 {
		m.Warn("%s has no record for arc %d of the %d that the .nod file counts, so nothing can use it: is the file cut short?", s.Name, a+1, len(m.Arcs))
	}
	m.sortTerms(s)
}

// placeArcs takes each arc from its first record, and reports whether the others agree.
func (m *parser) placeArcs(s *text.Scanner, records []arcRecord) bool {
	ahead := make([]atomic.Int64, len(m.Arcs)) // for each arc, len(records) less the index of its first record; 0 if it has none
	chunk.Each(m.Runner, len(records), func(from, to int) {
		for i := from; i < to; i++ {
			most, left := &ahead[records[i].arc], int64(len(records)-i)
			for old := most.Load(); old < left && !most.CompareAndSwap(old, left); {
				old = most.Load()
			}
		}
	})
	for a := range m.Arcs {
		if left := int(ahead[a].Load()); left > 0 {
			r := &records[len(records)-left]
			m.Arcs[a], m.pointer[a] = model.Arc{From: r.from, To: r.to, Capacity: math.Inf(1)}, r.pointer
		}
	}
	odd := chunk.First(m.Runner, len(records), func(i int) bool {
		r := &records[i]
		return m.Arcs[r.arc].From != r.from || m.Arcs[r.arc].To != r.to || m.pointer[r.arc] != r.pointer
	})
	if odd >= 0 {
		s.Last = records[odd].offset
		s.Fail("arc %d had other nodes or another pointer in an earlier record", records[odd].arc+1)
	}
	return odd < 0
}

func (m *parser) sortTerms(s *text.Scanner) {
	k := m.FirstCommodity(m.Runner, func(c *model.Commodity) bool {
		slices.SortFunc(c.Terms, input.ByArc)
		return repeatedArc(c.Terms) >= 0
	})
	if k >= 0 {
		s.Fail("by the end of the file, arc %d has two records for commodity %d", repeatedArc(m.Commodities[k].Terms)+1, k+1)
	}
}

// repeatedArc returns the first arc that has two of some sorted terms, or -1.
func repeatedArc(terms []model.Term) int32 {
	for i := 1; i < len(terms); i++ {
		if terms[i].Arc == terms[i-1].Arc {
			return terms[i].Arc
		}
	}
	return -1
}

func (m *parser) readSupplies(s *text.Scanner) {
	words, count := m.countRecords(s, supplyWords, input.SupplyBytes+4)
	supplies, owners := make([]model.Supply, count), make([]int32, count)
	words.Records(0, supplyWords, count, func(s *text.Scanner, i int) {
		supplies[i] = model.Supply{Node: s.Index("the node", m.Nodes)}
		owners[i], supplies[i].Amount = m.commodity(s), s.Number("the supply", text.AnyFinite)
	})
	supply := func(i int) model.Supply { return supplies[i] }
	if s.Err == nil && deal(m, s, owners, supply, func(c *model.Commodity) *[]model.Supply { return &c.Supplies }) {
		m.AddUpSupplies(s.Name)
	}
}

// readMutual reads the mutual capacities. One that several arcs share becomes a group, and any
// other is its arc's own capacity.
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
		seen[pointer] = true
		if len(sharers[pointer]) == 1 {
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
