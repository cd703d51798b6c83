package stored

import (
	"io"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/jsonwriter"
	"github.com/braid/braid/mcnf/internal/model"
)

type writer struct {
	*jsonwriter.Writer
	*Answer
	lists   [][]float64        // the distinct lists of potentials, which aggregates may share
	listOf  map[*float64]int32 // each list's number, by the address of its first element
	termsOf map[int32]int32    // by class, the last commodity whose terms were written
}

// Write writes a solution in its answer's version, or a later one if its network needs that.
func Write(out io.Writer, v Verdict, a *Answer) error {
	version := a.Version
	if n := a.Problem.Network; n != nil && (n.Principle != model.Linear || len(n.Classes) > 0) {
		version = trafficVersion
	} else if n != nil && (n.HasOutflows() || n.HasLeastLoads()) {
		version = limitsVersion
	}
	w := &writer{Writer: jsonwriter.New(out, formatName, version), Answer: a, listOf: map[*float64]int32{}, termsOf: map[int32]int32{}}
	w.Key("problem").Text(a.Problem.Name)
	w.Key("status").Text(v.Status)
	if v.Message != "" {
		w.Key("message").Text(v.Message)
	}
	for _, key := range measureKeys(&v.Measures) {
		w.Key(key.name).Measure(*key.value)
	}
	if v.Goal != "" {
		w.Key("goal").Text(v.Goal)
		w.Key("cost").Measure(v.Cost)
	}
	if principles[v.Goal] != model.Linear {
		w.Key("total_time").Measure(v.TotalTime)
	}
	if a.Problem.LP != nil {
		w.program(a.Problem.LP)
	} else {
		w.network(a.Problem.Network)
	}
	return w.Finish()
}

func (w *writer) program(lp *model.LP) {
	w.Key("pattern").Text(w.Pattern)
	w.Objects("columns", len(lp.ColNames), func(j int) {
		w.Key("name").Text(lp.ColNames[j])
		w.Key("value").Number(w.Point.Values[j])
		if w.Ray != nil {
			w.Nonzero("ray", w.Ray.Values[j])
		}
	})
	w.Objects("rows", len(lp.RowNames), func(i int) {
		w.Key("name").Text(lp.RowNames[i])
		w.Key("dual").Number(w.Point.Duals[i])
	})
}

func (w *writer) network(n *model.Network) {
	w.Nonzero("level", w.Point.Level)
	w.Nonzero("toll_weight", n.Weights.Toll)
	w.Nonzero("distance_weight", n.Weights.Distance)
	w.List("nodes", n.Nodes, func(v int) { w.Text(n.NodeName(v)) })
	w.Indices("terminals", n.Centroids)
	w.nodeLimits("node_capacities", n.NodeCapacities, w.Point.NodePrices)
	w.nodeLimits("node_outflows", n.Outflows, w.Point.OutflowPrices)
	w.Objects("arcs", len(n.Arcs), func(a int) {
		arc := &n.Arcs[a]
		w.Key("name").Text(n.ArcName(a))
		w.Key("from").Index(arc.From)
		w.Key("to").Index(arc.To)
		w.Key("price").Number(w.Point.ArcPrices[a])
		w.Finite("capacity", arc.Capacity)
		w.Nonzero("cost", arc.Cost)
		w.Nonzero("lower", arc.Lower)
		w.Nonzero("lower_price", model.PriceAt(w.Point.LowerPrices, a))
		w.Flag("two_way", arc.TwoWay)
		if n.Roads != nil {
			w.road(&n.Roads[a])
		}
	})
	w.Objects("groups", len(n.Groups), func(g int) {
		w.Key("name").Text(n.GroupName(g))
		w.Key("price").Number(w.Point.GroupPrices[g])
		w.Finite("capacity", n.Groups[g].Capacity)
		w.Indices("arcs", n.Groups[g].Arcs)
	})
	w.classes(n)
	w.commodities(n)
	if w.Cheapest != nil {
		w.cheapest(w.Cheapest)
	}
	w.List("potentials", len(w.lists), func(i int) {
		w.Array(len(w.lists[i]), func(v int) { w.Number(w.lists[i][v]) })
	})
}

// nodeLimits writes the finite ones, with their nodes and prices.
func (w *writer) nodeLimits(key string, limits, prices []float64) {
	var limited []int32
	for v, limit := range limits {
		if !math.IsInf(limit, 1) {
			limited = append(limited, int32(v))
		}
	}
	w.List(key, len(limited), func(i int) { w.Tuple(limited[i], limits[limited[i]], model.PriceAt(prices, int(limited[i]))) })
}

// commodities writes the commodities and then, under the key "bundles", the aggregates that
// have several members. A commodity that is an aggregate by itself holds its own routing.
func (w *writer) commodities(n *model.Network) {
	aggregates, of := w.Point.Aggregates, w.Point.AggregateOf()
	var shared []int
	paired := make([]bool, len(aggregates)) // each member is one demand from the same origin
	for i := range aggregates {
		if members := aggregates[i].Members; len(members) > 1 {
			origin, _, _ := pairOf(&n.Commodities[members[0]])
			shared = append(shared, i)
			paired[i] = !slices.ContainsFunc(members, func(k int32) bool {
				source, _, ok := pairOf(&n.Commodities[k])
				return !ok || source.Node != origin.Node
			})
		}
	}
	w.Objects("commodities", len(n.Commodities), func(k int) {
		c, b := &n.Commodities[k], &aggregates[of[k]]
		w.Key("name").Text(n.CommodityName(k))
		if !paired[of[k]] {
			w.supplies(c, b.Shortfalls(int32(k)))
		}
		if b.Potentials == nil && int(b.Members[0]) == k {
			w.terms(n, int32(k))
		}
		if len(b.Members) == 1 {
			w.routing(int(of[k]))
		}
	})
	w.Objects("bundles", len(shared), func(i int) {
		members := aggregates[shared[i]].Members
		w.Indices("members", members)
		if paired[shared[i]] {
			w.pairs(n, members)
		}
		w.routing(shared[i])
	})
}

// pairOf returns the source and the sink of a commodity, if it is a single demand that must be
// served.
func pairOf(c *model.Commodity) (source, sink model.Supply, ok bool) {
	if len(c.Supplies) != 2 || c.HasOptions() {
		return source, sink, false
	}
	source, sink = c.Supplies[0], c.Supplies[1]
	if source.Amount < 0 {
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
	w.Key("source").Index(origin.Node)
	w.Indices("sinks", sinks)
	w.Numbers("amounts", amounts)
}

func (w *writer) supplies(c *model.Commodity, unserved []model.Shortfall) {
	w.List("supplies", len(c.Supplies), func(i int) {
		if s := c.Supplies[i]; s.Optional {
			w.Tuple(s.Node, min(s.Amount, model.Infinite), s.Penalty)
		} else {
			w.Tuple(s.Node, s.Amount)
		}
	})
	w.List("unserved", len(unserved), func(i int) {
		if u := unserved[i]; u.Served != 0 {
			w.Tuple(u.Supply, u.Amount, u.Served)
		} else {
			w.Tuple(u.Supply, u.Amount)
		}
	})
}

// terms writes those of commodity k. A class's commodities mostly share one long list, so they
// refer to the last of the class that wrote it.
func (w *writer) terms(n *model.Network, k int32) {
	c := &n.Commodities[k]
	w.Flag("restricted", c.Restricted)
	if c.Class != 0 && len(c.Terms) > 0 {
		if earlier, known := w.termsOf[c.Class]; known && model.SameTerms(c, &n.Commodities[earlier]) {
			w.Key("terms_of").Index(earlier)
			return
		}
		w.termsOf[c.Class] = k
	}
	w.List("terms", len(c.Terms), func(i int) {
		if t := c.Terms[i]; t.OwnCost {
			w.Tuple(t.Arc, t.Lower, min(t.Upper, model.Infinite), t.Cost)
		} else {
			w.Tuple(t.Arc, t.Lower, min(t.Upper, model.Infinite))
		}
	})
}

func (w *writer) routing(aggregate int) {
	b := &w.Point.Aggregates[aggregate]
	if class := w.Problem.Network.Commodities[b.Members[0]].Class; class != 0 {
		w.Key("class").Index(class - 1)
	}
	w.duals(b)
	w.flow(b.Flow)
	w.Indices("spare", b.Spare)
	if w.Ray != nil {
		w.Key("ray").Open('{')
		w.flow(w.Ray.Aggregates[aggregate].Flow)
		w.Close('}')
	}
}

func (w *writer) flow(f model.Flow) {
	w.Indices("arcs", f.Arcs)
	w.Numbers("flows", f.Amounts)
}

func (w *writer) duals(b *model.Aggregate) {
	if b.Potentials != nil {
		var first *float64
		if len(b.Potentials) > 0 {
			first = &b.Potentials[0]
		}
		if _, known := w.listOf[first]; !known {
			w.listOf[first] = int32(len(w.lists))
			w.lists = append(w.lists, b.Potentials)
		}
		w.Key("potentials").Index(w.listOf[first])
	}
	w.List("anchors", len(b.Anchors), func(i int) { w.Tuple(b.Anchors[i].Node, b.Anchors[i].Potential) })
	w.List("surcharges", len(b.BoundDuals.Arcs), func(i int) { w.Tuple(b.BoundDuals.Arcs[i], b.BoundDuals.Amounts[i]) })
}

func (w *writer) cheapest(p *model.Point) {
	w.Key("cheapest").Open('{')
	w.Key("penalty").Number(w.Penalty)
	w.Numbers("arc_prices", p.ArcPrices)
	w.Numbers("group_prices", p.GroupPrices)
	w.Numbers("node_prices", p.NodePrices)
	if w.Problem.Network.HasOutflows() {
		w.Numbers("outflow_prices", p.OutflowPrices)
	}
	w.Numbers("lower_prices", p.LowerPrices)
	w.Objects("duals", len(p.Aggregates), func(i int) { w.duals(&p.Aggregates[i]) })
	w.Close('}')
}
