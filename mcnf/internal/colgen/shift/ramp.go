package shift

import (
	"math"
)

// A Ramp is a row's price as a function of its load: Height, which grows by Slope for each
// unit, or 0 while that is negative.
type Ramp struct{ Height, Slope float64 }

// Pass takes each cycle in turn, and shifts flow round it until that gains nothing or some arc is empty.
func (c *Cycles) Pass(ramps []Ramp) {
	for k := range c.lists {
		l, first := &c.lists[k], int32(0)
		for i := range l.cycles {
			l.shift(i, first, ramps)
			first = l.cycles[i].backward
		}
	}
}

// shift takes the ith cycle, whose indices start at first.
func (l *list) shift(i int, first int32, ramps []Ramp) {
	c, chord := &l.cycles[i], &l.Chords[i]
	up, down := l.indices[first:c.loaded], l.indices[c.loaded:c.relieved]
	filled, emptied := l.indices[c.relieved:c.forward], l.indices[c.forward:c.backward]
	cost, sign, room := c.cost, 1.0, c.upper-chord.X
	length, slope := along(ramps, up, down, 0)
	if cost+length > 0 {
		up, down, filled, emptied = down, up, emptied, filled
		cost, length, sign, room = -cost, -length, -1, chord.X
	}
	if room <= 0 || cost+length == 0 {
		return
	}
	for _, m := range emptied {
		if x := l.Merges[m].X; x < room {
			room = x
		}
	}
	if room <= 0 || room == infinity {
		return
	}
	amount := settle(ramps, up, down, cost, cost+length, min(room, -(cost+length)/slope))
	chord.X += sign * amount
	for _, m := range filled {
		l.Merges[m].X += amount
	}
	for _, m := range emptied {
		l.Merges[m].X -= amount
	}
	for _, row := range up {
		ramps[row].Height += amount * ramps[row].Slope
	}
	for _, row := range down {
		ramps[row].Height -= amount * ramps[row].Slope
	}
}

// settle cuts an amount back where rows that had no price would get one on the way, until
// the cycle's reduced cost, which starts negative, is near 0.
func settle(ramps []Ramp, up, down []int32, cost, start, amount float64) float64 {
	const steps, near = 3, 0.01
	for range steps {
		length, slope := along(ramps, up, down, amount)
		reduced := cost + length
		if reduced <= -near*start {
			break
		}
		if newton := amount - reduced/slope; newton > 0 {
			amount = newton
		} else {
			amount *= start / (start - reduced)
		}
	}
	return amount
}

// along returns the prices of some rows less those of others, after an amount has moved
// from the others to them, and how fast that grows with the amount.
func along(ramps []Ramp, up, down []int32, amount float64) (length, slope float64) {
	for _, row := range up {
		price, rate := ramps[row].after(amount)
		length += price
		slope += rate
	}
	for _, row := range down {
		price, rate := ramps[row].after(-amount)
		length -= price
		slope += rate
	}
	return length, slope
}

// after returns the price and its slope once the load has grown by an amount. It takes no
// branch, which would be hard to predict.
func (r Ramp) after(amount float64) (price, slope float64) {
	height := math.Float64bits(r.Height + float64(amount*r.Slope))
	keep := height>>63 - 1 // all ones unless it is negative
	return math.Float64frombits(height & keep), math.Float64frombits(math.Float64bits(r.Slope) & keep)
}
