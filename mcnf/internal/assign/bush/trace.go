package bush

import "math"

// A Catalogue numbers cycles by their keys.
type Catalogue interface {
	// Find returns the number of a cycle, if it has one.
	Find(key uint64) (cycle int32, known bool)
	// Add numbers a cycle that goes along some ways and against others, and has some cost besides theirs.
	Add(key uint64, along, against []int32, cost float64) int32
}

// A tracer follows two segments back from one node until they meet: the gaining one by the best
// ways, and the losing one by the fullest. Each marks the nodes that it passes.
type tracer struct {
	catalogue Catalogue
	traces    uint32     // counts them
	marks     []mark     // by node
	sides     [2][]int32 // the slots of the pair in hand
	cycle     [2][]int32 // and their ways
	segments  []int32    // the slots of all the bush's pairs
}

// A mark says that a side of some trace came to a node after so many slots.
type mark struct {
	trace uint32
	place int32
	side  side
}

type side uint8

const (
	gaining side = iota
	losing
)

// traceWay adds the pair that would take the flow off a slot's way, unless that is the best into its head.
func (s *Surveyor) traceWay(slot int32) bool {
	best := s.bestSlot(s.Ways[s.ways[slot]].Head)
	return best != none && (best == slot || s.trace(best, slot))
}

// traceSpare adds the pair that would put flow back on a way that has lately been empty, if it is still
// nearly shortest. Without these the master forgets what held its prices, and they swing from round to round.
func (s *Surveyor) traceSpare(number int32) bool {
	way := s.way(number)
	head := &s.nodes[way.Head]
	if head.visit != s.visit || head.fullest == none || !(s.station(way.Tail).distance+way.Length-head.distance <= s.thresholds.Near) {
		return true
	}
	best := s.bestSlot(way.Head)
	if best == none || s.ways[best] == number {
		return best != none
	}
	head.merge = true
	return s.trace(s.Add(number, 0), head.fullest)
}

// trace adds the pair whose segments end in two slots, unless the gaining one would start at their head.
func (s *Surveyor) trace(gains, loses int32) bool {
	s.traces++
	s.sides[gaining], s.sides[losing] = append(s.sides[gaining][:0], gains), append(s.sides[losing][:0], loses)
	head, ends := s.Ways[s.ways[gains]].Head, [2]int32{s.Ways[s.ways[gains]].Tail, s.Ways[s.ways[loses]].Tail}
	s.mark(ends[gaining], gaining)
	for next := losing; !s.mark(ends[next], next); {
		next = gaining
		if ends[gaining] == s.Root || ends[losing] != s.Root && s.nodes[ends[losing]].distance > s.station(ends[gaining]).distance {
			next = losing
		}
		ends[next] = s.extend(next, ends[next])
		if ends[next] == none || ends[next] == head {
			return ends[next] != none
		}
	}
	s.addPair(0)
	return true
}

// extend adds the way into a node to one side, and returns its tail, or none if the tree does not show it.
func (s *Surveyor) extend(by side, v int32) int32 {
	slot := s.nodes[v].fullest
	if by == gaining {
		slot = s.bestSlot(v)
	}
	if slot == none {
		return none
	}
	s.sides[by] = append(s.sides[by], slot)
	return s.Ways[s.ways[slot]].Tail
}

// mark notes that a side has come to a node. If the other has been there, it cuts that one back to the node and reports so.
func (s *Surveyor) mark(v int32, by side) (met bool) {
	at := &s.marks[v]
	if at.trace == s.traces {
		s.sides[at.side] = s.sides[at.side][:at.place]
		return true
	}
	*at = mark{s.traces, int32(len(s.sides[by])), by}
	return false
}

// traceOption returns what an option would save by being served, or by not being. If that is
// enough, or if it is served in part or is a spare, it adds the pair of a whole path and the penalty.
func (s *Surveyor) traceOption(option int32) (loss float64, ok bool) {
	o := &s.Options[option]
	served, unserved := s.Unserved(int(option))
	saving, path, slots := o.Penalty-s.tree.Distance(o.Node), gaining, [2]int32{2 * option, 2*option + 1}
	switch {
	case saving > 0:
		loss = saving * unserved
	case served > 0:
		loss, path, slots = -saving*served, losing, [2]int32{2*option + 1, 2 * option}
	}
	o.paired = served > 0 && unserved > 0 || loss > s.thresholds.Gain || o.paired && math.Abs(saving) <= s.thresholds.Near
	if !o.paired {
		return loss, true
	}
	s.sides[gaining], s.sides[losing] = append(s.sides[gaining][:0], slots[gaining]), append(s.sides[losing][:0], slots[losing])
	for v := o.Node; v != s.Root; {
		v = s.extend(path, v)
		if v == none {
			return loss, false
		}
	}
	if path == gaining {
		s.addPair(-o.Penalty)
	} else {
		s.addPair(o.Penalty)
	}
	return loss, true
}

// addPair adds the pair in hand, whose cycle has some cost besides that of its ways. It is
// turned so that its key is positive, since another origin may find it the other way round.
func (s *Surveyor) addPair(cost float64) {
	along, against := s.sides[gaining], s.sides[losing]
	key := s.key(along) - s.key(against)
	if cost > 0 {
		key += Scramble(math.Float64bits(cost))
	} else if cost < 0 {
		key -= Scramble(math.Float64bits(-cost))
	}
	if int64(key) < 0 {
		along, against, key, cost = against, along, -key, -cost
	}
	cycle, known := s.catalogue.Find(key)
	if !known {
		s.cycle[0], s.cycle[1] = s.appendWays(s.cycle[0][:0], along), s.appendWays(s.cycle[1][:0], against)
		cycle = s.catalogue.Add(key, s.cycle[0], s.cycle[1], cost)
	}
	s.segments = append(append(s.segments, along...), against...)
	s.Pairs = append(s.Pairs, Pair{Cycle: cycle, split: int32(len(s.segments) - len(against)), end: int32(len(s.segments))})
}

// key returns the sum of those of some slots' ways.
func (s *Surveyor) key(slots []int32) (key uint64) {
	for _, slot := range slots {
		if int(slot) < s.firstWay() {
			continue
		} else if own := s.ownWay(s.ways[slot]); own != nil {
			key += own.Key
		} else {
			key += s.Keys[s.ways[slot]]
		}
	}
	return key
}

func (s *Surveyor) appendWays(ways, slots []int32) []int32 {
	for _, slot := range slots {
		if int(slot) >= s.firstWay() {
			ways = append(ways, s.ways[slot])
		}
	}
	return ways
}

// keepBounds gives each pair the slots that can bound it, now that all the merges are known.
func (s *Surveyor) keepBounds() {
	b, at := s.Bush, int32(0)
	b.slots = b.slots[:0]
	keep := func(end int32) int32 {
		for ; at < end; at++ {
			if slot := s.segments[at]; int(slot) < b.firstWay() || s.nodes[s.Ways[b.ways[slot]].Head].merge {
				b.slots = append(b.slots, slot)
			}
		}
		return int32(len(b.slots))
	}
	for i := range b.Pairs {
		p := &b.Pairs[i]
		p.split = keep(p.split)
		p.end = keep(p.end)
	}
}

// Scramble makes a key of any number. It is the last step of the generator SplitMix64.
func Scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
