package colgen

import (
	"context"
	"slices"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

const (
	// With evenGroups groups of bundles for each worker, their sizes even out.
	evenGroups = 4
	// A bundle's work is counted in the arcs of its subgraph. A sink counts as sinkWork
	// of them, and a pass over a hierarchy as one for every entriesPerArc.
	sinkWork, entriesPerArc = 2, 32
	// A task passes over chunkRows rows, which takes a few microseconds.
	chunkRows = 1024
)

func groupsOf(bundles int) int { return (bundles + kernels.Lanes - 1) / kernels.Lanes }

// share visits the bundles in groups of up to kernels.Lanes, which are smaller if
// full ones would leave workers idle. No result may depend on the groups.
func (s *solver) share(ctx context.Context, bundles []*bundle, visit func(*sweeper, []*bundle)) error {
	runner := s.settings.Runner
	tasks := slices.Chunk(bundles, kernels.Lanes)
	switch workers := runner.Workers(); {
	case workers == 1 || groupsOf(len(bundles)) >= evenGroups*workers:
	case s.hierarchy == nil:
		tasks = slices.Chunk(bundles, 1)
	default:
		tasks = slices.Values(evenly(bundles, workers, s.hierarchy.Entries()/entriesPerArc))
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

// evenly cuts the bundles into at most so many runs, of which the longest takes about
// as little work as it can. Each group in a run adds passWork.
func evenly(bundles []*bundle, most, passWork int) (runs [][]*bundle) {
	const precision = 32
	work, total := make([]int, len(bundles)), 0
	for k, b := range bundles {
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
				runs, first, sum = append(runs, bundles[first:k]), k, passWork+own
			}
		}
		runs = append(runs, bundles[first:])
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
