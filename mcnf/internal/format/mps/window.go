package mps

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/braid/braid/mcnf/internal/format/text"
)

// This file is the fast path. Most lines are plain: short, and all printable ASCII. Those are
// split eight bytes at a time with word arithmetic, and the commonest kinds are read straight
// from a window. Whatever is unusual or wrong is left to the general code of card.

// longestPlain is the greatest length of a plain line with its line end, so that a uint64 has
// a bit for each byte.
const longestPlain = 64

// A window is the text from the start of a line on, with room to load two words anywhere in it.
type window [longestPlain + 16]byte

// windowAt returns nil near the end of the text.
func windowAt(data []byte, at int) *window {
	if len(data)-at < len(window{}) {
		return nil
	}
	return (*window)(data[at:])
}

// ones has the lowest bit of each byte set, and tops the highest.
const ones, tops = 0x0101010101010101, 0x8080808080808080

// fields holds two bit masks over a line: the first byte of each field, and the byte just
// after it.
type fields struct{ starts, stops uint64 }

func (f fields) count() int   { return bits.OnesCount64(f.starts) }
func (f fields) rest() fields { return fields{f.starts & (f.starts - 1), f.stops & (f.stops - 1)} }

func (f fields) first() (from, to int) {
	return bits.TrailingZeros64(f.starts) % longestPlain, bits.TrailingZeros64(f.stops) % longestPlain
}

// split returns the line's fields and its length with its end, which is 0 if it is not plain.
func (w *window) split() (f fields, length int) {
	const gather = 0x0002040810204081 // multiplying by it gathers the top bits of the eight bytes in the top byte
	var visible uint64
	for i := 0; i < longestPlain; i += 8 {
		// Adding 0x80-c to an ASCII byte sets its top bit if it is at least c. Any other byte
		// may carry into those after it, but the line is then not plain.
		eight := binary.LittleEndian.Uint64(w[i:])
		visible |= (eight + ones*(0x7f-' ')) & tops * gather >> 56 << i
		others := (eight | ^(eight + ones*(0x80-' '))) & tops
		if others == 0 {
			continue
		}
		length = (i + bits.TrailingZeros64(others)>>3) % longestPlain
		visible &= 1<<length - 1
		if w[length] == '\r' {
			length++
		}
		if w[length] == '\n' && w[0] != '*' {
			return fields{visible &^ (visible << 1), visible << 1 &^ visible}, length + 1
		}
		break
	}
	return fields{}, 0
}

// word returns up to eight bytes, as a number.
func (w *window) word(from, to int) uint64 {
	return binary.LittleEndian.Uint64(w[from:]) &^ (math.MaxUint64 << uint(8*(to-from)))
}

// A shortName is a name of up to 16 bytes, which can be compared without a call.
type shortName struct{ head, tail uint64 }

const longestShortName = 16

func (w *window) name(from, to int) shortName {
	return shortName{w.word(from, to), w.word(from+8, max(to, from+8))}
}

// number reads a number with no exponent, which has too few digits to be infinite.
func (w *window) number(from, to int) (v float64, ok bool) {
	switch w.word(from, to) { // most entries of a network's matrix
	case '1', '1' | '.'<<8:
		return 1, true
	case '-' | '1'<<8, '-' | '1'<<8 | '.'<<16:
		return -1, true
	}
	v, length := text.PlainPrefix(w[from:to])
	return v, length == to-from
}

// plainWindow returns the window on a card's next line, or nil if only the card can read it.
func (c *card) plainWindow() *window {
	if c.fixed || c.isName != nil || c.rest.from >= c.rest.to {
		return nil
	}
	return windowAt(c.data, c.rest.from)
}
