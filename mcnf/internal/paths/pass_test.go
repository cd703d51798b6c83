package paths

import (
	"math/rand/v2"
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
)

// nearlyAcyclic has arcs that lead forward, a few that lead a little way back, and two-way
// links. It is long enough for several stages.
func nearlyAcyclic(r *rand.Rand) *Graph {
	n := &model.Network{Nodes: 20 + r.IntN(5*stageNodes)}
	nodes := int32(n.Nodes)
	for v := range nodes {
		for range r.IntN(4) {
			n.Arcs = append(n.Arcs, model.Arc{From: v, To: min(nodes-1, v+r.Int32N(12))})
		}
		if u := max(0, v-r.Int32N(6)); r.IntN(4) == 0 {
			n.Arcs = append(n.Arcs, model.Arc{From: v, To: u}, model.Arc{From: u, To: v})
		} else if r.IntN(8) == 0 {
			n.Arcs = append(n.Arcs, model.Arc{From: v, To: u})
		}
		if r.IntN(30) == 0 {
			n.Centroids = append(n.Centroids, v)
		}
	}
	g := graphOf(n)
	for a := range g.Length {
		g.SetLength(int32(a), float64(1+r.IntN(9)))
	}
	return g
}

func TestPassFindsTheShortestPaths(t *testing.T) {
	served, partial := 0, 0
	for seed := range uint64(120) {
		r := rand.New(rand.NewPCG(seed, 4))
		g := []func(*rand.Rand) *Graph{randomGraph, nearlyAcyclic}[seed%2](r)
		s := NewSequence(g, 1<<20)
		s.Refresh()
		pass := NewPass(s)
		for range 4 { // nothing may be left from the run before
			var queries []Query
			for range 1 + r.IntN(8) {
				if q := variedQuery(r, g); s.Serves(q) {
					queries = append(queries, q)
				}
			}
			pass.Run(queries)
			for lane, q := range queries {
				tree, _ := pass.Tree(lane, q, 0)
				holds(t, "pass", g, q, &tree)
				pass.Clear()
			}
			served += len(queries)
			if s.Entries(pass.covered) < len(s.arc) {
				partial++
			}
			a := r.Int32N(int32(len(g.Length)))
			g.SetLength(a, float64(1+r.IntN(30)))
			s.RefreshArc(a)
		}
	}
	if served < 500 || partial < 30 {
		t.Errorf("%d queries were served, and %d runs covered only a part", served, partial)
	}
}

func TestSequenceRepeatsOnlyTheArcsOfTrueCycles(t *testing.T) {
	const nodes = 100
	line, ring := &model.Network{Nodes: nodes}, &model.Network{Nodes: nodes}
	for v := range int32(nodes) {
		ring.Arcs = append(ring.Arcs, model.Arc{From: v, To: (v + 1) % nodes})
		if v > 0 {
			line.Arcs = append(line.Arcs, model.Arc{From: v, To: v - 1}, model.Arc{From: v - 1, To: v})
		}
	}
	if NewSequence(graphOf(line), len(line.Arcs)) == nil {
		t.Error("a line of two-way links takes more than one round")
	}
	if NewSequence(graphOf(ring), 3*nodes) != nil {
		t.Error("a ring is within the limit")
	}
}
