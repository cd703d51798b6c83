package mps

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"sync/atomic"
	"unsafe"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf/internal/chunk"
	"github.com/braid/braid/sparse"
)

// nameBytes is the most that a name takes in a table, without its letters.
const nameBytes = 64

// A nameTable finds the index of a name. Looking names up is much of reading an MPS
// file, and here a name of up to eight bytes is its own key. Tasks may add names side
// by side; of equal names, the one with the least index is found.
type nameTable struct {
	names   []string
	keys    []uint64
	slots   []int32 // an index plus one, or 0
	shift   uint
	repeats atomic.Bool
}

var (
	nameSeed       = maphash.MakeSeed()
	nameMultiplier = maphash.String(nameSeed, "") | 1
	nameMask       = maphash.String(nameSeed, " ")
)

// newNameTable makes a table for count names, with at least spread slots for each.
func newNameTable(count, spread int, runner sparse.Runner) *nameTable {
	size := bits.Len(uint(count*spread) | 1)
	return &nameTable{names: make([]string, count), keys: machine.Uncleared[uint64](count),
		slots: chunk.Repeat(runner, int32(0), 1<<size), shift: uint(64 - size)}
}

func mix(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	return hi ^ lo
}

// hash returns a name's key and its first slot. The low byte of a key is 0 if the name
// is too long to be its own. Names that differ only in their last character, as numbered
// ones do, get neighbouring slots.
func (t *nameTable) hash(name []byte) (key, at uint64) {
	n := len(name) - 1
	var stem uint64
	switch last := uint64(name[n]); {
	case n < 8 && cap(name) >= 8:
		stem = binary.LittleEndian.Uint64(name[:8]) & (1<<(8*n&63) - 1)
		key = stem | last<<(8*n&63)
	case n < 8:
		var padded [8]byte
		return t.hash(padded[:copy(padded[:], name)])
	case n <= 16:
		stem = mix(binary.LittleEndian.Uint64(name)^nameMask, binary.LittleEndian.Uint64(name[n-8:])^nameMultiplier)
		key = (stem + last) << 8
	default:
		stem = maphash.Bytes(nameSeed, name[:n])
		key = (stem + last) << 8
	}
	return key, mix(stem^nameMask, nameMultiplier)*nameMultiplier>>(t.shift&63) + uint64(name[n]&15)
}

// stride is the step between a name's slots. It is long, so that runs do not pile up.
const stride = 37

func (t *nameTable) holds(index int32, key uint64, name []byte) bool {
	return t.keys[index] == key && (key&0xff != 0 || t.names[index] == string(name))
}

// find returns a name's index, or -1. No name may be added meanwhile.
func (t *nameTable) find(name []byte) int32 {
	key, at := t.hash(name)
	for ; ; at += stride {
		if i := t.slots[at&uint64(len(t.slots)-1)] - 1; i < 0 || t.holds(i, key, name) {
			return i
		}
	}
}

// add gives a name an index. The table keeps the bytes, which must never change.
func (t *nameTable) add(index int32, name []byte) {
	key, at := t.hash(name)
	t.names[index], t.keys[index] = unsafe.String(&name[0], len(name)), key
	for {
		slot := &t.slots[at&uint64(len(t.slots)-1)]
		held := atomic.LoadInt32(slot)
		if held > 0 && !t.holds(held-1, key, name) {
			at += stride
			continue
		} else if held > 0 {
			t.repeats.Store(true)
		}
		if held > 0 && held <= index || atomic.CompareAndSwapInt32(slot, held, index+1) {
			return
		}
	}
}

// first returns the least index that has the same name as a given one.
func (t *nameTable) first(index int) int32 { return t.find([]byte(t.names[index])) }

// A nameList is the names of one piece, copied so that the file's text need not be kept.
type nameList struct {
	letters []byte
	ends    []int
}

func (l *nameList) add(name []byte) {
	l.letters = append(l.letters, name...)
	l.ends = append(l.ends, len(l.letters))
}

// take returns a copy with no room to spare, and empties the list.
func (l *nameList) take() nameList { return nameList{take(&l.letters), take(&l.ends)} }

// addTo numbers the names from first on.
func (l nameList) addTo(t *nameTable, first int) {
	from := 0
	for i, end := range l.ends {
		t.add(int32(first+i), l.letters[from:end])
		from = end
	}
}
