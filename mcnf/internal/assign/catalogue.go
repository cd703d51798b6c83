package assign

import (
	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/mcnf/internal/assign/master"
)

// A catalogue holds the distinct cycles that one worker has found in a round, in the master's terms.
type catalogue struct {
	origin  *origin // in hand
	rows    *master.Rows
	numbers map[uint64]int32
	cycles  []cycle
	entries []entry // of the cycle in hand
	place   []int32 // by row: where in entries it may be
	arena   scratch.Stack
}

type cycle struct {
	master.Direction[float32]
	key    uint64
	merged int32 // its number in the master, or none
}

func (c *catalogue) reset(rows *master.Rows) {
	if c.numbers == nil {
		c.numbers = map[uint64]int32{}
	}
	clear(c.numbers)
	c.rows, c.cycles, c.place = rows, c.cycles[:0], buffer.Resized(c.place, rows.Len())
	c.arena.Empty()
}

func (c *catalogue) Find(key uint64) (int32, bool) {
	number, known := c.numbers[key]
	return number, known
}

func (c *catalogue) Add(key uint64, along, against []int32, cost float64) int32 {
	c.entries = c.entries[:0]
	cost += c.addWays(along, 1) - c.addWays(against, -1)
	rounded := scratch.Take[master.Entry[float32]](&c.arena, len(c.entries))
	for i, e := range c.entries {
		rounded[i] = master.Entry[float32]{Row: e.Row, Size: float32(e.Size)}
		if lost := e.Size - float64(rounded[i].Size); lost != 0 { // the cost makes the gradient exact at today's prices
			cost += lost * c.rows.Price(e.Row)
		}
	}
	number := int32(len(c.cycles))
	c.cycles, c.numbers[key] = append(c.cycles, cycle{master.Direction[float32]{Cost: cost, Entries: rounded}, key, none}), number
	return number
}

// addWays enters the rows of some ways in the cycle in hand, and returns the ways' cost.
func (c *catalogue) addWays(ways []int32, sign float64) (cost float64) {
	o, m := c.origin, c.origin.metric
	for _, way := range ways {
		t := o.term(way)
		cost += t.cost
		if t.row != none {
			c.addEntry(t.row, sign)
		}
		if way < m.Arcs {
			for _, e := range m.rowsOf(way) {
				c.addEntry(e.Row, sign*e.Size)
			}
		}
	}
	return cost
}

// addEntry adds to the cycle's entry in a row, which both ways of a road or several arcs of a group may load.
func (c *catalogue) addEntry(row int32, size float64) {
	if at := int(c.place[row]); at < len(c.entries) && c.entries[at].Row == row {
		c.entries[at].Size += size
		return
	}
	c.place[row], c.entries = int32(len(c.entries)), append(c.entries, entry{Row: row, Size: size})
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
				found.merged = s.number(found)
			}
			o.Pairs[i].Cycle = found.merged
		}
	}
}

// number returns that of a cycle in the master, which it adds if need be.
func (s *Solver) number(c *cycle) int32 {
	number, known := s.numbers[c.key]
	if !known {
		number = int32(len(s.master.Cycles))
		s.numbers[c.key], s.master.Cycles = number, append(s.master.Cycles, master.Cycle{Direction: c.Direction})
	}
	return number
}
