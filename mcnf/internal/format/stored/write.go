package stored

import (
	"io"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

type writer struct {
	encoder
	*Answer
	lists  [][]float64 // of potentials
	listOf map[*float64]int32
}

// Write writes a solution in its answer's version.
func Write(out io.Writer, v Verdict, a *Answer) error {
	w := &writer{encoder: encoder{w: out, first: true}, Answer: a, listOf: map[*float64]int32{}}
	w.open('{')
	w.key("format").text(formatName)
	w.key("version").index(int32(a.Version))
	w.key("problem").text(a.Problem.Name)
	if w.key("status").text(v.Status); v.Message != "" {
		w.key("message").text(v.Message)
	}
	eachMeasure(&v.Measures, func(key string, value *float64) { w.key(key).measure(*value) })
	if v.Goal != "" {
		w.key("goal").text(v.Goal)
		w.key("cost").measure(v.Cost)
	}
	if a.Problem.LP != nil {
		w.program(a.Problem.LP)
	} else {
		w.network(a.Problem.Network)
	}
	w.close('}')
	w.out = append(w.out, '\n')
	w.flush()
	return w.err
}

func (w *writer) program(lp *model.LP) {
	w.key("pattern").text(w.Pattern)
	w.objects("columns", len(lp.ColNames), func(j int) {
		w.key("name").text(lp.ColNames[j])
		if w.key("value").number(w.Point.Values[j]); w.Ray != nil && w.Ray.Values[j] != 0 {
			w.key("ray").number(w.Ray.Values[j])
		}
	})
	w.objects("rows", len(lp.RowNames), func(i int) {
		w.key("name").text(lp.RowNames[i])
		w.key("dual").number(w.Point.Duals[i])
	})
}

func (w *writer) network(n *model.Network) {
	if w.Point.Level != 0 {
		w.key("level").number(w.Point.Level)
	}
	w.list("nodes", n.Nodes, func(v int) { w.text(n.NodeName(v)) })
	w.indices("terminals", n.Centroids)
	var limited []int32
	for v, capacity := range n.NodeCapacities {
		if !math.IsInf(capacity, 1) {
			limited = append(limited, int32(v))
		}
	}
	w.list("node_capacities", len(limited), func(i int) { w.tuple(limited[i], n.NodeCapacities[limited[i]], w.Point.NodePrices[limited[i]]) })
	w.objects("arcs", len(n.Arcs), func(a int) {
		arc := &n.Arcs[a]
		w.key("name").text(n.ArcName(a))
		w.key("from").index(arc.From)
		w.key("to").index(arc.To)
		if w.capacity(arc.Capacity, w.Point.ArcPrices[a]); arc.Cost != 0 {
			w.key("cost").number(arc.Cost)
		}
		if arc.TwoWay {
			w.key("two_way").word("true")
		}
	})
	w.objects("groups", len(n.Groups), func(g int) {
		w.key("name").text(n.GroupName(g))
		w.capacity(n.Groups[g].Capacity, w.Point.GroupPrices[g])
		w.indices("arcs", n.Groups[g].Arcs)
	})
	w.commodities(n)
	if w.Cheapest != nil {
		w.cheapest(w.Cheapest)
	}
	w.list("potentials", len(w.lists), func(i int) {
		w.open('[')
		for _, y := range w.lists[i] {
			w.number(y)
		}
		w.close(']')
	})
}

func (w *writer) capacity(capacity, price float64) {
	if w.key("price").number(price); !math.IsInf(capacity, 1) {
		w.key("capacity").number(capacity)
	}
}

// commodities gives one that goes alone its own routing, and the others an aggregate's.
func (w *writer) commodities(n *model.Network) {
	aggregates, of := w.Point.Aggregates, w.Point.AggregateOf()
	var shared []int
	paired := make([]bool, len(aggregates))
	for i := range aggregates {
		if members := aggregates[i].Members; len(members) > 1 {
			origin, _, _ := pairOf(&n.Commodities[members[0]])
			shared, paired[i] = append(shared, i), !slices.ContainsFunc(members, func(k int32) bool {
				source, _, ok := pairOf(&n.Commodities[k])
				return !ok || source.Node != origin.Node
			})
		}
	}
	w.objects("commodities", len(n.Commodities), func(k int) {
		c, b := &n.Commodities[k], &aggregates[of[k]]
		w.key("name").text(n.CommodityName(k))
		if !paired[of[k]] {
			w.supplies(c, b.Shortfalls(int32(k)))
		}
		if b.Potentials == nil && int(b.Members[0]) == k {
			w.terms(c)
		}
		if len(b.Members) == 1 {
			w.routing(int(of[k]))
		}
	})
	w.objects("bundles", len(shared), func(i int) {
		members := aggregates[shared[i]].Members
		if w.indices("members", members); paired[shared[i]] {
			w.pairs(n, members)
		}
		w.routing(shared[i])
	})
}

// pairOf returns the ends of a commodity that is one demand, which must be served.
func pairOf(c *model.Commodity) (source, sink model.Supply, ok bool) {
	if len(c.Supplies) != 2 || c.HasOptions() {
		return source, sink, false
	}
	if source, sink = c.Supplies[0], c.Supplies[1]; source.Amount < 0 {
		source, sink = sink, source
	}
	return source, sink, source.Amount == -sink.Amount
}

func (w *writer) pairs(n *model.Network, members []int32) {
	origin, _, _ := pairOf(&n.Commodities[members[0]])
	sinks, amounts := make([]int32, len(members)), make([]float64, len(members))
	for i, k := range members {
		source, sink, _ := pairOf(&n.Commodities[k])
		sinks[i], amounts[i] = sink.Node, source.Amount
	}
	w.key("source").index(origin.Node)
	w.indices("sinks", sinks)
	w.numbers("amounts", amounts)
}

func (w *writer) supplies(c *model.Commodity, unserved []model.Shortfall) {
	w.list("supplies", len(c.Supplies), func(i int) {
		if s := c.Supplies[i]; s.Optional {
			w.tuple(s.Node, min(s.Amount, model.Infinite), s.Penalty)
		} else {
			w.tuple(s.Node, s.Amount)
		}
	})
	w.list("unserved", len(unserved), func(i int) { w.tuple(unserved[i].Supply, unserved[i].Amount) })
}

func (w *writer) terms(c *model.Commodity) {
	if c.Restricted {
		w.key("restricted").word("true")
	}
	w.list("terms", len(c.Terms), func(i int) {
		if t := c.Terms[i]; t.OwnCost {
			w.tuple(t.Arc, t.Lower, min(t.Upper, model.Infinite), t.Cost)
		} else {
			w.tuple(t.Arc, t.Lower, min(t.Upper, model.Infinite))
		}
	})
}

func (w *writer) routing(aggregate int) {
	b := &w.Point.Aggregates[aggregate]
	w.duals(b)
	w.flow(b.Flow)
	if w.indices("spare", b.Spare); w.Ray != nil {
		w.key("ray").open('{')
		w.flow(w.Ray.Aggregates[aggregate].Flow)
		w.close('}')
	}
}

func (w *writer) flow(f model.Flow) {
	w.indices("arcs", f.Arcs)
	w.numbers("flows", f.Amounts)
}

func (w *writer) duals(b *model.Aggregate) {
	if b.Potentials != nil {
		var first *float64
		if len(b.Potentials) > 0 {
			first = &b.Potentials[0]
		}
		if _, known := w.listOf[first]; !known {
			w.listOf[first], w.lists = int32(len(w.lists)), append(w.lists, b.Potentials)
		}
		w.key("potentials").index(w.listOf[first])
	}
	w.list("anchors", len(b.Anchors), func(i int) { w.tuple(b.Anchors[i].Node, b.Anchors[i].Potential) })
	w.list("surcharges", len(b.BoundDuals.Arcs), func(i int) { w.tuple(b.BoundDuals.Arcs[i], b.BoundDuals.Amounts[i]) })
}

func (w *writer) cheapest(p *model.Point) {
	w.key("cheapest").open('{')
	w.key("penalty").number(w.Penalty)
	w.numbers("arc_prices", p.ArcPrices)
	w.numbers("group_prices", p.GroupPrices)
	w.numbers("node_prices", p.NodePrices)
	w.objects("duals", len(p.Aggregates), func(i int) { w.duals(&p.Aggregates[i]) })
	w.close('}')
}
