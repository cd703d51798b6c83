package form

import (
	"sync/atomic"

	"github.com/braid/braid/internal/chunk"
)

// A builder sorts the parts of a program's variables into groups: one for each block,
// and a last one for the loose columns. Its lists hold all the groups, end to end.
type builder struct {
	*programMapping
	tail, head []int32
	Columns
	all      []part
	grounded []atomic.Bool // by block: some arc has only one end, so the block needs a ground node
}

// A pending variable changes what the tasks share, so it is finished serially: it has a
// constant, or a link that is not a unit column.
type pending struct {
	variable, group int32
	place           int // of its first part
}

// build makes the blocks, the loose columns and the links.
func (m *programMapping) build() {
	blocks, f := len(m.rows), m.form
	d := chunk.NewDealer(m.runner, m.lp.A.Cols+m.lp.A.Rows, blocks+1, m.countParts)
	n := d.Start[blocks+1]
	b := builder{m, make([]int32, n), make([]int32, n),
		Columns{make([]int32, n), make([]float64, n), make([]float64, n)},
		make([]part, n), make([]atomic.Bool, blocks+1)}
	left := make([][]pending, d.Stripes())
	d.Deal(func(stripe, from, to int, places []int) { left[stripe] = b.deal(from, to, places) })

	columns := func(k int) Columns {
		return Columns{chunk.Group(d, b.Link, k), chunk.Group(d, b.Cost, k), chunk.Group(d, b.Upper, k)}
	}
	f.Blocks, m.parts = make([]Block, blocks), make([][]part, blocks+1)
	m.runner.Run(blocks, func(_, k int) {
		supply := m.supplies(k)
		if !b.grounded[k].Load() {
			supply = supply[:len(m.rows[k])]
		}
		f.Blocks[k] = Block{Supply: supply, Tail: chunk.Group(d, b.tail, k), Head: chunk.Group(d, b.head, k), Columns: columns(k)}
		m.parts[k] = chunk.Group(d, b.all, k)
	})
	f.Loose, m.parts[blocks] = columns(blocks), chunk.Group(d, b.all, blocks)
	b.finish(left)
}

// isVariable is false for the activity of an equation, which is a constant.
func (m *programMapping) isVariable(j int) bool {
	i := j - m.lp.A.Cols
	return i < 0 || m.lp.RowLower[i] != m.lp.RowUpper[i]
}

func (m *programMapping) countParts(from, to int, sizes []int) {
	var row [1]int32
	for j := from; j < to; j++ {
		if !m.isVariable(j) {
			continue
		}
		group := int32(len(m.rows))
		rows, _ := m.entries(int32(j), &row)
		for _, i := range rows {
			if k := m.block[i]; k >= 0 {
				group = k
				break
			}
		}
		if _, up, down := m.origin(int32(j)); up >= 0 && down >= 0 {
			sizes[group] += 2
		} else if up >= 0 || down >= 0 {
			sizes[group]++
		}
	}
}

// deal writes the parts of some variables. It returns those that are still pending.
func (b *builder) deal(from, to int, places []int) (left []pending) {
	var row [1]int32
	for j := int32(from); j < int32(to); j++ {
		if !b.isVariable(int(j)) {
			continue
		}
		rows, values := b.entries(j, &row)
		group, tail, head, link, unit := b.locate(rows, values)
		if (tail < 0 || head < 0) && int(group) < len(b.rows) {
			tail, head = b.orGround(group, tail), b.orGround(group, head)
			if !b.grounded[group].Load() {
				b.grounded[group].Store(true)
			}
		}
		constant, up, down := b.origin(j)
		cost, scale, at := b.cost(j), b.scale(j), places[group]
		if constant != 0 || !unit || down >= 0 {
			left = append(left, pending{j, group, at})
		}
		if up >= 0 {
			b.tail[at], b.head[at], b.Link[at], b.Cost[at], b.Upper[at], b.all[at] = tail, head, link, cost, scale*up, part{j, 1, down >= 0}
			at++
		}
		if down >= 0 {
			b.tail[at], b.head[at], b.Cost[at], b.Upper[at], b.all[at] = head, tail, -cost, scale*down, part{j, -1, up >= 0}
			at++
		}
		places[group] = at
	}
	return left
}

// locate returns the group of a column and its ends there, with -1 for the ground. If unit
// is set, the column has no linking entry or a single 1, and link is its link.
func (m *programMapping) locate(rows []int32, values []float64) (group, tail, head, link int32, unit bool) {
	group, tail, head, link, unit = int32(len(m.rows)), -1, -1, -1, true
	for p, i := range rows {
		if m.block[i] < 0 {
			link, unit = m.index[i], link < 0 && values[p] == 1
			continue
		}
		group = m.block[i]
		if m.factor[i]*values[p] > 0 {
			tail = m.index[i]
		} else {
			head = m.index[i]
		}
	}
	return group, tail, head, link, unit
}

// supplies returns a block's supplies, and last that of a ground node which balances them.
func (m *programMapping) supplies(k int) []float64 {
	ground := len(m.rows[k])
	supply, total := make([]float64, ground+1), 0.0
	for v, i := range m.rows[k] {
		supply[v] = m.factor[i] * m.rhs(i)
		total -= supply[v]
	}
	supply[ground] = total
	return supply
}

// finish finds the links of the pending variables' parts, and moves their constants
// out of the rows and the objective.
func (b *builder) finish(left [][]pending) {
	f, table := b.form, NewLinkTable(len(b.form.RHS))
	if len(f.Blocks) == 0 {
		table.reserve(len(b.lp.A.Index) + len(f.RHS))
	}
	f.Offset = b.lp.Sense() * b.lp.Offset
	var row [1]int32
	var rows []int32
	var values []float64
	for _, stripe := range left {
		for _, v := range stripe {
			rows, values = rows[:0], values[:0]
			index, entries := b.entries(v.variable, &row)
			for p, i := range index {
				if b.block[i] < 0 {
					rows, values = append(rows, b.index[i]), append(values, entries[p])
				}
			}
			constant, up, down := b.origin(v.variable)
			f.Offset += constant * b.cost(v.variable)
			if int(v.group) < len(f.Blocks) {
				_, tail, head, _, _ := b.locate(index, entries)
				f.Blocks[v.group].Send(b.orGround(v.group, tail), b.orGround(v.group, head), b.scale(v.variable)*constant)
			}
			if up >= 0 {
				b.Link[v.place] = table.Find(rows, values)
				v.place++
			}
			for p, i := range rows {
				f.RHS[i] = Add(f.RHS[i], -constant*values[p])
				values[p] = -values[p]
			}
			if down >= 0 {
				b.Link[v.place] = table.Find(rows, values)
			}
		}
	}
	f.Links = table.Links
}

// orGround returns a block's node, or its ground for -1.
func (m *programMapping) orGround(block, node int32) int32 {
	if node < 0 {
		return int32(len(m.rows[block]))
	}
	return node
}
