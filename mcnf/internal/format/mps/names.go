package mps

import (
	"encoding/binary"
	"hash/maphash"
	"math"
	"math/bits"
	"sync/atomic"
	"unsafe"
)

// nameBytes is the most that a name takes in a table, without its letters.
const nameBytes = 64

// A nameTable is an open-addressed hash table from names to their indices. Looking names up
// takes much of the time of reading, so a name of up to eight bytes is its own key and needs
// no comparison of strings. Tasks may add names in parallel; of equal names, the one with the
// least index is found.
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
func newNameTable(count, spread int) *nameTable {
	size := bits.Len(uint(count*spread) | 1)
	return &nameTable{names: make([]string, count), keys: make([]uint64, count),
		slots: make([]int32, 1<<size), shift: uint(64 - size)}
}

func mix(a, b uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	return hi ^ lo
}

// hash returns a name's key and its first slot. A name of more than eight bytes has a hashed
// key, which is marked by a low byte of 0.
func (t *nameTable) hash(name []byte) (key, at uint64) {
	n := len(name) - 1
	var stem uint64
	switch {
	case n < 8:
		if cap(name) < 8 {
			name = append(make([]byte, 0, 8), name...)
		}
		key = binary.LittleEndian.Uint64(name[:8]) &^ (math.MaxUint64 << uint(8*len(name)))
		return key, t.shortSlot(key, len(name))
	case n <= 16:
		stem = mix(binary.LittleEndian.Uint64(name)^nameMask, binary.LittleEndian.Uint64(name[n-8:])^nameMultiplier)
	default:
		stem = maphash.Bytes(nameSeed, name[:n])
	}
	return (stem + uint64(name[n])) << 8, t.slot(stem, uint64(name[n]))
}

// slot gives neighbouring slots to names that differ only in their last character, as numbered ones do.
func (t *nameTable) slot(stem, last uint64) uint64 {
	return mix(stem^nameMask, nameMultiplier)*nameMultiplier>>(t.shift&63) + last&15
}

func (t *nameTable) shortSlot(key uint64, length int) uint64 {
	shift := 8 * (length - 1) & 63
	return t.slot(key&(1<<shift-1), key>>shift)
}

// stride is the step of linear probing. It is longer than a cluster of numbered names, so that
// clusters do not pile up.
const stride = 37

func (t *nameTable) holds(index int32, key uint64, name []byte) bool {
	return t.keys[index] == key && (key&0xff != 0 || t.names[index] == string(name))
}

func (t *nameTable) at(slot uint64) *int32 { return &t.slots[slot&uint64(len(t.slots)-1)] }

// find returns a name's index, or -1. No name may be added meanwhile.
func (t *nameTable) find(name []byte) int32 {
	key, slot := t.hash(name)
	return t.probe(key, slot, name)
}

func (t *nameTable) probe(key, slot uint64, name []byte) int32 {
	for ; ; slot += stride {
		if i := *t.at(slot) - 1; i < 0 || t.holds(i, key, name) {
			return i
		}
	}
}

// findNear is find for a field of a window. It first tries the given index and the next few,
// since bounds mostly come in the order of the columns, and the slots are seldom in the cache.
func (t *nameTable) findNear(index int32, w *window, from, to int) int32 {
	const reach = 4
	key := w.word(from, to)
	if to-from > 8 {
		key, _ = t.hash(w[from:to])
	}
	for i := index; int(i) < min(int(index)+reach, len(t.keys)); i++ {
		if t.holds(i, key, w[from:to]) {
			return i
		}
	}
	return t.find(w[from:to])
}

// add enters an index whose name and key are set.
func (t *nameTable) add(index int32, name []byte, at uint64) {
	for key := t.keys[index]; ; {
		slot := t.at(at)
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

// addTo numbers the names from first on. The table keeps their letters, which must never change.
func (l nameList) addTo(t *nameTable, first int) {
	var slots [64]uint64
	for done := 0; done < len(l.ends); done += len(slots) {
		batch := slots[:min(len(slots), len(l.ends)-done)]
		for i := range batch {
			name := l.name(done + i)
			t.names[first+done+i] = unsafe.String(&name[0], len(name))
			t.keys[first+done+i], batch[i] = t.hash(name)
		}
		for _, slot := range batch { // a prefetch: the cache misses of loads overlap, and those of swaps do not
			atomic.LoadInt32(t.at(slot))
		}
		for i, slot := range batch {
			t.add(int32(first+done+i), l.name(done+i), slot)
		}
	}
}

func (l nameList) name(i int) []byte {
	if i == 0 {
		return l.letters[:l.ends[0]]
	}
	return l.letters[l.ends[i-1]:l.ends[i]]
}
