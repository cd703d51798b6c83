package paths

import (
	"context"
	"math"

	"github.com/braid/braid/sparse"
)

// An elimination finds the lengths of a hierarchy's entries. Each column takes the least
// of its own arcs and of the ways through the columns in its row.
type elimination struct {
	*Hierarchy
	runner   sparse.Runner
	waveOf   []int32 // by column
	waves    []wave
	suffixes []suffix
	// fresh marks the columns of the first wave that need not be done again. That is most,
	// since few arcs have prices. Later waves lie above some such arc anyway.
	fresh []bool
	lines [][]line // by worker and depth: the column in hand
}

// A line has the bits of two ways, which order them as integers and so without branches.
type line struct{ up, down uint64 }

func newElimination(h *Hierarchy, rows byRow, runner sparse.Runner) *elimination {
	e := &elimination{Hierarchy: h, runner: runner, waveOf: h.cut(rows), fresh: make([]bool, len(h.rank)), lines: make([][]line, runner.Workers())}
	e.waves, e.suffixes = h.plan(rows, e.waveOf)
	return e
}

// run takes each arc to be as long as it is, or as the ceiling if that is less.
func (e *elimination) run(ctx context.Context, ceiling float64) error {
	var wave *wave
	finish := func(worker, i int) {
		for _, u := range wave.finish.task(i) {
			if e.outdated(u.column) {
				e.apply(worker, u, ceiling)
				e.descent.take(e.ways, e.start[u.column], e.start[u.column+1])
			}
		}
	}
	spread := func(worker, i int) {
		for _, u := range wave.spread.task(i) {
			e.apply(worker, u, ceiling)
		}
	}
	for w := range e.waves {
		if err := ctx.Err(); err != nil {
			return err
		}
		wave = &e.waves[w]
		e.runner.Run(len(wave.finish.ends), finish)
		e.runner.Run(len(wave.spread.ends), spread)
	}
	return nil
}

// outdated reports whether a column has to be computed again. If so, it marks the column
// as fresh and its parent as not.
func (e *elimination) outdated(j int32) bool {
	if e.waveOf[j] > 0 {
		return true
	} else if e.fresh[j] {
		return false
	}
	if parent := e.parent[j]; parent >= 0 && e.waveOf[parent] == 0 {
		e.fresh[parent] = false
	}
	e.fresh[j] = true
	return true
}

func (e *elimination) apply(worker int, u update, ceiling float64) {
	if e.lines[worker] == nil {
		e.lines[worker] = make([]line, e.height)
	}
	column, depths := e.lines[worker], e.rowDepth[e.start[u.column]:e.start[u.column+1]]
	own := e.ways[e.start[u.column]:][:len(depths)]
	if u.opens {
		e.takeArcs(column, u.column, ceiling)
	} else {
		for k, depth := range depths {
			column[depth] = line{math.Float64bits(own[k].up), math.Float64bits(own[k].down)}
		}
	}
	e.takeSuffixes(column, e.suffixes[u.first:u.end])
	for k, depth := range depths {
		own[k] = ways{math.Float64frombits(column[depth].up), math.Float64frombits(column[depth].down)}
	}
}

// takeArcs starts column j from the arcs between its node and higher ones.
func (e *elimination) takeArcs(column []line, j int32, ceiling float64) {
	g, v, none := e.graph, e.node[j], math.Float64bits(math.Inf(1))
	for _, depth := range e.rowDepth[e.start[j]:e.start[j+1]] {
		column[depth] = line{none, none}
	}
	for _, step := range g.leaving(v) {
		if i := e.rank[step.node]; i > j && !g.centroid[v] {
			at := &column[e.depth[i]]
			at.up = min(at.up, math.Float64bits(least(step.length, ceiling)))
		}
	}
	for _, step := range g.entering(v) {
		if i := e.rank[step.node]; i > j && !g.centroid[step.node] {
			at := &column[e.depth[i]]
			at.down = min(at.down, math.Float64bits(least(step.length, ceiling)))
		}
	}
}

// takeSuffixes tries the ways through lower columns.
func (e *elimination) takeSuffixes(column []line, suffixes []suffix) {
	ways, depths := e.ways, e.rowDepth[:len(e.ways)]
	for _, t := range suffixes {
		near, ways := ways[t.first], ways[:t.end]
		for p := uint(t.first) + 1; p < uint(len(ways)); p++ {
			at, far := &column[depths[p]], ways[p]
			at.up, at.down = min(at.up, math.Float64bits(near.down+far.up)), min(at.down, math.Float64bits(far.down+near.up))
		}
	}
}
