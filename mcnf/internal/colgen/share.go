package colgen

import (
	"context"
	"slices"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

const (
	// With evenGroups groups of aggregates for each worker, their sizes even out.
	evenGroups = 4
	// An aggregate's work is counted in the arcs of its subgraph. A sink counts as sinkWork
	// of them, and a pass over a hierarchy as one for every entriesPerArc.
	sinkWork, entriesPerArc = 2, 32
	// A task passes over chunkRows rows, which takes a few microseconds.
	chunkRows = 1024
)

func groupsOf(aggregates int) int { return (aggregates + kernels.Lanes - 1) / kernels.Lanes }

// share visits the aggregates in groups of up to kernels.Lanes, which are smaller if
// full ones would leave workers idle. No result may depend on the groups.
func (s *solver) share(ctx context.Context, aggregates []*aggregate, visit func(*sweeper, []*aggregate)) error {
	runner := s.settings.Runner
	tasks := slices.Chunk(aggregates, kernels.Lanes)
	switch workers := runner.Workers(); {
	case workers == 1 || groupsOf(len(aggregates)) >= evenGroups*workers:
	case s.hierarchy == nil:
		tasks = slices.Chunk(aggregates, 1)
	default:
		tasks = slices.Values(evenly(aggregates, workers, s.hierarchy.Entries()/entriesPerArc))
	}
	list := slices.Collect(tasks)
	runner.Run(len(list), func(worker, i int) {
		for group := range slices.Chunk(list[i], kernels.Lanes) {
			if ctx.Err() == nil {
				visit(s.sweeper(worker), group)
			}
		}
	})
	return ctx.Err()
}

// evenly cuts the aggregates into at most so many runs, of which the longest takes about
// as little work as it can. Each group in a run adds passWork.
func evenly(aggregates []*aggregate, most, passWork int) (runs [][]*aggregate) {
	const precision = 32
	work, total := make([]int, len(aggregates)), 0
	for k, b := range aggregates {
		work[k] = len(b.arc) + len(b.chords) + sinkWork*len(b.sinks)
		total += work[k] + passWork
	}
	fits := func(limit int) bool {
		runs = runs[:0]
		first, sum := 0, 0
		for k, own := range work {
			if (k-first)%kernels.Lanes == 0 {
				sum += passWork
			}
			if sum += own; sum > limit && k > first {
				runs, first, sum = append(runs, aggregates[first:k]), k, passWork+own
			}
		}
		runs = append(runs, aggregates[first:])
		return len(runs) <= most
	}
	low, high := 0, total
	for high-low > 1+high/precision {
		if middle := (low + high) / 2; fits(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	fits(high)
	return runs
}

func chunksOf(rows int) int { return (rows + chunkRows - 1) / chunkRows }

// eachChunk shares out a pass over so many rows.
func eachChunk(runner sparse.Runner, rows int, pass func(chunk, first, end int)) {
	runner.Run(chunksOf(rows), func(_, i int) { pass(i, i*chunkRows, min((i+1)*chunkRows, rows)) })
}
