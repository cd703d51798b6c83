package assign

import (
	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/assign/master"
)

// A catalogue holds the distinct cycles that one worker has found in a round, in the master's terms.
type catalogue struct {
	origin  *origin // in hand
	numbers map[uint64]int32
	cycles  []cycle
	entries []master.Entry
	place   []int32 // by row: where its latest entry is
}

// A cycle has the entries up to end, from where the last cycle's end.
type cycle struct {
	key    uint64
	cost   float64
	end    int
	merged int32 // its number in the master, or none
}

func (c *catalogue) reset(rows int) {
	if c.numbers == nil {
		c.numbers = map[uint64]int32{}
	}
	clear(c.numbers)
	c.cycles, c.entries, c.place = c.cycles[:0], c.entries[:0], buffer.Resized(c.place, rows)
}

func (c *catalogue) Find(key uint64) (int32, bool) {
	number, known := c.numbers[key]
	return number, known
}

func (c *catalogue) Add(key uint64, along, against []int32, cost float64) int32 {
	first := len(c.entries)
	cost += c.addWays(along, 1, first) - c.addWays(against, -1, first)
	number := int32(len(c.cycles))
	c.cycles, c.numbers[key] = append(c.cycles, cycle{key, cost, len(c.entries), none}), number
	return number
}

// addWays enters the rows of some ways in the cycle whose entries start at first, and returns the ways' cost.
func (c *catalogue) addWays(ways []int32, sign float64, first int) (cost float64) {
	o, m := c.origin, c.origin.metric
	for _, way := range ways {
		t := o.term(way)
		cost += t.cost
		if t.row != none {
			c.addEntry(t.row, sign, first)
		}
		if way < m.Arcs {
			for _, e := range m.rowsOf(way) {
				c.addEntry(e.Row, sign*e.Size, first)
			}
		}
	}
	return cost
}

// addEntry adds to the cycle's entry in a row, which both ways of a road or several arcs of a group may load.
func (c *catalogue) addEntry(row int32, size float64, first int) {
	if at := first + int(c.place[row]); at < len(c.entries) && c.entries[at].Row == row {
		c.entries[at].Size += size
		return
	}
	c.place[row] = int32(len(c.entries) - first)
	c.entries = append(c.entries, master.Entry{Row: row, Size: size})
}

func (c *catalogue) direction(number int32) master.Direction {
	first := 0
	if number > 0 {
		first = c.cycles[number-1].end
	}
	return master.Direction{Cost: c.cycles[number].cost, Entries: c.entries[first:c.cycles[number].end]}
}

// mergeCycles gives the master each distinct cycle once, in the order of the origins, and
// gives the pairs its numbers. So nothing depends on which worker found what.
func (s *Solver) mergeCycles() {
	clear(s.numbers)
	s.master.Cycles = s.master.Cycles[:0]
	for k := range s.net.origins {
		o := &s.net.origins[k]
		c := &s.workers[o.finder].catalogue
		for i := range o.Pairs {
			found := &c.cycles[o.Pairs[i].Cycle]
			if found.merged == none {
				found.merged = s.number(found.key, c.direction(o.Pairs[i].Cycle))
			}
			o.Pairs[i].Cycle = found.merged
		}
	}
}

// number returns that of a cycle in the master, which it adds if need be.
func (s *Solver) number(key uint64, d master.Direction) int32 {
	number, known := s.numbers[key]
	if !known {
		number = int32(len(s.master.Cycles))
		s.numbers[key], s.master.Cycles = number, append(s.master.Cycles, master.Cycle{Direction: d})
	}
	return number
}
