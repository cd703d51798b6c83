package assign

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/assign/bush"
	"github.com/braid/braid/mcnf/internal/assign/master"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
)

// An origin is an aggregate and its flow.
type origin struct {
	bush.Bush
	metric     *metric
	weight     float64
	demand     float64
	sources    []bush.Sink       // with what each supplies
	options    []model.Shortfall // which demand each of the bush's options is
	terms      []term            // for each of the bush's own ways, which ascend
	restricted bool              // it may use only those

	lacking bool    // its flow does not reach every demand
	finder  int     // the worker whose catalogue numbers its pairs, until they are merged
	excess  float64 // as the last survey found it
	ownCost float64 // what its penalties and own costs add to the cost of its flow under its metric
}

// A term is an origin's own cost on a way, and the row that bounds its flow there, or none.
type term struct {
	cost float64
	row  int32
}

// takeSupplies gives the kth origin its sources and demands, and no flow.
func (n *network) takeSupplies(k int) {
	o, members := &n.origins[k], n.Aggregates[k]
	o.weight = n.Weight(n.Leader(k).Class)
	if !n.Leader(k).HasOptions() {
		o.Sinks = make([]bush.Sink, 0, len(members))
	}
	for _, member := range members {
		for i, s := range n.Commodities[member].Supplies {
			at := bush.Sink{Node: n.graph.Number[s.Node], Amount: o.weight * math.Abs(s.Amount)}
			switch last := len(o.sources) - 1; {
			case s.MayGoUnserved():
				o.Options = append(o.Options, bush.Option{Sink: at, Penalty: s.Penalty})
				o.options = append(o.options, model.Shortfall{Commodity: member, Supply: int32(i)})
			case s.Amount < 0:
				o.Sinks = append(o.Sinks, at)
			case s.Amount > 0 && last >= 0 && o.sources[last].Node == at.Node:
				o.sources[last].Amount += at.Amount
			case s.Amount > 0:
				o.sources = append(o.sources, at)
			}
			o.demand -= o.weight * min(s.Amount, 0)
		}
	}
	slices.SortFunc(o.sources, func(a, b bush.Sink) int { return cmp.Compare(a.Node, b.Node) })
	o.Clear()
}

// takeTerms makes a commodity's terms the origin's own.
func (n *network) takeTerms(o *origin, c *model.Commodity, rows *master.Rows) {
	o.restricted = c.Restricted
	for _, t := range c.Terms {
		o.addTerm(t.Arc, n.cost(t), o.weight*t.Upper, rows)
	}
}

// takeSources holds each of several sources to its supply, by a bound on its way from the root.
func (n *network) takeSources(o *origin, rows *master.Rows) {
	for i := 0; len(o.sources) > 1 && i < len(o.sources); i++ {
		o.addTerm(o.metric.Arcs+o.sources[i].Node, 0, o.sources[i].Amount, rows)
	}
}

func (o *origin) addTerm(way int32, cost, upper float64, rows *master.Rows) {
	t, own := term{cost, none}, bush.Own{Way: way}
	if way < o.metric.Arcs {
		own.Key = key(way, cost, o.metric.rowsOf(way))
	}
	if upper > 0 && upper <= math.MaxFloat64 {
		t.row = rows.AddLimit(upper)
		own.Key = key(way, cost, []entry{{Row: t.row, Size: 1}})
	}
	o.terms, o.Own = append(o.terms, t), append(o.Own, own)
}

// term returns what holds for the origin on a way: its own term, or else its metric's cost.
func (o *origin) term(way int32) term {
	if len(o.Own) == 0 && !o.restricted && way < o.metric.Arcs {
		return term{o.metric.costs[way], none}
	}
	if i, own := slices.BinarySearchFunc(o.Own, way, func(own bush.Own, way int32) int { return cmp.Compare(own.Way, way) }); own {
		return o.terms[i]
	} else if way >= o.metric.Arcs {
		return term{0, none}
	} else if o.restricted {
		return term{math.Inf(1), none}
	}
	return term{o.metric.costs[way], none}
}

// query sets the lengths of the origin's own ways, none under least, and describes its paths in q.
func (o *origin) query(q *paths.Query, rows *master.Rows, least float64) {
	*q = paths.Query{Seeds: q.Seeds[:0], Exits: q.Exits[:0], Own: q.Own[:0], Targets: q.Targets[:0], Restricted: o.restricted}
	for _, source := range o.sources {
		q.Seeds, q.Exits = append(q.Seeds, paths.Seed{Node: source.Node}), append(q.Exits, source.Node)
	}
	for i, t := range o.terms {
		own := &o.Own[i]
		own.Length = t.cost
		if t.row != none {
			own.Length += rows.Price(t.row)
		}
		if own.Way < o.metric.Arcs {
			own.Length = max(o.metric.length(own.Way, own.Length, rows), least)
			q.Own = append(q.Own, paths.Own{Arc: own.Way, Length: own.Length})
		} else {
			q.Seeds[i-len(q.Own)].Distance = own.Length
		}
	}
}

// startsAt reports whether a node is one of its sources.
func (o *origin) startsAt(node int32) bool {
	return slices.ContainsFunc(o.sources, func(source bush.Sink) bool { return source.Node == node })
}

// mayUse reports whether an arc is open to the origin.
func (n *network) mayUse(o *origin, arc int32) bool {
	tail := n.ways[arc].Tail
	return o.term(arc).cost <= math.MaxFloat64 && !o.metric.closed(arc) && (!n.graph.Centroid(tail) || o.startsAt(tail))
}

// appendTargets appends the nodes of its demands.
func (o *origin) appendTargets(targets []int32) []int32 {
	for _, sink := range o.Sinks {
		targets = append(targets, sink.Node)
	}
	for _, option := range o.Options {
		targets = append(targets, option.Node)
	}
	return targets
}
