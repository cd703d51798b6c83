package check

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// refined returns an aggregate's potentials in twice the working precision. A search rounds
// each step down, which loses a small cost beside a huge price. A second search, under the
// reduced costs of the first, finds what was lost.
func (s *search) refined(p *cohortPaths, b *model.Aggregate) (potential func(node int32) sum) {
	s.run(p, b, true)
	c := &p.Commodities[b.Members[0]]
	s.enterTerms(p, c, b.BoundDuals)
	defer s.clearTerms(c, b.BoundDuals)

	lost, most := slices.Repeat([]float64{math.Inf(1)}, p.Nodes), 0.0
	var waiting heap
	offer := func(v int32, amount float64) {
		if amount < lost[v] {
			lost[v] = amount
			waiting.push(entry{amount, v})
		}
	}
	for node, distance := range p.starts(b) {
		v := s.place[node]
		offer(v, addDown(distance, -s.distance[v]))
	}
	for len(waiting) > 0 {
		e := waiting.pop()
		if e.key > lost[e.item] {
			continue
		}
		most = e.key
		from, barred := p.lifted(s.node[e.item], -s.distance[e.item]), p.barred(c, s.node[e.item])
		for _, step := range s.steps[s.first[2*e.item]:s.first[2*e.item+2]] {
			if math.IsInf(s.ownLength(p, c, step, barred), 1) {
				continue
			}
			use := model.Term{Arc: step.arc, Cost: p.Arcs[step.arc].Cost}
			if i := s.term[step.arc]; i > 0 && c.Terms[i-1].OwnCost {
				use.Cost = c.Terms[i-1].Cost
			}
			reduced := p.reduced(use, s.node[step.head], from, p.lifted(s.node[step.head], -s.distance[step.head]))
			reduced.add(s.boundDual[step.arc])
			offer(step.head, addDown(e.key, max(reduced.floor(), 0)))
		}
	}
	return func(node int32) sum {
		y := difference(s.potential(node), min(lost[s.place[node]], most))
		if p.heights != nil {
			y.add(-p.heights[node])
		}
		return y
	}
}
