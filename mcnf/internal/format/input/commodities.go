package input

import (
	"cmp"
	"sync/atomic"

	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// Demands holds commodities of one origin and one destination each, with all their supplies in
// one array.
type Demands struct {
	Commodities []model.Commodity
	supplies    []model.Supply
}

// NewDemands allocates DemandBytes for each of count commodities.
func NewDemands(count int) Demands {
	return Demands{make([]model.Commodity, count), make([]model.Supply, 2*count)}
}

// Set makes commodity k what model.Demand returns, with no name.
func (d Demands) Set(k int, from, to int32, amount float64) {
	pair := d.supplies[2*k : 2*k+2 : 2*k+2]
	source, sink := model.Supply{Node: from, Amount: amount}, model.Supply{Node: to, Amount: -amount}
	switch {
	case from == to:
		pair[0].Node, pair = from, pair[:1]
	case from < to:
		pair[0], pair[1] = source, sink
	default:
		pair[0], pair[1] = sink, source
	}
	d.Commodities[k].Supplies = pair
}

// Restricted returns commodities that may use no arc yet. It refuses more than a
// text of the given size could plausibly describe.
func (r *Reader) Restricted(s *text.Scanner, count, size int) []model.Commodity {
	const free, shortestRecord = 10_000, 6 // one record may speak for all
	if count > size/shortestRecord+free {
		s.Fail("the header claims %d commodities, far more than the file describes", count)
	}
	if !r.Affords(s, int64(count)*CommodityBytes) {
		return nil
	}
	commodities := make([]model.Commodity, count)
	for k := range commodities {
		commodities[k].Restricted = true
	}
	return commodities
}

// AddUpSupplies sorts each commodity's supplies and adds up those at the same node. It warns
// of such repeats, since other readers of these formats keep only the last.
func (r *Reader) AddUpSupplies(file string) {
	var repeated atomic.Int64
	r.Problem.Network.FirstCommodity(r.Runner, func(c *model.Commodity) bool {
		listed := len(c.Supplies)
		c.SortSupplies()
		if merged := listed - len(c.Supplies); merged > 0 {
			repeated.Add(int64(merged))
		}
		return false
	})
	if repeated.Load() > 0 {
		r.Warn("%s lists some nodes' supplies more than once (%d too many): they are added up", file, repeated.Load())
	}
}

// ByArc orders a commodity's terms.
func ByArc(a, b model.Term) int { return cmp.Compare(a.Arc, b.Arc) }
