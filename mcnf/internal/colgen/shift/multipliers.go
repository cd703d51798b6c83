package shift

import (
	"math"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/colgen/rows"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/mcnf/internal/plain"
)

// Multipliers is the rows' side of the method of multipliers (Hestenes; Powell). A row's
// price is its multiplier plus a slope times its overload, or 0 if that is negative. As
// the flows settle under those prices, the multipliers follow them.
type Multipliers struct {
	// Place numbers the rows that the subgraphs could fill, and is -1 for the others.
	Place []int32
	// Ramps has the prices, by place.
	Ramps []Ramp
	// Level multiplies the capacities.
	Level float64

	weight       float64 // what a unit of the level costs, or 0 if it is fixed
	capacity     []float64
	rows, before []multiplier // by place, now and in the last round
	base         float64      // stands in for the multiplier of a row that has none yet
}

type multiplier struct {
	row          int32
	value, first float64 // now, and when the round began
	last, move   float64 // the value at the last Adapt, and its change up to then
	haste        float64 // multiplies the slope
}

// Reset starts from some prices and a level. Other rows' first prices will be in the order of base.
func (m *Multipliers) Reset(r *plain.Rows, prices rows.Prices, base, level float64) {
	m.capacity, m.base, m.Level = r.Capacity, base, level
	m.Place, m.rows = buffer.Resized(m.Place, len(r.Capacity)), m.rows[:0]
	for row := range m.Place {
		m.Place[row] = -1
	}
	for i, price := range prices {
		m.Place[price.Row] = int32(i)
		m.rows = append(m.rows, multiplier{row: price.Row, value: price.Value, last: price.Value, haste: 1})
	}
}

// Gather begins a round, with the level at a weight. It numbers the rows in play, and sets
// their ramps from their loads.
func (m *Multipliers) Gather(loads *rows.Loads, weight float64) {
	m.weight = weight
	m.rows, m.before, m.Ramps = m.before[:0], m.rows, m.Ramps[:0]
	for row, capacity := range m.capacity {
		r := multiplier{row: int32(row), haste: 1}
		if old := m.Place[row]; old >= 0 {
			r = m.before[old]
		}
		m.Place[row] = -1
		inPlay := loads.Reach[row] > capacity*m.Level
		if weight > 0 { // the level may fall until any row is full
			inPlay = loads.Reach[row] > 0 && capacity < infinity
		}
		if !inPlay {
			continue
		}
		r.first = r.value
		m.Place[row] = int32(len(m.rows))
		m.rows = append(m.rows, r)
		m.Ramps = append(m.Ramps, m.ramp(r, loads.Load[row]-capacity*m.Level, loads.Reach[row]))
	}
}

// ramp returns a row's price at an overload. The slope takes the price from the multiplier to
// about 1 + Stiffness times that at twice the capacity.
func (m *Multipliers) ramp(r multiplier, overload, reach float64) Ramp {
	const least = 1e-6 // of the reach, for a capacity near 0
	slope := tuning.Stiffness * r.haste * (r.value + m.base) / max(m.capacity[r.row]*m.Level, least*reach)
	return Ramp{Height: r.value + slope*overload, Slope: slope}
}

// Update sets each multiplier to its row's price, but damps a large rise. A mere cap would make
// the multipliers of all overloaded rows alike, and they would never show which are at fault.
func (m *Multipliers) Update() {
	for i := range m.rows {
		r, ramp := &m.rows[i], &m.Ramps[i]
		if ramp.Height > 0 || r.value > 0 {
			next := max(0, ramp.Height)
			if rise := next - r.value; rise > 0 && m.weight == 0 { // a level's weight bounds the prices anyway
				next = r.value + rise/(1+rise/(tuning.Growth*(r.value+m.base)))
			}
			ramp.Height += next - r.value
			r.value = next
		}
	}
}

// Adapt steepens the ramps of the multipliers that keep moving one way, and flattens those that swing.
func (m *Multipliers) Adapt(loads *rows.Loads) {
	for i := range m.rows {
		r, ramp := &m.rows[i], &m.Ramps[i]
		if r.value == 0 && r.last == 0 {
			continue
		}
		move := r.value - r.last
		switch {
		case r.value == 0 || move*r.move < 0:
			r.haste = max(1, r.haste/2)
		case move*r.move > 0 && 2*math.Abs(move) > math.Abs(r.move) && (m.weight > 0 || move < tuning.Growth*(r.last+m.base)):
			r.haste = min(tuning.MostHaste, 2*r.haste)
		}
		r.last, r.move = r.value, move
		*ramp = m.ramp(*r, (ramp.Height-r.value)/ramp.Slope, loads.Reach[r.row])
	}
}

// FitLevel moves the level, if there is one, to where the capacities' prices just pay for it.
func (m *Multipliers) FitLevel() {
	const steps, near, largestFall = 20, 1e-6, 0.125
	for step := 0; m.weight > 0 && step < steps; step++ {
		worth, slope := 0.0, 0.0
		for i, ramp := range m.Ramps {
			if ramp.Height > 0 {
				capacity := m.capacity[m.rows[i].row]
				worth += capacity * ramp.Height
				slope += capacity * capacity * ramp.Slope
			}
		}
		if math.Abs(worth-m.weight) < near*m.weight {
			return
		}
		rise := max(-largestFall*m.Level, (worth-m.weight)/slope)
		m.Level += rise
		for i := range m.Ramps {
			m.Ramps[i].Height -= rise * m.Ramps[i].Slope * m.capacity[m.rows[i].row]
		}
	}
}

// Finish ends a round. It returns the positive multipliers, in dst, and whether some are
// still climbing fast.
func (m *Multipliers) Finish(dst rows.Prices, loads *rows.Loads, unit float64) (_ rows.Prices, climbing bool) {
	dst = dst[:0]
	paid, carried := 0.0, 0.0
	for _, r := range m.rows {
		if r.value > 0 {
			dst = append(dst, rows.Price{Row: r.row, Value: r.value})
			paid += r.value * loads.Load[r.row]
			carried += loads.Load[r.row]
			climbing = climbing || r.value+m.base > tuning.Climb*(r.first+m.base) && r.value > tuning.ClimbUnits*m.base
		}
	}
	if paid > 0 {
		m.base = min(unit, paid/carried)
	}
	return dst, climbing
}
