package bush

import "math"

// A Pair is two segments with the same ends. Flow that moves from one to the other goes round a
// cycle, which many origins may share.
//
// Only the flow on ways into merges can run out first: any other way carries all that leaves its
// head. So a pair lists just those, and until the next Tidy only their amounts are kept up.
type Pair struct {
	Cycle int32 // the caller's number for it
	// The slots of the segment that gains by a positive step end at split, and the other's at end.
	// They start where the last pair's end.
	split, end int32
	// Back and Forth are how far flow can move each way. After Shift, Forth is how far it did.
	Back, Forth float64
}

// Measure sets each pair's Back and Forth, as if no other pair were to move.
func (b *Bush) Measure() {
	first := int32(0)
	for i := range b.Pairs {
		p := &b.Pairs[i]
		p.Back, p.Forth = b.least(b.slots[first:p.split]), b.least(b.slots[p.split:p.end])
		first = p.end
	}
}

func (b *Bush) least(slots []int32) float64 {
	least := math.Inf(1)
	for _, slot := range slots {
		if amount := b.amounts[slot]; amount < least {
			least = amount
		}
	}
	return least
}

// Shift moves each pair by its cycle's share, from -1 for all of Back to 1 for all of Forth.
// A pair moves less if those before it have taken its flow.
func (b *Bush) Shift(shares []float64) {
	first := int32(0)
	for i := range b.Pairs {
		p := &b.Pairs[i]
		gaining, losing := b.slots[first:p.split], b.slots[p.split:p.end]
		first = p.end
		if share := shares[p.Cycle]; share >= 0 {
			p.Forth = b.move(losing, gaining, share*p.Forth)
		} else {
			p.Forth = -b.move(gaining, losing, -share*p.Back)
		}
	}
}

// move takes up to some amount from one segment to another, and returns how much.
func (b *Bush) move(from, to []int32, amount float64) float64 {
	if amount == 0 {
		return 0
	}
	amount = min(amount, b.least(from))
	for _, slot := range from {
		b.amounts[slot] -= amount
	}
	for _, slot := range to {
		b.amounts[slot] += amount
	}
	return amount
}
