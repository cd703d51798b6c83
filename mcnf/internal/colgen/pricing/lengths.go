package pricing

import (
	"iter"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/mcnf/internal/colgen/rows"
	"github.com/braid/braid/mcnf/internal/colgen/subgraph"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
)

// lengths records what the graph's lengths are made of. Few arcs have prices, and only
// those are touched unless the costs or the tariff change.
type lengths struct {
	net      *subgraph.Network
	tariff   int32     // the one that the graph has; each takes its turn in a sweep
	price    []float64 // by arc: the sum of its rows' prices, and the perturbation
	priced   []int32   // the arcs that have prices, once for each
	searched []int32   // those that had them when the searches were last told
	version  int       // counts the changes
}

// ArcPrices returns the sum of the prices on each arc, as they were last set.
func (p *Pricer) ArcPrices() []float64 { return p.lengths.price }

// SetPrices makes each arc as long as its cost in n plus its prices.
func (p *Pricer) SetPrices(n *subgraph.Network, prices rows.Prices) {
	l, h, sequence := &p.lengths, p.method.hierarchy, p.method.sequence
	if l.net != n {
		l.setCosts(n)
	}
	l.setPrices(prices)
	for _, arcs := range [][]int32{l.searched, l.priced} {
		for _, arc := range arcs {
			n.Graph.SetLength(arc, n.Graph.Length[arc])
			if h != nil {
				h.Outdate(arc)
			} else if sequence != nil {
				sequence.RefreshArc(arc)
			}
		}
	}
	l.searched = append(l.searched[:0], l.priced...)
}

func (l *lengths) setCosts(n *subgraph.Network) {
	l.net = n
	l.version++
	l.price = buffer.Resized(l.price, int(n.Arcs))
	l.priced, l.searched = l.priced[:0], buffer.Resized(l.searched, int(n.Arcs))
	for arc := range n.Arcs {
		l.set(arc, tuning.Perturbation*n.Unit)
		l.searched[arc] = arc
	}
}

// setPrices changes the graph's Length, which searches do not see until they are told.
func (l *lengths) setPrices(prices rows.Prices) {
	if len(l.priced) > 0 || len(prices) > 0 {
		l.version++
	}
	for _, arc := range l.priced {
		l.set(arc, tuning.Perturbation*l.net.Unit)
	}
	l.priced = l.priced[:0]
	for _, price := range prices {
		first := len(l.priced)
		l.priced = l.net.Rows.AppendArcs(l.priced, price.Row)
		for _, arc := range l.priced[first:] {
			l.set(arc, l.price[arc]+price.Value)
		}
	}
}

func (l *lengths) set(arc int32, price float64) {
	l.price[arc] = price
	length := l.net.Tariffs[l.tariff].On(arc)
	if length < infinity {
		length = l.net.CostWeight*length + price
	}
	l.net.Graph.Length[arc] = length
}

// byTariff yields the runs of some aggregates that have one tariff, each while the graph
// and the searches have its lengths. The hierarchy is then still to be refreshed.
func (p *Pricer) byTariff(origins []*origin) iter.Seq[[]*origin] {
	return func(yield func([]*origin) bool) {
		for len(origins) > 0 {
			end := 1
			for end < len(origins) && origins[end].Tariff == origins[0].Tariff {
				end++
			}
			p.setTariff(origins[0].Tariff)
			if !yield(origins[:end]) {
				return
			}
			origins = origins[end:]
		}
	}
}

// setTariff makes each arc as long as its cost in a tariff plus its prices.
func (p *Pricer) setTariff(tariff int32) {
	l, m, n := &p.lengths, &p.method, p.lengths.net
	if l.tariff == tariff {
		return
	}
	l.tariff = tariff
	if m.corridors {
		for arc := range n.Arcs {
			n.Graph.SetLength(arc, n.Tariffs[tariff].On(arc)+tuning.Perturbation*n.Unit)
		}
		n.Graph.KeepLeast()
	}
	for arc, price := range l.price {
		l.set(int32(arc), price)
	}
	n.Graph.Refresh()
	l.searched = append(l.searched[:0], l.priced...)
	if m.hierarchy != nil {
		m.hierarchy.OutdateAll()
	} else if m.sequence != nil {
		m.sequence.Refresh()
	}
}
