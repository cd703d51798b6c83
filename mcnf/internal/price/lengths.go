package price

// hairline is the share of the typical cost that is added to every length, so that of
// paths that tie, one with few arcs wins.
const hairline = 1e-12

// lengths is what the graph's lengths were last made of.
type lengths struct {
	toll             []float64 // by arc: its prices and the hairline
	priced           []int32   // the arcs that have prices, once for each
	costWeight, unit float64
}

// setLengths readies a sweep under the present prices.
func (s *solver) setLengths() {
	if s.setArcLengths(); s.hierarchy != nil {
		s.hierarchy.Refresh()
	}
}

// setArcLengths gives each arc its cost and its prices. Unless the costs have changed, it
// touches only the arcs that have a price or had one.
func (s *solver) setArcLengths() {
	s.rows.fitPrices()
	n, l := s.net, &s.lengths
	set := func(arc int32, toll float64) {
		l.toll[arc] = toll
		if n.graph.SetLength(arc, float64(n.costWeight*n.cost[arc])+toll); s.hierarchy != nil {
			s.hierarchy.Outdate(arc)
		}
	}
	if l.costWeight != n.costWeight || l.unit != n.unit {
		l.costWeight, l.unit = n.costWeight, n.unit
		for arc := range n.arcs {
			set(arc, hairline*n.unit)
		}
	}
	for _, arc := range l.priced {
		set(arc, hairline*n.unit)
	}
	l.priced = l.priced[:0]
	for _, row := range s.rows.active {
		first := len(l.priced)
		if row.id < n.arcs {
			l.priced = append(l.priced, row.id)
		} else {
			l.priced = append(l.priced, n.Groups[row.id-n.arcs].Arcs...)
		}
		for _, arc := range l.priced[first:] {
			set(arc, l.toll[arc]+s.rows.price(row))
		}
	}
}
