package rows

import (
	"math"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
)

// loadNoise is the share of a capacity that sums in fixed point may be off by.
const loadNoise = 1e-11

// A Row of the master is load + slack − excess = capacity. The slack earns Floor a unit and
// the excess costs Ceiling, so the master is always feasible and the price stays in that box
// (box stabilisation). A price that presses against a side moves it, so in the end neither matters.
type Row struct {
	ID                    int32 // in the plain network
	rising                bool  // its ceiling rose in the last round
	Price, Floor, Ceiling float64
	Slack, Excess         subgraph.Variable
}

// Active is the rows that are in the master.
type Active struct {
	Rows  []Row
	Place []int32 // by row of the plain network: its place in Rows, or -1
	// Level is the variable ℓ of plain.Rows, if the problem has one.
	Level subgraph.Variable

	loads        *Loads
	unit         float64   // a typical price
	firstCeiling float64   // of a row that comes in
	picked       [][]int32 // by chunk of rows; see addWhere
}

// Reset takes all rows out.
func (s *Active) Reset(loads *Loads, unit float64) {
	count := len(loads.Load)
	*s = Active{Rows: s.Rows[:0], Place: buffer.Resized(s.Place, count), loads: loads, unit: unit, firstCeiling: unit,
		picked: buffer.Resized(s.picked, chunk.Count(count))}
	for row := range s.Place {
		s.Place[row] = -1
	}
}

// Limit returns a row's capacity at the present level.
func (s *Active) Limit(row int32) float64 { return s.loads.rows.Limit(row, s.Level.X) }

// Worth returns what the capacities are worth at their prices.
func (s *Active) Worth() (worth float64) {
	for _, r := range s.Rows {
		worth += r.Price * s.loads.rows.Capacity[r.ID]
	}
	return worth
}

// Prices returns the rows' prices, in dst. With a level, it scales them down until that
// has no negative reduced cost, so that they give a bound.
func (s *Active) Prices(dst Prices) Prices {
	scale := 1.0
	if cost := s.loads.rows.LevelCost; cost > 0 {
		scale = cost / max(s.Worth(), cost)
	}
	dst = dst[:0]
	for _, r := range s.Rows {
		dst = append(dst, Price{r.ID, scale * r.Price})
	}
	return dst
}

// Select makes the rows that pass a test the active ones, at the given prices. The test
// runs side by side, once for each row, and may set that row's price.
func (s *Active) Select(prices []float64, test func(row int32) bool) {
	s.clear()
	s.addWhere(test, func(row int32) Row { return Row{ID: row, Price: prices[row]} })
}

// Set makes the rows that have prices the active ones.
func (s *Active) Set(prices Prices) {
	s.clear()
	for i, price := range prices {
		s.Place[price.Row] = int32(i)
		s.Rows = append(s.Rows, Row{ID: price.Row, Price: price.Value})
	}
	s.firstCeiling = s.unit
	for _, price := range prices {
		s.firstCeiling = max(s.firstCeiling, price.Value)
	}
}

func (s *Active) clear() {
	for _, r := range s.Rows {
		s.Place[r.ID] = -1
	}
	s.Rows = s.Rows[:0]
}

func (s *Active) addWhere(test func(row int32) bool, newRow func(row int32) Row) {
	chunk.Each(s.loads.runner, len(s.Place), func(first, end int) {
		picked := s.picked[first/chunk.Size][:0]
		for row := int32(first); row < int32(end); row++ {
			if test(row) {
				picked = append(picked, row)
			}
		}
		s.picked[first/chunk.Size] = picked
	})
	for _, picked := range s.picked {
		for _, row := range picked {
			s.Place[row] = int32(len(s.Rows))
			s.Rows = append(s.Rows, newRow(row))
		}
	}
}

// Generate brings in the rows that are nearly full and could overflow.
func (s *Active) Generate() {
	l := s.loads
	wanted := func(row int32) bool {
		load, reach, limit := l.Load[row], l.Reach[row], s.Limit(row)
		full := limit * (1 + loadNoise)
		return (load > tuning.NearlyFull*limit && reach > full || load > full || limit == 0) && reach != 0 && s.Place[row] < 0
	}
	s.addWhere(wanted, func(row int32) Row { return Row{ID: row, Ceiling: s.firstCeiling} })
}

// Centre gives a new row a slack and an excess whose complementarity is mu.
func (s *Active) Centre(r *Row, mu float64) {
	if r.Floor == 0 {
		limit := s.Limit(r.ID)
		room := max(math.Abs(limit-s.loads.Load[r.ID]), tuning.LeastRoom*limit)
		r.Price = max(r.Price, min(mu/room, r.Ceiling/2))
	}
	r.Slack = subgraph.Variable{X: mu / (r.Price - r.Floor), Z: r.Price - r.Floor}
	r.Excess = subgraph.Variable{X: mu / (r.Ceiling - r.Price), Z: r.Ceiling - r.Price}
}

// PricedExcess returns what the loads pay at some prices beyond what the capacities earn.
func (s *Active) PricedExcess(prices Prices) (sum float64) {
	for _, price := range prices {
		sum += price.Value * (s.loads.Load[price.Row] - s.Limit(price.Row))
	}
	return sum
}

// Complementarity returns the sum of xz over the slacks and the excesses.
func (s *Active) Complementarity() (sum float64) {
	for _, r := range s.Rows {
		sum += r.Slack.X*r.Slack.Z + r.Excess.X*r.Excess.Z
	}
	return sum
}

// FirstGap estimates the gap that lies in the rows before they have slacks.
func (s *Active) FirstGap() (sum float64) {
	for _, r := range s.Rows {
		excess := s.loads.Load[r.ID] - s.Limit(r.ID)
		sum += r.Price * math.Abs(excess)
		if r.Price == 0 {
			sum += r.Ceiling * max(0, excess)
		}
	}
	return sum
}
