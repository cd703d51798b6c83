package check

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// A Guide suggests distances, which are quicker to test than to find. The check trusts none: it tests
// them on every arc, and searches for itself wherever they fail. A guided bound is lower by up to GuideLoss.
type Guide interface {
	// Prepare takes up a graph, in which no path goes on from a centroid that is not its source. It
	// returns each node's place in the lists of Distances, or nil to decline.
	Prepare(nodes int, tail, head, centroids []int32, length []float64) (place []int32)
	// Distances returns those from up to eight sources. That of place p from source i is at 8p + i.
	Distances(worker int, sources []int32) []float64
}

const (
	lanes = 8
	// leeway is the share by which a suggested distance may exceed the way over any arc, since a guide adds in another order.
	leeway = 0x1p-49
	// With fewer than leastGuided aggregates, searches take less than the guide's preparation.
	leastGuided = 4 * lanes
)

// GuideLoss returns the share that is taken off a suggested distance. A shortest path has fewer
// arcs than the network has nodes, and each may hide the leeway and two roundings.
func GuideLoss(n *model.Network) float64 { return float64(n.Nodes+1) * (leeway + 2*roundoff) }

// A tour is the ways of a graph, between the places that a guide has given their ends.
type tour struct {
	guide   Guide
	place   []int32
	through []way           // those that any path may take
	exits   map[int32][]way // those out of each centroid
}

type way struct {
	tail, head int32
	length     float64
}

// newTour returns nil if there is no guide, or if it declines.
func (p *cohortPaths) newTour() *tour {
	h, hurried := p.runner.(*Hurried)
	if !hurried || h.Guide == nil {
		return nil
	}
	var tails, heads []int32
	var lengths []float64
	add := func(tail, head int32, a int) {
		tails, heads, lengths = append(tails, tail), append(heads, head), append(lengths, p.length(p.Arcs[a].Cost, int32(a), head))
	}
	for a := range p.Arcs {
		add(p.Arcs[a].From, p.Arcs[a].To, a)
	}
	for a := range p.Arcs {
		if p.Arcs[a].TwoWay {
			add(p.Arcs[a].To, p.Arcs[a].From, a)
		}
	}
	if slices.ContainsFunc(lengths, func(length float64) bool { return !(length >= 0) }) {
		return nil
	}
	t := &tour{guide: h.Guide, exits: map[int32][]way{}, through: make([]way, 0, len(tails))}
	t.place = h.Guide.Prepare(p.Nodes, slices.Clone(tails), slices.Clone(heads), slices.Clone(p.Centroids), slices.Clone(lengths))
	if t.place == nil {
		return nil
	}
	t.place = slices.Clone(t.place)
	for i, tail := range tails {
		if w := (way{t.place[tail], t.place[heads[i]], lengths[i]}); p.centroid[tail] {
			t.exits[tail] = append(t.exits[tail], w)
		} else {
			t.through = append(t.through, w)
		}
	}
	return t
}

// plainSource returns the source of an aggregate whose potentials are plain distances from one node, or -1.
func (p *cohortPaths) plainSource(b *model.Aggregate, left residuals) int32 {
	c, source := &p.Commodities[b.Members[0]], sourceOf(p.Network, b)
	if source < 0 || b.Potentials != nil || left.flows != nil || c.Restricted || len(c.Terms)+len(b.Anchors)+len(b.BoundDuals.Arcs) > 0 || p.barred(c, source) ||
		slices.ContainsFunc(c.Supplies, func(s model.Supply) bool { return s.Amount > 0 && s.Node != source }) {
		return -1
	}
	return source
}

// priceGuided tallies the aggregates of a cohort for which a guide's distances pass the test, and marks them as done.
func (p *cohortPaths) priceGuided(t *dual, c cohort, found *activity, tallies []dual) (done []bool) {
	done = make([]bool, len(c.aggregates))
	if found == nil || t.refine || p.heights != nil {
		return done
	}
	var guided, sources []int32
	for i := range c.aggregates {
		if source := p.plainSource(&c.aggregates[i], found.aggregates[c.places[i]]); source >= 0 {
			guided, sources = append(guided, int32(i)), append(sources, source)
		}
	}
	if len(guided) < leastGuided {
		return done
	}
	tour, kept := p.newTour(), 1-GuideLoss(p.Network)
	if tour == nil {
		return done
	}
	p.runner.Run((len(guided)+lanes-1)/lanes, func(worker, batch int) {
		if p.late() {
			return
		}
		sources := sources[batch*lanes : min((batch+1)*lanes, len(sources))]
		distances := tour.guide.Distances(worker, slices.Clone(sources))
		failed := tour.test(distances, sources)
		for lane := range sources {
			i, finite := guided[batch*lanes+lane], true
			potential := func(v int32) sum {
				distance := distances[lanes*int(tour.place[v])+lane]
				finite = finite && distance >= 0 && distance <= math.MaxFloat64
				return sumOf(0 - kept*distance)
			}
			tally, b := t.fork(), &c.aggregates[i]
			for _, k := range b.Members {
				p.priceSupplies(&tally, k, potential)
			}
			p.admit(&tally, b, found.aggregates[c.places[i]], potential)
			tallies[i], done[i] = tally, finite && !failed[lane]
		}
	})
	return done
}

// test finds the lanes in which the source is not at 0, or some way is shorter than the distances allow.
func (t *tour) test(distances []float64, sources []int32) (failed [lanes]bool) {
	for _, w := range t.through {
		from, to := (*[lanes]float64)(distances[lanes*int(w.tail):]), (*[lanes]float64)(distances[lanes*int(w.head):])
		// The lanes are written out, since a loop over them would take twice as long.
		if holds(from[0], w.length, to[0]) && holds(from[1], w.length, to[1]) && holds(from[2], w.length, to[2]) && holds(from[3], w.length, to[3]) &&
			holds(from[4], w.length, to[4]) && holds(from[5], w.length, to[5]) && holds(from[6], w.length, to[6]) && holds(from[7], w.length, to[7]) {
			continue
		}
		for lane := range failed {
			failed[lane] = failed[lane] || !holds(from[lane], w.length, to[lane])
		}
	}
	for lane, source := range sources {
		at := func(place int32) float64 { return distances[lanes*int(place)+lane] }
		failed[lane] = failed[lane] || at(t.place[source]) != 0 ||
			slices.ContainsFunc(t.exits[source], func(w way) bool { return !holds(0, w.length, at(w.head)) })
	}
	return failed
}

func holds(from, length, to float64) bool { return to <= (from+length)*(1+leeway) }
