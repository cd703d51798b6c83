package colgen

import "slices"

// perturbation is the share of the typical cost that is added to every length, so that of
// paths that tie, one with few arcs wins.
const perturbation = 1e-12

// lengths is what the graph's lengths were last made of. Few arcs have prices, and only
// those are touched unless the costs change.
type lengths struct {
	toll             []float64 // by arc: its prices and the perturbation
	priced           []int32   // the arcs that have prices, once for each
	searched         []int32   // those that had them at the last setLengths
	costWeight, unit float64
}

// setLengths readies a sweep under the present prices.
func (s *solver) setLengths() {
	n, l := s.net, &s.lengths
	if l.costWeight != n.costWeight || l.unit != n.unit {
		l.costWeight, l.unit, l.searched = n.costWeight, n.unit, slices.Grow(l.searched[:0], int(n.arcs))
		for arc := range n.arcs {
			s.setToll(arc, perturbation*n.unit)
			l.searched = append(l.searched, arc)
		}
	}
	s.setTolls()
	for _, arcs := range [][]int32{l.searched, l.priced} {
		for _, arc := range arcs {
			if n.graph.SetLength(arc, n.graph.Length[arc]); s.hierarchy != nil {
				s.hierarchy.Outdate(arc)
			}
		}
	}
	if l.searched = append(l.searched[:0], l.priced...); s.hierarchy != nil {
		s.hierarchy.Refresh()
	}
}

// setTolls puts the prices into the tolls and the graph's Length, but searches do not yet see them.
func (s *solver) setTolls() {
	s.rows.fitPrices()
	n, l := s.net, &s.lengths
	for _, arc := range l.priced {
		s.setToll(arc, perturbation*n.unit)
	}
	l.priced = l.priced[:0]
	for i := range s.rows.active {
		row, first := &s.rows.active[i], len(l.priced)
		if row.id < n.arcs {
			l.priced = append(l.priced, row.id)
		} else {
			l.priced = append(l.priced, n.Groups[row.id-n.arcs].Arcs...)
		}
		for _, arc := range l.priced[first:] {
			s.setToll(arc, l.toll[arc]+s.rows.price(*row))
		}
	}
}

func (s *solver) setToll(arc int32, toll float64) {
	s.lengths.toll[arc], s.net.graph.Length[arc] = toll, s.net.costWeight*s.net.cost[arc]+toll
}
