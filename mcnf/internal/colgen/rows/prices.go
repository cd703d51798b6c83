package rows

import (
	"cmp"
	"math"
)

// A Price is the dual of a row.
type Price struct {
	Row   int32
	Value float64
}

// Prices lists the rows that may have a price. All others have 0.
type Prices []Price

// Largest returns the highest price, or 1 if none is positive.
func (p Prices) Largest() (largest float64) {
	for _, price := range p {
		largest = max(largest, price.Value)
	}
	return cmp.Or(largest, 1)
}

// Rent returns what some prices charge for the rows' room above the fixed loads. The
// Lagrangian bound is the cost of the shortest paths less this.
func (l *Loads) Rent(prices Prices) (rent float64) {
	for _, price := range prices {
		rent -= price.Value * l.Fixed(price.Row)
		rent += price.Value * l.rows.RHS(price.Row)
	}
	return rent
}

// Paid returns what the loads pay at some prices, above the fixed ones.
func (l *Loads) Paid(prices Prices) (paid float64) {
	for _, price := range prices {
		paid += price.Value * (l.Load[price.Row] - l.Fixed(price.Row))
	}
	return paid
}

// Missed returns the worth, at some prices, of what the loads are over or under their limits.
func (l *Loads) Missed(prices Prices, scaledLevel float64) (worth float64) {
	for _, price := range prices {
		worth += price.Value * math.Abs(l.Load[price.Row]-l.rows.Limit(price.Row, scaledLevel))
	}
	return worth
}
