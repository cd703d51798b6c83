package pricing

import (
	"cmp"
	"context"
	"slices"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
)

// share visits the aggregates in groups of up to kernels.Lanes. The groups are smaller if
// full ones would leave workers idle, so no result may depend on them. It stops when
// the time or the memory runs out.
func (p *Pricer) share(ctx context.Context, origins []*origin, visit func(*worker, []*origin)) error {
	size, workers := kernels.Lanes, p.runner.Workers()
	if workers > 1 && len(origins) < tuning.EvenGroups*workers*size {
		size = 1
		if p.inLanes() { // a pass costs as much for one lane as for all
			size = max(1, min(kernels.Lanes, (len(origins)+workers-1)/workers))
		}
	}
	groups := slices.Collect(slices.Chunk(origins, size))
	p.runner.Run(len(groups), func(number, i int) {
		if ctx.Err() == nil && p.afford() == nil {
			visit(p.worker(number), groups[i])
		}
	})
	return cmp.Or(ctx.Err(), p.afford())
}

// shareSearches is share for visits that search the graph, so it takes one tariff at a time.
func (p *Pricer) shareSearches(ctx context.Context, all []*origin, visit func(*worker, []*origin)) error {
	for origins := range p.byTariff(all) {
		if h := p.method.hierarchy; h != nil && slices.ContainsFunc(origins, (*origin).shares) {
			if err := h.Refresh(ctx); err != nil {
				return err
			}
		}
		if err := p.share(ctx, origins, visit); err != nil {
			return err
		}
	}
	return ctx.Err()
}
