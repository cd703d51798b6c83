package purify

import (
	"slices"

	"github.com/braid/braid/mcnf/internal/paths/decompose"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// Cycles cancels the directed cycles of arcs that cost nothing, and reports whether
// there were any. The form must be a network's: loose column i is the slack of row i.
// It leaves the cycles through an arc with a least load, which may need them.
func Cycles(f *form.Form, v *form.Values, runner sparse.Runner) (found bool) {
	released, tracers := make([][]release, len(f.Blocks)), make([]decompose.Tracer, runner.Workers())
	runner.Run(len(f.Blocks), func(worker, k int) { released[k] = cancel(&f.Blocks[k], f.Links, v.Flow[k], &tracers[worker]) })
	for _, r := range slices.Concat(released...) {
		found = true
		if r.link >= 0 {
			rows, values := f.Links.Col(int(r.link))
			for p, i := range rows {
				v.Loose[i] += r.amount * values[p]
			}
		}
	}
	return found
}

// A release is an amount of flow that has been taken off a link.
type release struct {
	link   int32
	amount float64
}

// relieves reports whether flow on a link adds to the slack of some row.
func relieves(links *sparse.CSC, link int32) bool {
	if link < 0 {
		return false
	}
	_, values := links.Col(int(link))
	return slices.ContainsFunc(values, func(v float64) bool { return v < 0 })
}

// cancel cancels the cycles among a block's arcs that cost nothing.
func cancel(b *form.Block, links *sparse.CSC, x []float64, tracer *decompose.Tracer) (released []release) {
	var arcs, tail, head []int32
	var flow []float64
	for a, cost := range b.Cost {
		if cost == 0 && x[a] > 0 && !relieves(links, b.Link[a]) {
			arcs, tail, head, flow = append(arcs, int32(a)), append(tail, b.Tail[a]), append(head, b.Head[a]), append(flow, x[a])
		}
	}
	if len(arcs) == 0 {
		return nil
	}
	tracer.Reset(tail, head, flow, b.Supply)
	tracer.Cycle = func(cycle []int32, amount float64) {
		for _, i := range cycle {
			x[arcs[i]] = max(0, x[arcs[i]]-amount)
		}
	}
	tracer.Cycles()
	for i, a := range arcs {
		if x[a] < flow[i] {
			released = append(released, release{b.Link[a], flow[i] - x[a]})
		}
	}
	return released
}
