package simplex

import (
	"slices"
	"sync/atomic"

	"golang.org/x/sys/cpu"

	"github.com/braid/braid/mcnf/internal/simplex/lu"
	"github.com/braid/braid/mcnf/internal/whole/form"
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
	summers    []summer // by worker
	weights    []lu.Entry
}

// A summer is a worker's room for the effects of cycles.
type summer struct {
	rows    tally
	path    []crossing
	effects []lu.Entry
	_       cpu.CacheLinePad
}

func newMatrix(f *form.Form, workers int) matrix {
	m := len(f.RHS)
	return matrix{cycles: make([][]crossing, m), byBlock: make([][]int32, len(f.Blocks)+1), summers: make([]summer, workers)}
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

// effect returns what a unit round a cycle adds to the linking rows, and the work that
// took. It is valid until the next call with the same summer.
func (s *simplex) effect(u *summer, cycle []crossing) (entries []lu.Entry, work int) {
	if u.rows.slot == nil {
		u.rows.slot = make([]int32, len(s.form.RHS))
	}
	for _, c := range cycle {
		rows, values := s.entries(s.vars[c.variable()].link)
		for p, i := range rows {
			u.rows.add(i, c.sign()*values[p])
		}
		work += 2 + 4*len(rows)
	}
	entries, _ = u.rows.take(rounding)
	return entries, work
}

// eachByBlock calls task for each place in a list of variables, those of different
// blocks side by side, and adds up the work that the calls return.
func (s *simplex) eachByBlock(list []int32, task func(u *summer, at int) (work int)) {
	first, next := make([]int32, len(s.byBlock)), make([]int32, len(list)) // places, plus one
	for at, j := range slices.Backward(list) {
		k := s.vars[j].block
		first[k], next[at] = int32(at+1), first[k]
	}
	var total atomic.Int64
	s.Runner.Run(len(first), func(worker, k int) {
		work := 0
		for at := first[k]; at > 0; at = next[at-1] {
			work += task(&s.summers[worker], int(at-1))
		}
		total.Add(int64(work))
	})
	s.work += int(total.Load())
}

// loadCandidates gives the factors' candidates their columns. Each is in the matrix
// already, or has both ends in one tree.
func (s *simplex) loadCandidates(candidates []int32) {
	for w := range s.summers {
		s.summers[w].effects = s.summers[w].effects[:0]
	}
	columns := make([][]lu.Entry, len(candidates))
	s.eachByBlock(candidates, func(u *summer, at int) (work int) {
		var cycle []crossing
		if p := s.vars[candidates[at]].place; p >= 0 {
			cycle = s.cycles[p]
		} else {
			u.path = s.trace(u.path[:0], candidates[at])
			cycle, work = u.path, traceWork(u.path)
		}
		effect, more := s.effect(u, cycle)
		u.effects = append(u.effects, effect...)
		columns[at] = u.effects[len(u.effects)-len(effect):]
		return work + more
	})
	s.candidates.Set(columns)
}

// factor makes a new matrix from some of the candidates, and artificial variables
// where those fall short.
func (s *simplex) factor(candidates []int32) {
	s.loadCandidates(candidates)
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
	}
	s.eachByBlock(chosen, func(u *summer, p int) int {
		if old := s.vars[chosen[p]].place; old >= 0 {
			cycles[p] = s.cycles[old]
			return 0
		}
		u.path = s.trace(u.path[:0], chosen[p])
		cycles[p] = append(lone[p:p:p+1], u.path...)
		return traceWork(u.path)
	})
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
		if at := findCrossing(cycle, arc); at >= 0 {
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

// findCrossing returns where a variable is on a cycle, or -1. It seldom is, so four are tested at once.
func findCrossing(cycle []crossing, variable int32) int {
	at, key := 0, crossing(variable)<<1
	for ; at+4 <= len(cycle); at += 4 {
		if c := cycle[at : at+4 : at+4]; min(c[0]^key, c[1]^key, c[2]^key, c[3]^key) <= 1 {
			break
		}
	}
	for ; at < len(cycle); at++ {
		if cycle[at].variable() == variable {
			return at
		}
	}
	return -1
}
