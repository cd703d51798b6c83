package mps

import "bytes"

// An entryBatch holds the entries of some plain lines of COLUMNS. Their rows are looked up
// together, in loops so short that the cache misses overlap.
type entryBatch struct {
	entries [128]plainEntry
	count   int
}

type plainEntry struct {
	key, slot uint64 // of the row's name
	value     float64
	line      int // its offset
	index     int32
	row       [2]uint8 // where the name starts and ends in the line
	column    [2]uint8 // likewise, but empty if it is that of the entry before
}

func (b *entryBatch) full() bool { return b.count+2 > len(b.entries) }

// fill reads a card's next lines while they are plain entries and the batch has room.
func (b *entryBatch) fill(c *card, rows *nameTable) {
	var last shortName
	b.count = 0
	for w := c.plainWindow(); w != nil && !b.full(); w = c.plainWindow() {
		f, length := w.split()
		from, to := f.first()
		if f.count() != 3 && f.count() != 5 || to-from > longestShortName {
			return
		}
		if name := w.name(from, to); name != last {
			last = name
		} else {
			to = from
		}
		count := b.count
		for f = f.rest(); f.starts != 0; f, count, to = f.rest().rest(), count+1, from {
			e, ok := &b.entries[count], false
			e.value, ok = w.number(f.rest().first())
			if !ok {
				return
			}
			rowFrom, rowTo := f.first()
			if rowTo-rowFrom <= 8 {
				e.key = w.word(rowFrom, rowTo)
				e.slot = rows.shortSlot(e.key, rowTo-rowFrom)
			} else {
				e.key, e.slot = rows.hash(w[rowFrom:rowTo])
			}
			e.line, e.row[0], e.row[1], e.column[0], e.column[1] = c.rest.from, uint8(rowFrom), uint8(rowTo), uint8(from), uint8(to)
		}
		b.count, c.rest.from = count, c.rest.from+length
	}
}

// takeBatch looks up the rows of a batch and adds its entries to a piece. At an unknown row it
// rewinds the card to that line. It returns the name of the last run, and whether more plain
// lines may follow.
func (m *parser) takeBatch(b *entryBatch, c *card, p *columnPiece, open []byte) (name []byte, more bool) {
	entries, t := b.entries[:b.count], m.rows
	for i := range entries {
		entries[i].index = *t.at(entries[i].slot) - 1
	}
	for i := range entries {
		if e := &entries[i]; e.index < 0 || t.keys[e.index] != e.key || e.key&0xff == 0 {
			e.index = t.probe(e.key, e.slot, m.Text[e.line+int(e.row[0]):e.line+int(e.row[1])])
			if e.index < 0 {
				c.rest.from = e.line
				return open, false // the card will find the fault
			}
		}
	}
	for i := range entries {
		e := &entries[i]
		if e.column[0] != e.column[1] {
			if name := m.Text[e.line+int(e.column[0]) : e.line+int(e.column[1])]; i > 0 || !bytes.Equal(name, open) {
				open = name
				p.startRun(name, e.line)
			}
		}
		p.add(m.place[e.index], e.value)
	}
	return open, b.full()
}
