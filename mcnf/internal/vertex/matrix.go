package vertex

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/form"
	"github.com/braid/braid/mcnf/internal/vertex/lu"
)

// matrix is the linking rows' part of the basis. Its variables are the basic ones
// outside the forest, and the column of each is what its cycle does to the rows.
// Slacks cost the factors nothing, so in effect it is square on the binding rows.
type matrix struct {
	basic   []int32      // the variable at each position
	cycles  [][]crossing // and its cycle
	byBlock [][]int32    // the positions of each block's arcs
	factors lu.Factors

	candidates lu.Vectors
	rows       tally
	path       []crossing
	weights    []lu.Entry
}

func newMatrix(f *form.Form) matrix {
	m := len(f.RHS)
	return matrix{cycles: make([][]crossing, m), byBlock: make([][]int32, len(f.Blocks)+1), rows: tally{slot: make([]int32, m)}}
}

// bindingLinks reports, for link l at l+1, whether it is in a row that has no slack
// among the loose variables.
func (s *simplex) bindingLinks(loose []variable) []bool {
	slack, binding := make([]bool, len(s.form.RHS)), make([]bool, s.form.Links.Cols+1)
	for j := range loose {
		if rows, _ := s.entries(loose[j].link); len(rows) == 1 && loose[j].between() {
			slack[rows[0]] = true
		}
	}
	for link := range int32(s.form.Links.Cols) {
		rows, _ := s.entries(link)
		binding[link+1] = slices.ContainsFunc(rows, func(i int32) bool { return !slack[i] })
	}
	return binding
}

// effect returns what a unit round a cycle adds to the linking rows. It is valid
// until the next call.
func (s *simplex) effect(cycle []crossing) []lu.Entry {
	for _, c := range cycle {
		rows, values := s.entries(s.vars[c.variable()].link)
		for p, i := range rows {
			s.rows.add(i, c.sign()*values[p])
		}
		s.work += 2 + 4*len(rows)
	}
	entries, _ := s.rows.take(rounding)
	return entries
}

// factor makes a new matrix from some of the candidates, and artificial variables
// where those fall short.
func (s *simplex) factor(candidates []int32) {
	s.candidates.Reset(len(candidates))
	for _, j := range candidates {
		if p := s.vars[j].place; p >= 0 {
			s.candidates.Append(s.effect(s.cycles[p]))
		} else {
			s.path = s.cycle(s.path[:0], j)
			s.candidates.Append(s.effect(s.path))
		}
	}
	chosen := s.factors.Factor(len(s.form.RHS), &s.candidates, func() bool { return s.err() != nil })
	if chosen == nil {
		return
	}
	cycles, lone := make([][]crossing, len(chosen)), make([]crossing, len(chosen))
	for p, c := range chosen {
		if c < 0 {
			row := s.factors.Row(p)
			chosen[p] = s.add(variable{cost: s.given.Dual[row], tail: s.ground, head: s.ground, link: row,
				block: int32(len(s.form.Blocks)), column: -1, place: outside})
		} else {
			chosen[p] = candidates[c]
		}
		if old := s.vars[chosen[p]].place; old >= 0 {
			cycles[p] = s.cycles[old]
		} else {
			cycles[p] = s.cycle(lone[p:p:p+1], chosen[p])
		}
	}
	for _, j := range s.basic {
		v := &s.vars[j]
		v.place, s.byBlock[v.block] = outside, s.byBlock[v.block][:0]
	}
	s.basic, s.cycles = chosen, cycles
	for p, j := range chosen {
		s.seat(j, int32(p))
	}
}

// refactor factors the present matrix afresh.
func (s *simplex) refactor() { s.factor(s.basic) }

func (s *simplex) seat(j, position int32) {
	v := &s.vars[j]
	if s.basic[position], v.place = j, position; v.tail != v.head {
		s.byBlock[v.block] = append(s.byBlock[v.block], position)
	}
}

func (s *simplex) unseat(j int32) {
	v := &s.vars[j]
	if v.tail != v.head {
		list := s.byBlock[v.block]
		list[slices.Index(list, v.place)] = list[len(list)-1]
		s.byBlock[v.block] = list[:len(list)-1]
	}
	v.place = outside
}

// exchange brings the direction's variable into the basis in place of another, whose
// change along the direction is given.
func (s *simplex) exchange(d *direction, leave int32, change float64) {
	s.pivots++
	position := s.vars[leave].place
	if position >= 0 {
		s.unseat(leave)
	} else if position = s.uproot(leave); position < 0 {
		s.graft(d.variable, leave) // no cycle of the matrix has changed
		return
	} else if at := slices.IndexFunc(d.solution, func(e lu.Entry) bool { return e.Index == position }); at >= 0 {
		d.solution[at].Value = -change
	} else {
		d.solution = append(d.solution, lu.Entry{Index: position, Value: -change})
	}
	s.factors.Replace(position, d.solution)
	s.seat(d.variable, position)
	s.cycles[position] = s.cycle(s.cycles[position][:0], d.variable)
	if s.factors.Stale() {
		s.refactor()
	}
}

// uproot takes an arc out of the forest, and puts in the variable of the matrix with
// the shortest cycle through it. It returns the position that is then free, whose
// coordinate is now the arc's, or -1 if no cycle of the matrix goes through the arc.
func (s *simplex) uproot(arc int32) (position int32) {
	s.weights, position = s.weights[:0], -1
	for _, p := range s.byBlock[s.vars[arc].block] {
		cycle := s.cycles[p]
		if at := slices.IndexFunc(cycle, func(c crossing) bool { return c.variable() == arc }); at >= 0 {
			s.weights = append(s.weights, lu.Entry{Index: p, Value: cycle[at].sign()})
			if position < 0 || len(cycle) < len(s.cycles[position]) {
				position = p
			}
		}
		s.work += 1 + len(cycle)/2
	}
	if position < 0 {
		return -1
	}
	key := s.basic[position]
	s.unseat(key)
	s.graft(key, arc)
	s.factors.Recombine(position, s.weights)
	for _, w := range s.weights {
		if w.Index != position {
			s.cycles[w.Index] = s.cycle(s.cycles[w.Index][:0], s.basic[w.Index])
		}
	}
	return position
}
