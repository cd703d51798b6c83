package model

import "math"

// ServeWhatArrives gives each demand that goes partly unserved the amount that the flows bring it,
// where that differs from the demand less its shortfall only by the rounding of those two.
func (p *Point) ServeWhatArrives(n *Network) {
	const rounding = 1e-14 // of a demand
	for i := range p.Aggregates {
		b, left := &p.Aggregates[i], map[int32]float64{} // what arrives at each node and stays
		if len(b.Unserved) == 0 {
			continue
		}
		for j, a := range b.Flow.Arcs {
			tail, head, amount := n.Arcs[a].Along(b.Flow.Amounts[j])
			left[tail] -= amount
			left[head] += amount
		}
		for j := range b.Unserved {
			short := &b.Unserved[j]
			s := n.Commodities[short.Commodity].Supplies[short.Supply]
			served, arrives := b.Served(short.Commodity, int(short.Supply), -s.Amount), left[s.Node]
			if arrives > 0 && arrives < short.Amount && math.Abs(arrives-served) <= rounding*short.Amount {
				short.Served = arrives
			}
		}
	}
}
