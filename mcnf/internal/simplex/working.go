package simplex

import (
	"slices"
	"sync/atomic"

	"golang.org/x/sys/cpu"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/simplex/lu"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// workingBasis is the linking rows' part of the basis. Its variables are the basic ones
// outside the forest, and the column of each is the effect of its cycle on those rows.
// Slacks cost the factors nothing, so in effect it is square on the binding rows.
type workingBasis struct {
	basic   []int32      // the variable at each position
	cycles  [][]crossing // and its cycle
	byBlock [][]int32    // the positions of each block's arcs
	factors lu.Factors
	weights []lu.Entry // scratch for cyclesThrough
}

// A workspace is where one worker traces cycles and sums their effects.
type workspace struct {
	rows    accumulator
	path    []crossing
	effects []lu.Entry
	_       cpu.CacheLinePad
}

func newWorkingBasis(f *form.Form) workingBasis {
	m := len(f.RHS)
	return workingBasis{cycles: make([][]crossing, m), byBlock: make([][]int32, len(f.Blocks)+1)}
}

// bindingLinks reports, for link l at l+1, whether it has an entry in a binding row, which
// is one with no slack between its bounds.
func (s *simplex) bindingLinks(loose []variable) []bool {
	slack, binding := make([]bool, len(s.form.RHS)), make([]bool, s.form.Links.Cols+1)
	for j := range loose {
		if rows, _ := form.LinkEntries(s.form.Links, loose[j].link); len(rows) == 1 && loose[j].interior() {
			slack[rows[0]] = true
		}
	}
	for link := range int32(s.form.Links.Cols) {
		rows, _ := form.LinkEntries(s.form.Links, link)
		binding[link+1] = slices.ContainsFunc(rows, func(i int32) bool { return !slack[i] })
	}
	return binding
}

// effect returns what a unit round a cycle adds to the linking rows, and the work that
// took. It is valid until the next call with the same workspace.
func (s *simplex) effect(u *workspace, cycle []crossing) (entries []lu.Entry, work int) {
	u.rows.slot = buffer.Resized(u.rows.slot, len(s.form.RHS))
	for _, c := range cycle {
		rows, values := form.LinkEntries(s.form.Links, s.vars[c.variable()].link)
		for p, i := range rows {
			u.rows.add(i, c.sign()*values[p])
		}
		work += 2 + 4*len(rows)
	}
	entries, _ = u.rows.take(s.negligible(Rounding))
	return entries, work
}

// eachByBlock calls task for each place in a list of variables, those of different
// blocks side by side, and adds up the work that the calls return.
func (s *simplex) eachByBlock(list []int32, task func(u *workspace, at int) (work int)) {
	// Each block's places form a linked list. They are stored plus one, so 0 ends it.
	first, next := make([]int32, len(s.byBlock)), make([]int32, len(list))
	for at, j := range slices.Backward(list) {
		k := s.vars[j].block
		first[k], next[at] = int32(at+1), first[k]
	}
	var total atomic.Int64
	s.Runner.Run(len(first), func(worker, k int) {
		work := 0
		for at := first[k]; at > 0; at = next[at-1] {
			work += task(&s.workspaces[worker], int(at-1))
		}
		total.Add(int64(work))
	})
	s.work += int(total.Load())
}

// loadColumns sets the columns that are offered to the factors. Each candidate is in the
// working basis already, or has both ends in one tree.
func (s *simplex) loadColumns(candidates []int32) {
	for w := range s.workspaces {
		s.workspaces[w].effects = s.workspaces[w].effects[:0]
	}
	s.columns = buffer.Resized(s.columns, len(candidates))
	s.eachByBlock(candidates, func(u *workspace, at int) (work int) {
		var cycle []crossing
		if p := s.vars[candidates[at]].place; p >= 0 {
			cycle = s.cycles[p]
		} else {
			u.path = s.trace(u.path[:0], candidates[at])
			cycle, work = u.path, traceWork(u.path)
		}
		effect, more := s.effect(u, cycle)
		u.effects = append(u.effects, effect...)
		s.columns[at] = u.effects[len(u.effects)-len(effect):]
		return work + more
	})
	s.offered.Set(s.columns)
}

// factor chooses a new working basis among the candidates, and completes it with
// artificial variables.
func (s *simplex) factor(candidates []int32) {
	s.loadColumns(candidates)
	chosen := s.factors.Factor(len(s.form.RHS), &s.offered, func() bool { return s.err() != nil })
	if chosen == nil {
		return
	}
	cycles := make([][]crossing, len(chosen))
	lone := make([]crossing, len(chosen)) // room for the cycles of one variable, such as a slack's
	for p, c := range chosen {
		if c < 0 {
			row := s.factors.Row(p)
			chosen[p] = s.add(variable{cost: s.given.Dual[row], tail: s.ground, head: s.ground, link: row,
				block: int32(len(s.form.Blocks)), column: -1, place: nonbasic})
		} else {
			chosen[p] = candidates[c]
		}
	}
	s.eachByBlock(chosen, func(u *workspace, p int) int {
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
		v.place = nonbasic
		s.byBlock[v.block] = s.byBlock[v.block][:0]
	}
	s.basic, s.cycles = chosen, cycles
	for p, j := range chosen {
		s.enterWorking(j, int32(p))
	}
}

func (s *simplex) enterWorking(j, position int32) {
	v := &s.vars[j]
	s.basic[position], v.place = j, position
	if v.tail != v.head {
		s.byBlock[v.block] = append(s.byBlock[v.block], position)
	}
}

func (s *simplex) leaveWorking(j int32) {
	v := &s.vars[j]
	if v.tail != v.head {
		list := s.byBlock[v.block]
		list[slices.Index(list, v.place)] = list[len(list)-1]
		s.byBlock[v.block] = list[:len(list)-1]
	}
	v.place = nonbasic
}

// exchange brings the direction's variable into the basis in place of another, whose
// change along the direction is given.
func (s *simplex) exchange(d *direction, leave int32, change float64) {
	s.pivots++
	position := s.vars[leave].place
	if position >= 0 {
		s.leaveWorking(leave)
	} else {
		position = s.swapKeyArc(leave)
		if position < 0 { // no cycle of the working basis changes
			s.swapTreeArc(d.variable, leave)
			return
		}
		if at := slices.IndexFunc(d.solution, func(e lu.Entry) bool { return e.Index == position }); at >= 0 {
			d.solution[at].Value = -change
		} else {
			d.solution = append(d.solution, lu.Entry{Index: position, Value: -change})
		}
	}
	s.factors.Replace(position, d.solution)
	s.enterWorking(d.variable, position)
	s.cycles[position] = s.cycle(s.cycles[position][:0], d.variable)
	if s.factors.Stale() {
		s.factor(s.basic)
	}
}

// swapKeyArc takes an arc out of the forest, and puts in the variable of the working basis
// that has the shortest cycle through it. It returns that variable's position, which now
// stands for the arc, or -1 if no cycle of the working basis goes through the arc.
func (s *simplex) swapKeyArc(arc int32) (position int32) {
	position = -1
	for _, w := range s.cyclesThrough(arc) {
		if position < 0 || len(s.cycles[w.Index]) < len(s.cycles[position]) {
			position = w.Index
		}
	}
	if position < 0 {
		return -1
	}
	key := s.basic[position]
	s.leaveWorking(key)
	s.swapTreeArc(key, arc)
	s.factors.Recombine(position, s.weights)
	for _, w := range s.weights {
		if w.Index != position {
			s.cycles[w.Index] = s.cycle(s.cycles[w.Index][:0], s.basic[w.Index])
		}
	}
	return position
}

// cyclesThrough returns the positions whose cycles cross a tree arc, each with the sign of the
// crossing. The list is s.weights, and is valid until the next call.
func (s *simplex) cyclesThrough(arc int32) []lu.Entry {
	s.weights = s.weights[:0]
	for _, p := range s.byBlock[s.vars[arc].block] {
		cycle := s.cycles[p]
		if at := findCrossing(cycle, arc); at >= 0 {
			s.weights = append(s.weights, lu.Entry{Index: p, Value: cycle[at].sign()})
		}
		s.work += 1 + len(cycle)/2
	}
	return s.weights
}

// findCrossing returns where a variable is on a cycle, or -1. It is seldom there, so the
// first loop rules out four crossings at a time.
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
