package purify

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/simplex"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// A Core is the part of a network's point that can still move without taking up a
// new arc: the cycles in each aggregate's flow, and the capacities that they meet. It is
// a form whose size follows the flows, laid out as Cycles needs.
type Core struct {
	Form   *form.Form
	Values *form.Values
	Sizes  simplex.Sizes

	network *model.Network
	point   *model.Point
	pieces  []piece // by aggregate
	limits  []limit // every finite capacity
	runner  sparse.Runner
}

// A limit is the capacity of an arc, or of a group if index is beyond the arcs.
type limit struct {
	index, row     int32 // the row is -1 if the core cannot fill it
	capacity, load float64
}

// roomy is the share of a capacity under which it is left out if the flows must stay there.
// Nearer to it, an interior point's price may be more than a trace.
const roomy = 0.99

// NewCore returns the core of a point of a plain network.
func NewCore(n *model.Network, p *model.Point, runner sparse.Runner) *Core {
	c := &Core{Form: new(form.Form), Values: new(form.Values), network: n, point: p, pieces: make([]piece, len(p.Aggregates)), runner: runner}
	peelers := make([]peeler, runner.Workers())
	runner.Run(len(c.pieces), func(worker, k int) { c.pieces[k] = peelers[worker].peel(n, &p.Aggregates[k]) })
	link := c.addRows()
	tolls := c.Form.Tolls(c.Values.Dual, runner)
	runner.Run(len(c.pieces), func(_, k int) { c.pieces[k].level(c.pieces[k].connect(link, c.Form.Links, tolls)) })
	entries, links := 0, c.Form.Links
	for k := range c.pieces {
		entries += len(c.pieces[k].links.Index)
	}
	links.Index, links.Value = slices.Grow(links.Index, entries), slices.Grow(links.Value, entries)
	for k := range c.pieces {
		if piece := &c.pieces[k]; len(piece.edges) > 0 {
			piece.export(links)
			piece.number = len(c.Form.Blocks)
			c.Form.Blocks, c.Sizes.Supply = append(c.Form.Blocks, piece.block), append(c.Sizes.Supply, piece.sizes)
			c.Values.Flow, c.Values.Potential = append(c.Values.Flow, piece.x), append(c.Values.Potential, piece.potentials)
		}
	}
	for i, slack := range c.Form.Unmet(c.Values) {
		c.Values.Loose[i] = max(0, slack)
	}
	return c
}

// price returns the place of a limit's price in a point.
func (l limit) price(p *model.Point) *float64 {
	if int(l.index) < len(p.ArcPrices) {
		return &p.ArcPrices[l.index]
	}
	return &p.GroupPrices[int(l.index)-len(p.ArcPrices)]
}

// addRows makes a linking row, less the flow that cannot move, of each capacity that
// the core could fill or that the level is in. It returns each arc's link.
func (c *Core) addRows() (link []int32) {
	n, f := c.network, c.Form
	usages := make([]usage, len(n.Arcs))
	for k := range c.pieces {
		c.pieces[k].tally(usages)
	}
	c.limits = make([]limit, 0, len(n.Arcs)+len(n.Groups))
	add := func(index int, capacity float64, arcs ...int32) (row int32) {
		if math.IsInf(capacity, 1) {
			return -1
		}
		l, most, moves := limit{index: int32(index), row: -1, capacity: capacity}, 0.0, false
		for _, a := range arcs {
			l.load, most, moves = l.load+usages[a].fixed, most+usages[a].most, moves || usages[a].moves
		}
		if moves && l.load+most >= roomy*capacity || n.LevelCost > 0 {
			l.row = int32(len(f.RHS))
		}
		if c.limits = append(c.limits, l); l.row >= 0 {
			if n.LevelCost > 0 {
				capacity = 0
			}
			f.RHS, c.Sizes.RHS = append(f.RHS, capacity-l.load), append(c.Sizes.RHS, math.Abs(capacity)+math.Abs(l.load))
			f.Loose.Add(l.row, 0, math.Inf(1))
			c.Values.Dual = append(c.Values.Dual, -*l.price(c.point))
		}
		return l.row
	}
	link, groupRow := make([]int32, len(n.Arcs)), make([]int32, len(n.Groups))
	for a := range n.Arcs {
		link[a] = add(a, n.Arcs[a].Capacity, int32(a))
	}
	for g, group := range n.Groups {
		groupRow[g] = add(len(n.Arcs)+g, group.Capacity, group.Arcs...)
	}
	table := form.NewLinkTable(len(f.RHS))
	for g, group := range n.Groups {
		for _, a := range group.Arcs {
			if usages[a].moves {
				link[a] = table.Sum(link[a], groupRow[g], 1)
			}
		}
	}
	c.Values.Loose = make([]float64, len(f.RHS))
	if n.LevelCost > 0 {
		var rows []int32
		var values []float64
		for _, l := range c.limits {
			if l.row >= 0 && l.capacity > 0 {
				rows, values = append(rows, l.row), append(values, -l.capacity/n.LevelCost)
			}
		}
		f.Loose.Add(table.Find(rows, values), 1, math.Inf(1))
		c.Values.Loose = append(c.Values.Loose, c.point.Level*n.LevelCost)
	}
	f.Links = table.Links
	return link
}

// Lift returns the whole point for the core's values. It has the old prices, unless
// reprice is set. The arcs that have lost their flow are listed as spare.
func (c *Core) Lift(v *form.Values, reprice bool) *model.Point {
	p := *c.point
	p.Aggregates = slices.Clone(p.Aggregates)
	c.runner.Run(len(p.Aggregates), func(_, k int) { c.pieces[k].lift(&p.Aggregates[k], v) })
	if c.network.LevelCost > 0 {
		p.Level = v.Loose[len(c.Form.RHS)] / c.network.LevelCost
	}
	if reprice {
		const full = 1 - 1e-9 // the share of a capacity from which it may be binding
		p.ArcPrices, p.GroupPrices = slices.Clone(p.ArcPrices), slices.Clone(p.GroupPrices)
		for _, l := range c.limits {
			if l.row >= 0 {
				*l.price(&p) = max(0, -v.Dual[l.row])
			} else if l.load < full*l.capacity {
				*l.price(&p) = 0
			}
		}
	}
	return &p
}
