package assign

import (
	"context"
	"errors"
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/mcnf/internal/plain"
)

// ErrUnreachable says that no path leads to some demand that must be served.
var ErrUnreachable = errors.New("a demand cannot be reached")

// Start loads the origins onto their shortest paths a slice at a time, each under the delays
// that those before it cause. That is incremental assignment.
func (s *Solver) Start(ctx context.Context) error {
	if err := s.chooseMethod(ctx); err != nil {
		return err
	}
	s.loads, s.cost = buffer.Zeroed(s.loads, s.master.Len()), 0
	s.master.SetLoads(s.loads)
	for slice := range startSlices {
		for _, m := range s.net.metrics {
			var origins []*origin
			for first := slice * kernels.Lanes; first < len(m.origins); first += startSlices * kernels.Lanes {
				origins = append(origins, m.origins[first:min(first+kernels.Lanes, len(m.origins))]...)
			}
			if err := s.visitTrees(ctx, origins, plant); err != nil {
				return err
			}
			s.tidy(origins)
			s.master.SetLoads(s.loads)
		}
	}
	return s.begin(ctx, firstGap)
}

// Resume starts from the flows and prices of an earlier point, which need not be feasible.
func (s *Solver) Resume(ctx context.Context, p *plain.Point) error {
	if err := s.chooseMethod(ctx); err != nil {
		return err
	}
	s.net.takePoint(p, &s.master.Rows, s.runner)
	s.reload()
	return s.begin(ctx, resumedGap)
}

// begin readies the first round, which is expected to find some gap.
func (s *Solver) begin(ctx context.Context, gap float64) error {
	if err := s.mend(ctx); err != nil {
		return err
	}
	paid := s.cost + s.master.Account(s.unit).Delays
	s.trip = s.meanTrip(paid)
	s.review()
	s.expected = gap * paid
	return nil
}

func plant(w *worker, o *origin, tree *paths.Tree) bool {
	return w.surveyor.Plant(&o.metric.Network, &o.Bush, tree)
}

// mend gives a path to each demand that has none.
func (s *Solver) mend(ctx context.Context) error {
	whole := func(o *origin) bool { return !o.lacking }
	lacking := func() bool { return slices.ContainsFunc(s.net.origins, func(o origin) bool { return o.lacking }) }
	if !lacking() {
		return nil
	}
	for _, m := range s.net.metrics {
		if err := s.visitTrees(ctx, slices.DeleteFunc(slices.Clone(m.origins), whole), plant); err != nil {
			return err
		}
	}
	s.reload()
	if lacking() {
		return ErrUnreachable
	}
	return nil
}
