package simplex

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/simplex/lu"
)

// A pivotRow is the leaving variable's row of the tableau, on the shortlisted moves. It follows
// from the duals of that variable's violation, as the reduced costs of phase 1 do from those of all.
type pivotRow struct {
	rowDuals []lu.Entry // those of the linking rows that are not 0
	entries  []rowEntry
	largest  float64 // the largest magnitude of a rate

	// prices has the dual of each linking row, then a 0, and then the dual of each compound.
	prices     []float64
	compounds  []int32         // the links in use that have several entries
	compoundAt map[int32]int32 // and their places in prices
	potentials []float64       // scratch, by branch
}

// A rowEntry has the rate at which a move brings the leaving variable towards its bounds.
type rowEntry struct {
	block, at int32 // where the move is in the shortlists
	rate      float64
}

func (d *dualSimplex) moveOf(e rowEntry) *move { return &d.lists[e.block].moves[e.at] }

func (r *pivotRow) clearPrices(rows int) {
	r.prices, r.compounds, r.compoundAt = buffer.Zeroed(r.prices, rows+1), r.compounds[:0], map[int32]int32{}
}

// priceOfCompound returns a link's place in prices, and gives it one if it has none.
func (r *pivotRow) priceOfCompound(link int32) int32 {
	at, known := r.compoundAt[link]
	if !known {
		at = int32(len(r.prices))
		r.compoundAt[link], r.compounds, r.prices = at, append(r.compounds, link), append(r.prices, 0)
	}
	return at
}

// solveRowDuals sets the linking rows' duals for the violation of one basic variable.
func (d *dualSimplex) solveRowDuals(leave int32) {
	v := &d.vars[leave]
	costs := []lu.Entry{{Index: v.place, Value: 1}}
	if v.place == inForest {
		costs = d.cyclesThrough(leave)
	}
	for i := range costs {
		costs[i].Value *= violationCost(v)
	}
	d.rowDuals = d.factors.SolveTransposedSparse(d.rowDuals[:0], costs)
}

// lowerEnd returns the end of a tree arc that is further from the ground.
func (s *simplex) lowerEnd(arc int32) int32 {
	if v := &s.vars[arc]; s.nodes[v.tail].arc != arc {
		return v.head
	}
	return s.vars[arc].tail
}

// computeRow sets the entries that are not 0, given the linking rows' duals.
func (d *dualSimplex) computeRow(leave int32) {
	d.spreadPrices()
	d.entries, d.largest = d.entries[:0], 0
	v := &d.vars[leave]
	for k := range d.lists {
		l := &d.lists[k]
		d.potentials = buffer.Resized(d.potentials, len(l.branches))
		d.potentials[0] = 0
		next := 1
		if v.place == inForest && int(v.block) == k { // the one arc that has a cost
			node, cost := d.lowerEnd(leave), violationCost(v)
			if node != v.tail {
				cost = -cost
			}
			if at := int(d.placeOf[node]); at > 0 {
				d.descend(l.branches[:at+1], next)
				d.potentials[at] += cost
				next = at + 1
			}
		}
		d.descend(l.branches, next)
		d.collect(int32(k), l.moves)
		d.work += (len(l.branches) + len(l.moves)) / 2
	}
	for _, e := range d.entries {
		if math.Abs(e.rate) > d.largest {
			d.largest = math.Abs(e.rate)
		}
	}
	for _, e := range d.rowDuals {
		d.prices[e.Index] = 0
	}
}

// spreadPrices sets the prices from the linking rows' duals.
func (d *dualSimplex) spreadPrices() {
	for _, e := range d.rowDuals {
		d.prices[e.Index] = e.Value
	}
	for i, link := range d.compounds {
		rows, values := d.form.Links.Col(int(link))
		var sum float64
		for p, row := range rows {
			sum += values[p] * d.prices[row]
		}
		d.prices[len(d.form.RHS)+1+i] = sum
		d.work += 1 + len(rows)/2
	}
}

// descend sets the potentials of the branches from one on.
func (r *pivotRow) descend(branches []branch, from int) {
	potentials, prices := r.potentials[:len(branches)], r.prices
	for i := from; i < len(branches); i++ {
		b := &branches[i]
		potentials[i] = potentials[b.parent] + b.factor*prices[b.price]
	}
}

// collect appends the entries of a block's moves. Which are 0 cannot be predicted, so the loop does not branch on it.
func (r *pivotRow) collect(block int32, moves []move) {
	count := len(r.entries)
	entries, potentials, prices := slices.Grow(r.entries, len(moves))[:count+len(moves)], r.potentials, r.prices
	for at := range moves {
		m := &moves[at]
		rate := m.factor*prices[m.price] + (potentials[m.from] - potentials[m.to])
		entries[count] = rowEntry{block, int32(at), rate}
		kept := 0
		if rate*rate > leastRate*leastRate {
			kept = 1
		}
		count += kept
	}
	r.entries = entries[:count]
}
