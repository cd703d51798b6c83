package pricing

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
	"github.com/braid/braid/mcnf/internal/paths"
)

// method says how the aggregates that are mostly on their tariffs find their paths: by at
// most one of a sequence, a hierarchy and corridors. With none they take Dijkstra's method, as
// all the others do.
type method struct {
	sequence  *paths.Sequence
	hierarchy *paths.Hierarchy
	corridors bool

	passWork float64 // the entries that a sweep over the sequence takes, by lane; +Inf if it is not to be used

	// For this graph, from this solve or an earlier one:
	listed    *paths.Sequence // nil if it has large cycles
	tried     bool            // to list it
	built     *paths.Hierarchy
	builtWork float64 // the limit on work within which that was built
}

func (m *method) reset() {
	m.sequence, m.hierarchy, m.corridors, m.passWork = nil, nil, false, infinity
}

// lanes finds the paths of up to kernels.Lanes queries at once. It is a paths.Sweep or a paths.Pass.
type lanes interface {
	Run([]paths.Query)
	Tree(lane int, q paths.Query, mostRepaired int) (paths.Tree, bool)
	Clear()
}

// HasHierarchy reports whether a sweep is a pass over a contraction hierarchy.
func (p *Pricer) HasHierarchy() bool { return p.method.hierarchy != nil }

// HasCorridors reports whether searches are confined to corridors. Without costs they cannot be.
func (p *Pricer) HasCorridors() bool { return p.method.corridors }

func (p *Pricer) inLanes() bool { return p.method.hierarchy != nil || p.method.sequence != nil }

// ChooseMethod takes a sequence or else a hierarchy if a few searches show that it would pay, and else corridors.
func (p *Pricer) ChooseMethod(ctx context.Context) error {
	tariffs := p.setRareApart()
	common := slices.DeleteFunc(slices.Clone(p.all), func(o *origin) bool { return !o.shares() })
	if len(common) < tuning.Samples {
		return nil
	}
	m, n := &p.method, p.lengths.net
	scanned := p.meanScan(common)
	work := scanned * float64(len(common))
	m.passWork = p.passWork(common)
	if m.passWork < tuning.PassWork*work {
		p.takeSequence()
		return nil
	}
	if scanned > tuning.WideSearch*float64(n.Arcs) {
		work /= float64(tariffs) // each refreshes the hierarchy
		entries := min(tuning.SearchWork*scanned, p.spare(tuning.EntryBytes))
		if m.built == nil || work < m.builtWork {
			built, err := paths.NewHierarchy(ctx, n.Graph, work, entries, p.runner)
			if err != nil {
				return err
			}
			m.built, m.builtWork = built, work
		}
		if m.built != nil && float64(m.built.Entries()) <= entries {
			m.hierarchy = m.built
			m.hierarchy.OutdateAll()
			return nil
		}
	}
	m.corridors = true
	n.Graph.KeepLeast()
	return nil
}

// setRareApart leaves to Dijkstra's method the tariffs whose aggregates would not fill the lanes of
// one sweep. It returns the number of the others.
func (p *Pricer) setRareApart() (tariffs int) {
	sharing := make([]int, len(p.lengths.net.Tariffs))
	for _, o := range p.all {
		if o.shares() {
			sharing[o.Tariff]++
			if sharing[o.Tariff] == kernels.Lanes {
				tariffs++
			}
		}
	}
	for _, o := range p.all {
		o.apart = o.apart || sharing[o.Tariff] < kernels.Lanes
	}
	return tariffs
}

// reconsider gives up the corridors for the sequence once the arcs that a sweep has scanned are more work than
// that would be, as it does when prices are high or there are no costs.
func (p *Pricer) reconsider(scanned int) {
	if m := &p.method; m.corridors && m.passWork < tuning.PassWork*float64(scanned) {
		p.takeSequence()
	}
}

// scanned returns the arcs that all searches so far have looked at.
func (p *Pricer) scanned() (arcs int) {
	for i := range p.workers {
		if search := p.workers[i].search; search != nil {
			arcs += search.Scanned
		}
	}
	return arcs
}

// meanScan returns the arcs that a search scans, over a sample of some origins.
func (p *Pricer) meanScan(origins []*origin) (mean float64) {
	counts := make([]int, tuning.Samples)
	p.runner.Run(len(counts), func(number, i int) {
		w := p.worker(number)
		before := w.search.Scanned
		w.search.Run(p.query(&w.queries[0], origins[len(origins)*(2*i+1)/(2*len(counts))]))
		w.search.Clear()
		counts[i] = w.search.Scanned - before
	})
	for _, count := range counts {
		mean += float64(count) / float64(len(counts))
	}
	return mean
}

// passWork returns the entries of the sequence in some origins' stretches, or +Inf if there is
// none that serves them all.
func (p *Pricer) passWork(origins []*origin) (entries float64) {
	m, n := &p.method, p.lengths.net
	if !m.tried {
		m.listed, m.tried = paths.NewSequence(n.Graph, tuning.MostRepeats*int(n.Arcs)), true
	}
	if m.listed == nil {
		return infinity
	}
	for _, o := range origins {
		q := p.query(&p.workers[0].queries[0], o)
		if !m.listed.Serves(q) {
			return infinity
		}
		o.stretch = m.listed.Stretch(q)
		entries += float64(m.listed.Entries(o.stretch))
	}
	return entries
}

// takeSequence orders the aggregates so that those which share a pass have much the same
// stretch: into bands by where that starts, and each band by where it ends. The tariffs stay apart.
func (p *Pricer) takeSequence() {
	m := &p.method
	m.sequence, m.corridors = m.listed, false
	m.sequence.Refresh()
	for _, o := range p.all {
		o.corridor = corridor{}
	}
	slices.SortStableFunc(p.all, func(a, b *origin) int { return cmp.Compare(a.stretch.First, b.stretch.First) })
	groups := math.Ceil(math.Sqrt(float64(len(p.all)) / kernels.Lanes))
	for band := range slices.Chunk(p.all, int(groups)*kernels.Lanes) {
		slices.SortStableFunc(band, func(a, b *origin) int { return cmp.Compare(a.stretch.End, b.stretch.End) })
	}
	slices.SortStableFunc(p.all, func(a, b *origin) int { return cmp.Compare(a.Tariff, b.Tariff) })
}

// runSweep passes over the sequence or the hierarchy for some queries.
func (p *Pricer) runSweep(w *worker, queries []paths.Query) {
	m := &p.method
	if m.sequence != nil {
		if _, kept := w.sweep.(*paths.Pass); !kept {
			w.sweep = paths.NewPass(m.sequence)
		}
	} else if sweep, kept := w.sweep.(*paths.Sweep); !kept || sweep.Hierarchy != m.hierarchy {
		w.sweep = paths.NewSweep(m.hierarchy)
	}
	w.sweep.Run(queries)
}
