package check

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// A trail is the memory of a walk along an aggregate's own flow.
type trail struct {
	distance []float64 // by node, along the flow; +Inf where the walk has not been
	leaving  []int32   // by node: the first entry of the flow that leaves it, plus one
	links    []link    // one for each entry
	visited  []int32
}

// radius returns a distance at which a search that has its starts and targets may stop,
// with no loss to the bound. No demand is farther than the aggregate's own flow takes
// to reach it, and none is worth more than its penalty. So a flow that pays nothing
// needs no search at all.
//
// Following the flow pays only on a flat graph, or for a forward pass. Otherwise few nodes tie with the last target.
func (s *search) radius(p *cohortPaths, b *model.Aggregate, own bool) float64 {
	if slices.ContainsFunc(p.Commodities[b.Members[0]].Terms, func(t model.Term) bool { return t.Lower != 0 }) {
		return math.Inf(1)
	}
	known := s.distance
	if s.flat || s.componentEnd != nil {
		s.follow(p, b, own)
		known = s.trail.distance
	}
	radius := math.Inf(-1)
	for _, k := range b.Members {
		for _, supply := range p.Commodities[k].Supplies {
			distance := known[s.place[supply.Node]]
			if supply.MayGoUnserved() {
				distance = min(distance, p.worth(supply))
			}
			if supply.Amount != 0 && distance > radius {
				radius = distance
			}
		}
	}
	return radius
}

// follow walks along an aggregate's flow from the search's starts, by any way to each node.
func (s *search) follow(p *cohortPaths, b *model.Aggregate, own bool) {
	t, c := &s.trail, &p.Commodities[b.Members[0]]
	t.reset(p.Nodes)
	for i, a := range b.Flow.Arcs {
		from, to, _ := p.Arcs[a].Along(b.Flow.Amounts[i])
		tail := s.place[from]
		t.links = append(t.links, link{tail, s.place[to], t.leaving[tail]})
		t.leaving[tail] = int32(i + 1)
	}
	for _, v := range s.reached {
		t.distance[v], t.visited = s.distance[v], append(t.visited, v)
	}
	for next := 0; next < len(t.visited); next++ {
		v := t.visited[next]
		barred := p.barred(c, s.node[v])
		for i := t.leaving[v] - 1; i >= 0; i = t.links[i].next - 1 {
			head, a := t.links[i].head, b.Flow.Arcs[i]
			length := p.length(p.Arcs[a].Cost, a, s.node[head])
			if own {
				length = s.ownLength(p, c, step{head, a, length}, barred)
			} else if barred {
				break
			}
			if d := t.distance[v] + length; d <= math.MaxFloat64 && t.distance[head] > math.MaxFloat64 {
				t.distance[head], t.visited = d, append(t.visited, head)
			}
		}
	}
}

func (t *trail) reset(nodes int) {
	if t.distance == nil {
		t.distance, t.leaving = slices.Repeat([]float64{math.Inf(1)}, nodes), make([]int32, nodes)
	}
	for _, v := range t.visited {
		t.distance[v] = math.Inf(1)
	}
	for _, k := range t.links {
		t.leaving[k.tail] = 0
	}
	t.visited, t.links = t.visited[:0], t.links[:0]
}
