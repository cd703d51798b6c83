package form

import (
	"math"
	"slices"

	"github.com/braid/braid/sparse"
)

const (
	// mendEffort bounds the arcs that are scanned, as a multiple of their number. Duals that
	// are slightly off can leave a cycle of negative cost, on which the labels never converge.
	mendEffort = 20
	// An arc whose bound is over openBound times the block's largest flow counts as uncapacitated.
	openBound = 1e3
)

// MendPotentials lowers potentials until no uncapacitated arc has a negative reduced cost,
// as far as a bounded effort can. Next to a cost of 1e10, the rounding error of a potential
// exceeds the tolerance on a cost of 1. This rounds it towards dual feasibility, and costs
// the dual objective no more than it moves the potentials.
func (f *Form) MendPotentials(v *Values, runner sparse.Runner) {
	linkDuals := f.LinkDuals(nil, v.Dual, runner)
	runner.Run(len(f.Blocks), func(_, k int) {
		if b := &f.Blocks[k]; len(b.Tail) > 0 {
			b.mend(v.Potential[k], linkDuals, openBound*slices.Max(v.Flow[k][:len(b.Tail)]))
		}
	})
}

// mend is the label-correcting method for shortest paths, from the labels y.
func (b *Block) mend(y []float64, linkDuals LinkDuals, open float64) {
	first, next := slices.Repeat([]int32{-1}, len(b.Supply)), make([]int32, len(b.Tail)) // the open arcs into each node
	for a, head := range b.Head {
		if b.Upper[a] > open && b.Tail[a] != head {
			next[a], first[head] = first[head], int32(a)
		}
	}
	queue, queued := make([]int32, len(b.Supply)), slices.Repeat([]bool{true}, len(b.Supply))
	for v := range queue {
		queue[v] = int32(v)
	}
	for effort := mendEffort * len(b.Tail); len(queue) > 0 && effort > 0; queue = queue[1:] {
		head := queue[0]
		queued[head] = false
		for a := first[head]; a >= 0; a, effort = next[a], effort-1 {
			tail, cost := b.Tail[a], b.Cost[a]-linkDuals.Of(b.Link[a])
			if !(y[tail]-y[head] > cost) {
				continue
			}
			y[tail] = y[head] + cost
			if y[tail]-y[head] > cost {
				y[tail] = math.Nextafter(y[tail], math.Inf(-1))
			}
			if !queued[tail] {
				queued[tail] = true
				queue = append(queue, tail)
			}
		}
	}
}
