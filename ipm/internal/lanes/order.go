package lanes

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/sparse"
)

// orderAll orders the families, and breaks up those whose members do better alone.
func orderAll(ctx context.Context, families []*family, blocks []Block, options Options) ([]*family, error) {
	var done []*family
	for len(families) > 0 {
		together, errs := make([]bool, len(families)), make([]error, len(families))
		options.Runner.Run(len(families), func(_, i int) {
			together[i], errs[i] = families[i].orderTogether(ctx, blocks, options.MaxWork)
		})
		if err := cmp.Or(ctx.Err(), errors.Join(errs...)); err != nil {
			return nil, err
		}
		var singles []*family
		for i, f := range families {
			if together[i] {
				done = append(done, f)
			} else {
				singles = append(singles, f.apart(blocks)...)
			}
		}
		families = singles
	}
	return done, nil
}

// orderTogether orders the family, and reports whether that beats an ordering for each
// member. A count of arcs cannot tell: a few that the members do not share can fill the factor.
func (f *family) orderTogether(ctx context.Context, blocks []Block, maxWork func(arcs int) float64) (bool, error) {
	budget := maxWork(len(f.tail))
	bySize := slices.SortedStableFunc(slices.Values(f.members), func(m, n member) int { return len(m.slot) - len(n.slot) })
	middle := bySize[len(bySize)/2]
	if f.width == 1 || float64(len(f.tail)) < snugFit*float64(len(middle.slot)) {
		return true, f.order(ctx, budget)
	}
	sample := alone(blocks[middle.block], middle.block)
	if err := sample.order(ctx, maxWork(len(sample.tail))); err != nil || sample.laplacian == nil {
		return true, cmp.Or(err, f.order(ctx, budget))
	}
	apart := float64(len(f.members)) * sample.work()
	err := f.order(ctx, min(budget, apart/(float64(f.groups())*laneRates.product)))
	return f.laplacian != nil && f.work() <= apart, err
}

// order renumbers the nodes for elimination, if a factorisation takes no more
// than maxWork, and sorts the slots: linked ones first, then by their lower end.
func (f *family) order(ctx context.Context, maxWork float64) error {
	rank, err := sparse.OrderContext(ctx, f.nodes, f.tail, f.head, maxWork)
	if err != nil {
		return err
	}
	direct := rank != nil
	if !direct {
		rank = scratch.Identity(nil, f.nodes)
	}
	key := func(slot int) int {
		low := int(min(rank[f.tail[slot]], rank[f.head[slot]]))
		if f.link[slot] < 0 {
			return f.nodes + low
		}
		return low
	}
	start := make([]int32, 2*f.nodes+1)
	for slot := range f.tail {
		start[key(slot)+1]++
	}
	for k := range 2 * f.nodes {
		start[k+1] += start[k]
	}
	n := len(f.tail)
	f.linked = int(start[f.nodes])
	f.rank, f.position = rank, make([]int32, n)
	tail, head, link := make([]int32, n), make([]int32, n), make([]int32, n)
	for slot := range n {
		at := &start[key(slot)]
		f.position[slot] = *at
		tail[*at], head[*at], link[*at] = rank[f.tail[slot]], rank[f.head[slot]], f.link[slot]
		*at++
	}
	f.tail, f.head, f.link = tail, head, link
	if direct {
		f.laplacian, err = sparse.NewLaplacian(f.nodes, tail, head)
	}
	return err
}
