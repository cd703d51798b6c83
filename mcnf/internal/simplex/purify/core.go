package purify

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/mcnf/internal/plain"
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

	network *plain.Network
	point   *plain.Point
	pieces  []piece   // by aggregate
	rows    []int32   // the capacity rows that are linking rows of the form
	fixed   []float64 // by capacity row: the load that cannot move
	runner  sparse.Runner
}

// A Workspace is the memory of one Core at a time. The zero value is ready to use.
type Workspace struct {
	peelers []peeler
	pieces  []piece
	stacks  []scratch.Stack // one for each task, so that each needs as much as last time
	rows    scratch.Stack
}

// eachPiece shares out the pieces, a few to a task.
func (w *Workspace) eachPiece(runner sparse.Runner, visit func(p *peeler, k int)) {
	runner.Run(len(w.stacks), func(worker, i int) {
		p := &w.peelers[worker]
		p.memory = &w.stacks[i]
		for k, end := piecesPerTask.Bounds(len(w.pieces), i); k < end; k++ {
			visit(p, k)
		}
	})
}

// NewCore returns the core of a point of a plain network, whose rows must have no sizes.
func (w *Workspace) NewCore(n *plain.Network, point *plain.Point, runner sparse.Runner) *Core {
	w.peelers = buffer.Resized(w.peelers, runner.Workers())
	w.pieces = buffer.Resized(w.pieces, len(point.Aggregates))
	w.stacks = buffer.Resized(w.stacks, piecesPerTask.Count(len(w.pieces)))
	w.rows.Empty()
	for i := range w.stacks {
		w.stacks[i].Empty()
	}
	c := &Core{Values: new(form.Values), network: n, point: point, pieces: w.pieces, runner: runner}
	w.eachPiece(runner, func(p *peeler, k int) { c.pieces[k] = p.peel(n, &point.Aggregates[k]) })
	link := c.addRows(&w.rows)
	linkDuals := c.Form.LinkDuals(nil, c.Values.Dual, runner)
	w.eachPiece(runner, func(p *peeler, k int) {
		chainDuals := c.pieces[k].sumLinks(p, link, c.Form.Links, linkDuals)
		c.pieces[k].setPotentials(p.memory, &p.tree, chainDuals)
	})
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

// addRows makes the form, with a linking row for each capacity that the core could fill or
// that the level is in. It takes the fixed load off each, and returns each arc's link.
func (c *Core) addRows(memory *scratch.Stack) (link []int32) {
	rows := &c.network.Rows
	usages := scratch.Zeroed[usage](memory, c.network.Arcs())
	for k := range c.pieces {
		c.pieces[k].addUsage(usages)
	}
	c.fixed = scratch.Zeroed[float64](memory, len(rows.Capacity))
	var arcs []int32
	for _, row := range rows.Finite() {
		var sum usage
		arcs = rows.AppendArcs(arcs[:0], row)
		for _, a := range arcs {
			sum = usage{sum.fixed + usages[a].fixed, sum.most + usages[a].most, sum.moves || usages[a].moves}
		}
		c.fixed[row] = sum.fixed
		if sum.moves && sum.fixed+sum.most >= roomy*rows.Capacity[row] || rows.HasLevel() {
			c.rows = append(c.rows, row)
		}
	}
	var links [][]int32
	c.Form, links = form.FromRows(c.network, c.rows)
	for i, row := range c.rows {
		c.Sizes.RHS = append(c.Sizes.RHS, c.Form.RHS[i]+math.Abs(c.fixed[row]))
		c.Form.RHS[i] -= c.fixed[row]
		c.Values.Dual = append(c.Values.Dual, -c.point.Prices[row])
	}
	c.Values.Loose = make([]float64, len(c.rows))
	if rows.HasLevel() {
		c.Values.Loose = append(c.Values.Loose, c.point.Level*rows.LevelCost)
	}
	return links[0]
}

// Lift returns the whole point for the core's values. It has the old prices, unless
// reprice is set. The arcs that have lost their flow are listed as spare.
func (c *Core) Lift(v *form.Values, reprice bool) *plain.Point {
	p := *c.point
	p.Aggregates = slices.Clone(p.Aggregates)
	c.runner.Run(len(p.Aggregates), func(_, k int) { c.pieces[k].lift(&p.Aggregates[k], v) })
	rows := &c.network.Rows
	if rows.HasLevel() {
		p.Level = rows.Level(v.Loose[len(c.rows)])
	}
	if !reprice {
		return &p
	}
	const full = 1 - 1e-9 // the share of a capacity from which it may be binding
	p.Prices = slices.Clone(p.Prices)
	for row, load := range c.fixed {
		if load < full*rows.Capacity[row] {
			p.Prices[row] = 0
		}
	}
	for i, row := range c.rows {
		p.Prices[row] = max(0, -v.Dual[i])
	}
	return &p
}
