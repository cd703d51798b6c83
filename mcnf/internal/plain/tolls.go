package plain

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
)

// tollTasks is the most parts that the aggregates are priced in. Within a part, the tolls
// that one aggregate has raised spare the next most of its work.
const tollTasks = 16

// A tollRoad is the user's arcs, both ways, as a unit of one class finds them under a point's
// prices. The closed ones are gates.
type tollRoad struct {
	*Network   // with the closed arcs
	class      int32
	prices     []float64
	costWeight float64 // 1, or 0 for a certificate
	searchable bool    // no length is negative; if some may be, only a ray lists no potentials
	graph      *paths.Graph
	closure    *closure
	gates      []paths.Gate // one for each closed arc
	tolls      int          // one for each row that closes arcs
}

// priceClosed returns the prices, with those of the rows that close arcs. Each is just so
// high that opening its arcs would not lower the bound, given the prices of those before it.
// The aggregates are in the user's terms.
func (n *Network) priceClosed(prices []float64, aggregates []model.Aggregate, certificate bool) []float64 {
	c := n.closure
	if c == nil {
		return prices
	}
	byClass := make([][]model.Aggregate, n.Classes())
	for _, b := range aggregates {
		class := n.Commodities[b.Members[0]].Class
		byClass[class] = append(byClass[class], b)
	}
	raised := slices.Clone(prices)
	for class, own := range byClass {
		if len(own) > 0 {
			c.newTollRoad(int32(class), prices, certificate).raise(raised, own)
		}
	}
	return raised
}

// raise raises the prices of the rows that close arcs, so as to keep some aggregates of the class off those.
func (r *tollRoad) raise(prices []float64, aggregates []model.Aggregate) {
	c := r.closure
	tolls := make([][]float64, min(tollTasks, len(aggregates)))
	collectors, gates := make([]*collector, c.runner.Workers()), paths.NewGates(r.graph, r.gates)
	c.runner.Run(len(tolls), func(worker, task int) {
		if collectors[worker] == nil {
			collectors[worker] = &collector{tollRoad: r, search: paths.NewSearch(r.graph), opener: paths.NewOpener(gates)}
		}
		tolls[task] = make([]float64, r.tolls)
		first, end := parallel.Share(len(aggregates), len(tolls), task)
		for batch := range slices.Chunk(aggregates[first:end], paths.GateBatch) {
			collectors[worker].collect(tolls[task], batch)
		}
	})
	for i, closed := range c.arcs {
		toll := 0.0
		for _, part := range tolls {
			toll = max(toll, part[r.gates[i].Toll])
		}
		prices[closed.row] = max(prices[closed.row], (toll+r.costWeight*closed.lift)/r.Rows.Size(r.class, closed.row))
	}
}

func (c *closure) newTollRoad(class int32, prices []float64, certificate bool) *tollRoad {
	n, e := c.open, &c.open.expansion
	arcs := len(e.user.Arcs) + len(e.forward)
	r := &tollRoad{Network: n, closure: c, class: class, prices: prices, costWeight: 1, graph: paths.NewGraph(e.user.Nodes, n.Tail[:arcs], n.Head[:arcs], n.Centroids)}
	r.searchable = certificate || !n.MayCycle()
	if certificate {
		r.costWeight = 0
	}
	for a := range int32(arcs) {
		r.graph.Length[a] = r.length(n.Cost[a], a)
	}
	tollOf := map[int32]int32{}
	for _, closed := range c.arcs {
		if _, known := tollOf[closed.row]; !known {
			tollOf[closed.row] = int32(r.tolls)
			r.tolls++
		}
		r.gates = append(r.gates, paths.Gate{Arc: closed.arc, Toll: tollOf[closed.row], Length: r.graph.Length[closed.arc]})
		r.graph.Length[closed.arc] = math.Inf(1)
	}
	r.graph.Refresh()
	return r
}

func (r *tollRoad) length(cost float64, arc int32) float64 {
	return r.Rows.AddPrices(r.costWeight*cost, r.class, arc, r.prices)
}

// distance turns a potential under the user's costs into a distance under the network's.
func (r *tollRoad) distance(node int32, potential float64) float64 {
	return -potential - r.costWeight*r.height(node)
}

// A collector is one worker's memory for raising tolls.
type collector struct {
	*tollRoad
	search *paths.Search
	opener *paths.Opener

	query    paths.Query
	ownGates []paths.Gate
	floors   []paths.Floor
}

// collect raises the tolls to what each of some aggregates would pay.
func (c *collector) collect(tolls []float64, batch []model.Aggregate) {
	c.opener.Aim(len(batch), func(i int) []int32 {
		c.setEnds(&batch[i])
		return c.query.Targets
	})
	for i := range batch {
		if b := &batch[i]; b.Potentials != nil {
			c.raiseByList(tolls, b)
		} else if c.searchable {
			c.raiseBySearch(tolls, b, i)
		}
	}
}

// raiseByList leaves no gate a negative reduced cost under an aggregate's listed potentials.
func (c *collector) raiseByList(tolls []float64, b *model.Aggregate) {
	user := &c.expansion.whole.Commodities[b.Members[0]]
	for _, gate := range c.setLengths(b) {
		if tail, head := c.Tail[gate.Arc], c.Head[gate.Arc]; !c.Barred(user, tail) {
			gain := c.distance(head, b.Potentials[head]) - c.distance(tail, b.Potentials[tail]) - gate.Length
			tolls[gate.Toll] = max(tolls[gate.Toll], gain)
		}
	}
}

// raiseBySearch lets no gate bring the supplies of the batch's ith aggregate nearer.
func (c *collector) raiseBySearch(tolls []float64, b *model.Aggregate, i int) {
	gates := c.setLengths(b)
	c.setEnds(b)
	tree := c.search.Run(c.query)
	defer c.search.Clear()
	farthest, unreached := 0.0, false
	for _, v := range c.query.Targets {
		if distance := tree.Distance(v); math.IsInf(distance, 1) {
			unreached = true
		} else {
			farthest = max(farthest, distance)
		}
	}
	if unreached { // the search has been everywhere, and model.Aggregate says what lies beyond
		farthest = c.beyond(tree)
	}
	for j, a := range b.Flow.Arcs { // these are on the way to a demand, so a search may end there
		_, head, _ := c.expansion.user.Arcs[a].Along(b.Flow.Amounts[j])
		c.floors = append(c.floors, paths.Floor{Node: c.graph.Number[head], Distance: math.Inf(1)})
	}
	c.opener.Raise(tolls, gates, i, c.query, tree, farthest, c.floors)
}

// beyond returns the distance of the nodes that a whole search has not reached.
func (c *collector) beyond(tree paths.Tree) (distance float64) {
	for v := range int32(c.graph.Nodes()) {
		if d := tree.Distance(v); d <= math.MaxFloat64 {
			distance = max(distance, d)
		}
	}
	distance += 1 - c.costWeight
	for _, floor := range c.floors {
		if floor.Distance <= math.MaxFloat64 {
			distance = max(distance, floor.Distance)
		}
	}
	return distance
}

// setLengths gives the query an aggregate's own lengths, and returns the gates with theirs.
func (c *collector) setLengths(b *model.Aggregate) []paths.Gate {
	commodity, q := &c.Commodities[b.Members[0]], &c.query
	q.Own, q.Restricted = q.Own[:0], commodity.Restricted
	if len(commodity.Terms) == 0 && !commodity.Restricted {
		return c.gates
	}
	length := func(t model.Term) float64 {
		if t.Lower == 0 && t.Upper == 0 {
			return math.Inf(1)
		}
		arc, _ := c.expansion.userArc(t.Arc)
		return c.length(c.costOf(t), t.Arc) + b.BoundDuals.On(arc)
	}
	for _, t := range commodity.Terms {
		if int(t.Arc) < len(c.graph.Tail) && !c.closure.closed[t.Arc] {
			q.Own = append(q.Own, paths.Own{Arc: t.Arc, Length: length(t)})
		}
	}
	c.ownGates = append(c.ownGates[:0], c.gates...)
	for i, gate := range c.gates {
		c.ownGates[i].Length = length(commodity.On(gate.Arc))
	}
	return c.ownGates
}

// setEnds gives the query an aggregate's seeds, exits and targets, and sets the floors:
// the bound rests on the distances of the supplies and of the ends of the lower bounds.
func (c *collector) setEnds(b *model.Aggregate) {
	user, number, q := c.expansion.whole, c.graph.Number, &c.query
	q.Seeds, q.Exits, q.Targets, c.floors = q.Seeds[:0], q.Exits[:0], q.Targets[:0], c.floors[:0]
	keep := func(node int32, distance float64) {
		q.Targets = append(q.Targets, number[node])
		c.floors = append(c.floors, paths.Floor{Node: number[node], Distance: distance})
	}
	for _, anchor := range b.Anchors {
		q.Seeds = append(q.Seeds, paths.Seed{Node: number[anchor.Node], Distance: c.distance(anchor.Node, anchor.Potential)})
	}
	leader := &user.Commodities[b.Members[0]]
	for _, s := range leader.Supplies {
		if s.Amount > 0 && len(b.Anchors) == 0 {
			q.Seeds = append(q.Seeds, paths.Seed{Node: number[s.Node], Distance: c.distance(s.Node, 0)})
		}
		if s.Amount > 0 && !c.Barred(leader, s.Node) {
			q.Exits = append(q.Exits, number[s.Node])
		}
		if s.Amount > 0 {
			keep(s.Node, math.Inf(1))
		}
	}
	for _, k := range b.Members {
		for _, s := range user.Commodities[k].Supplies {
			if s.MayGoUnserved() {
				keep(s.Node, c.distance(s.Node, -c.costWeight*s.Penalty))
			} else if s.Amount < 0 {
				keep(s.Node, math.Inf(1))
			}
		}
	}
	for _, t := range leader.Terms {
		if t.Lower != 0 {
			keep(c.Tail[t.Arc], math.Inf(1))
			keep(c.Head[t.Arc], math.Inf(1))
		}
	}
	slices.Sort(q.Exits)
	slices.Sort(q.Targets)
	q.Targets = slices.Compact(q.Targets)
	c.startAtZero()
}

// startAtZero shifts the seeds and the floors, since a search takes no negative distance.
func (c *collector) startAtZero() {
	lowest := 0.0
	for _, seed := range c.query.Seeds {
		lowest = min(lowest, seed.Distance)
	}
	for i := range c.query.Seeds {
		c.query.Seeds[i].Distance -= lowest
	}
	for i := range c.floors {
		c.floors[i].Distance -= lowest
	}
}
