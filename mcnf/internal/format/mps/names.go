package mps

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"strings"
)

// A nameTable finds the index of a name. Looking names up is most of reading an
// MPS file, and this takes one cache miss where a map takes three: a name of up to
// eight bytes is its own key.
type nameTable struct {
	names []string
	slots []nameSlot
	shift int
}

type nameSlot struct {
	key   uint64
	index int32 // plus one
	long  bool
}

var (
	nameSeed       = maphash.MakeSeed()
	nameMultiplier = maphash.String(nameSeed, "") | 1
)

func newNameTable(room int) *nameTable {
	size := bits.Len(uint(room + room/2 + 1))
	return &nameTable{make([]string, 0, room), make([]nameSlot, 1<<size), 64 - size}
}

func nameKey(name []byte) (key uint64, long bool) {
	switch {
	case len(name) > 8:
		return maphash.Bytes(nameSeed, name), true
	case cap(name) >= 8:
		return binary.LittleEndian.Uint64(name[:8]) & (1<<(8*len(name)) - 1), false
	}
	var padded [8]byte
	copy(padded[:], name)
	return binary.LittleEndian.Uint64(padded[:]), false
}

// slot returns the slot that holds the name, or the empty one where it would go.
func (t *nameTable) slot(name []byte) (*nameSlot, nameSlot) {
	key, long := nameKey(name)
	// Names that differ only in their last character, as numbered ones do, get
	// neighbouring slots. The long stride keeps such runs from piling up.
	const stride = 37
	stem, last := key, uint64(0)
	if !long && len(name) > 0 {
		last = uint64(name[len(name)-1] & 15)
		stem ^= last << (8 * (len(name) - 1))
	}
	hi, lo := bits.Mul64(stem, nameMultiplier)
	mask := uint64(len(t.slots) - 1)
	for at := ((hi^lo)*nameMultiplier>>t.shift + last) & mask; ; at = (at + stride) & mask {
		s := &t.slots[at]
		if s.index == 0 || s.key == key && s.long == long && (!long || t.names[s.index-1] == string(name)) {
			return s, nameSlot{key, int32(len(t.names) + 1), long}
		}
	}
}

// find returns a name's index, or -1.
func (t *nameTable) find(name []byte) int32 {
	s, _ := t.slot(name)
	return s.index - 1
}

// add returns a name's index, and whether it is new. It copies the name to the
// arena, so that the file's text need not be kept.
func (t *nameTable) add(name []byte, arena *strings.Builder) (index int32, fresh bool) {
	s, filled := t.slot(name)
	if s.index > 0 {
		return s.index - 1, false
	}
	if arena.Cap()-arena.Len() < len(name) {
		*arena = strings.Builder{}
		arena.Grow(max(len(name), 32<<10))
	}
	arena.Write(name)
	*s, t.names = filled, append(t.names, arena.String()[arena.Len()-len(name):])
	return s.index - 1, true
}

// nameBytes is the most that a name takes in a table, without its letters.
const nameBytes = 64
