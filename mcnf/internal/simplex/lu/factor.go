package lu

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
)

// Factor chooses independent columns of a, which has the given number of rows and
// no row twice in a column, and factors them by Markowitz's rule. Columns with one
// entry are taken first, in their order. It returns the column at each position,
// or -1 where the rank is short and the unit column of the position's Row stands in.
//
// It gives up, and returns nil, once stop says so.
func (f *Factors) Factor(rows int, a *Vectors, stop func() bool) (chosen []int32) {
	before := f.Work
	f.row, f.pivot, f.updates = slices.Grow(f.row[:0], rows), slices.Grow(f.pivot[:0], rows), f.updates[:0]
	f.transposed = false
	f.l.Reset(rows)
	f.changes.Reset(0)
	f.dense, f.nonzero, f.position = buffer.Zeroed(f.dense, rows), buffer.Zeroed(f.nonzero, (rows+63)/64), buffer.Zeroed(f.position, rows)
	for i := range f.position {
		f.position[i] = -1
	}
	chosen = make([]int32, 0, rows)
	take := func(row, column int32, pivot float64) {
		f.position[row] = int32(len(chosen))
		f.row = append(f.row, row)
		f.pivot = append(f.pivot, pivot)
		chosen = append(chosen, column)
		f.l.end()
	}
	for j := range a.ends {
		if c := a.at(j); len(c) == 1 && f.position[c[0].Index] < 0 {
			take(c[0].Index, int32(j), c[0].Value)
		}
	}
	singles := int32(len(chosen))
	m := &f.active
	share := dependent
	if f.Thorough {
		share = 0
	}
	m.load(a, f.position, share)
	for row, column := m.search(); row >= 0; row, column = m.search() {
		take(row, column, m.eliminate(row, column, &f.l, f.dense))
		f.Work += m.work
		m.work = 0
		if len(chosen)%64 == 0 && stop() {
			return nil
		}
	}
	for i, p := range f.position {
		if p < 0 {
			take(int32(i), -1, 1)
		}
	}
	f.collect(a, chosen, singles)
	f.Work += 10*rows + 4*len(a.entries) + 2*len(f.u.entries)
	f.factorWork, f.updateWork = f.Work-before, 0
	return chosen
}

// collect renumbers L's rows by position, and gathers U from the chosen columns. The first
// positions are those of the singleton columns, in whose rows U has the entries of a.
func (f *Factors) collect(a *Vectors, chosen []int32, singles int32) {
	for i, e := range f.l.entries {
		f.l.entries[i].Index = f.position[e.Index]
	}
	f.u.Reset(len(chosen))
	for p, j := range chosen {
		if p >= int(singles) && j >= 0 {
			for _, e := range a.at(int(j)) {
				if q := f.position[e.Index]; q < singles {
					f.u.entries = append(f.u.entries, Entry{q, e.Value})
				}
			}
			for _, e := range f.active.columns[j].done() {
				f.u.entries = append(f.u.entries, Entry{f.position[e.Index], e.Value})
			}
		}
		f.u.end()
	}
}

// A column has its entries in eliminated rows first, and then the live ones.
type column struct {
	entries   []Entry
	first     int32   // the first live entry
	tolerance float64 // the size up to which its entries are no pivots
}

func (c *column) done() []Entry { return c.entries[:c.first] }
func (c *column) live() []Entry { return c.entries[c.first:] }

func largest(entries []Entry) (most float64) {
	for _, e := range entries {
		if v := math.Abs(e.Value); v > most {
			most = v
		}
	}
	return most
}

// active is the active submatrix, which is still to be eliminated.
type active struct {
	columns                   []column
	rows                      [][]int32 // the columns that have, or once had, an entry in each
	count                     []int32   // each row's entries
	columnBuckets, rowBuckets buckets   // the columns and the rows, by their numbers of entries
	entries                   []Entry   // the storage that the columns start in
	indices                   []int32   // and of the rows
	seen                      []int32   // for each row, the stamp of the last column that had it
	stamp                     int32
	work                      int
}

// load takes the entries of a in the rows that have no position. A column adds no rank once it
// has shrunk to a share of its size.
func (m *active) load(a *Vectors, position []int32, share float64) {
	rows, live := len(position), 0
	m.count, m.seen, m.stamp = buffer.Zeroed(m.count, rows), buffer.Zeroed(m.seen, rows), 0
	for _, e := range a.entries {
		if position[e.Index] < 0 {
			m.count[e.Index]++
			live++
		}
	}
	const room = 2 // times their entries, for fill
	m.entries, m.indices = slices.Grow(m.entries[:0], room*live), slices.Grow(m.indices[:0], room*live)
	m.columns, m.rows = buffer.Resized(m.columns, len(a.ends)), buffer.Resized(m.rows, rows)
	m.columnBuckets.reset(len(a.ends), rows)
	m.rowBuckets.reset(rows, len(a.ends))
	indices, entries := m.indices, m.entries
	for i, n := range m.count {
		m.rows[i], indices = indices[:0:room*n], indices[room*n:room*n]
		m.rowBuckets.move(int32(i), int(n))
	}
	for j := len(a.ends) - 1; j >= 0; j-- {
		for _, e := range a.at(j) {
			if position[e.Index] < 0 {
				entries = append(entries, e)
				m.rows[e.Index] = append(m.rows[e.Index], int32(j))
			}
		}
		n := len(entries)
		m.columns[j], entries = column{entries: entries[: n : room*n], tolerance: share * largest(entries)}, entries[room*n:room*n]
		m.columnBuckets.move(int32(j), n)
	}
}

// A candidate is a pivot, and a bound on the fill that it makes.
type candidate struct {
	row, column int32
	fill        int
}

// search returns a stable pivot that makes little fill, or -1 if none is left.
func (m *active) search() (row, column int32) {
	best, looked := candidate{-1, -1, math.MaxInt}, 0
	enough := func(n int) bool { return best.row >= 0 && (looked >= searched || best.fill <= (n-1)*(n-1)) }
	for n := 1; m.columnBuckets.size > 0 && n < max(len(m.columnBuckets.first), len(m.rowBuckets.first)) && !enough(n); n++ {
		for j := m.columnBuckets.head(n); j >= 0 && !enough(n); looked++ {
			next := m.columnBuckets.next[j]
			m.consider(j, -1, &best)
			j = next
		}
		for i := m.rowBuckets.head(n); i >= 0 && !enough(n); i, looked = m.rowBuckets.next[i], looked+1 {
			for _, j := range m.rows[i] {
				if c := int(m.columnBuckets.count[j]); c > 0 && (n-1)*(c-1) < best.fill {
					m.consider(j, i, &best)
				}
			}
		}
		m.work++
	}
	return best.row, best.column
}

// consider improves best by the entries of a column: all, or only one row's.
func (m *active) consider(j, only int32, best *candidate) {
	c := &m.columns[j]
	live, most := c.live(), largest(c.live())
	m.work += 2 * len(live)
	if most <= c.tolerance {
		if only < 0 {
			m.retire(j)
		}
		return
	}
	for _, e := range live {
		fill := int(m.count[e.Index]-1) * (len(live) - 1)
		if (only < 0 || e.Index == only) && fill < best.fill && math.Abs(e.Value) >= threshold*most {
			*best = candidate{e.Index, j, fill}
		}
	}
}

// retire takes a column out of the active part.
func (m *active) retire(j int32) {
	m.columnBuckets.move(j, 0)
	for _, e := range m.columns[j].live() {
		m.count[e.Index]--
		m.rowBuckets.move(e.Index, int(m.count[e.Index]))
	}
}

// eliminate appends a pivot's multipliers to l, updates the other columns that have an entry
// in its row, and returns its value. multiplier is all zeros before and after.
func (m *active) eliminate(row, column int32, l *Vectors, multiplier []float64) (pivot float64) {
	m.retire(column)
	live, start := m.columns[column].live(), len(l.entries)
	pivot = live[slices.IndexFunc(live, func(e Entry) bool { return e.Index == row })].Value
	for _, e := range live {
		if e.Index != row {
			multiplier[e.Index] = e.Value / pivot
			l.entries = append(l.entries, Entry{e.Index, e.Value / pivot})
		}
	}
	below := l.entries[start:]
	for _, j := range m.rows[row] {
		if m.columnBuckets.count[j] > 0 {
			m.reduce(j, row, below, multiplier)
		}
	}
	m.count[row] = 0
	m.rowBuckets.move(row, 0)
	for _, e := range below {
		multiplier[e.Index] = 0
		m.rowBuckets.move(e.Index, int(m.count[e.Index]))
	}
	return pivot
}

// reduce moves a column's entry in the pivot row, if it still has one, to U, and
// subtracts that multiple of the entries below the pivot.
func (m *active) reduce(j, row int32, below []Entry, multiplier []float64) {
	c := &m.columns[j]
	live := c.live()
	at := slices.IndexFunc(live, func(e Entry) bool { return e.Index == row })
	m.work += 8 + len(live)
	if at < 0 {
		return
	}
	live[0], live[at] = live[at], live[0]
	c.first++
	if len(below) > 0 {
		m.stamp++
		scale, kept := live[0].Value, c.done()
		for _, e := range live[1:] {
			m.seen[e.Index] = m.stamp
			if v := e.Value - scale*multiplier[e.Index]; math.Abs(v) > cancelled*math.Abs(e.Value) {
				kept = append(kept, Entry{e.Index, v})
			} else {
				m.count[e.Index]--
			}
		}
		for _, e := range below {
			if m.seen[e.Index] != m.stamp {
				kept = append(kept, Entry{e.Index, -scale * e.Value})
				m.rows[e.Index] = append(m.rows[e.Index], j)
				m.count[e.Index]++
			}
		}
		c.entries = kept
		m.work += len(live) + len(below)
	}
	m.columnBuckets.move(j, len(c.live()))
}
