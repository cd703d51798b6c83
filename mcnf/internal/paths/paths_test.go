package paths

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// randomGraph has loops, parallel arcs, dead ends and centroids. Its lengths are whole,
// so that sums are exact.
func randomGraph(r *rand.Rand) *Graph {
	n := &model.Network{Nodes: 10 + r.IntN(60)}
	for range n.Nodes * (1 + r.IntN(4)) {
		n.Arcs = append(n.Arcs, model.Arc{From: r.Int32N(int32(n.Nodes - 3)), To: r.Int32N(int32(n.Nodes))})
	}
	for v := range r.Int32N(8) {
		n.Centroids = append(n.Centroids, v)
	}
	g := graphOf(n)
	for a := range g.Length {
		g.SetLength(int32(a), float64(1+r.IntN(9)))
	}
	return g
}

// relaxed is Bellman and Ford's method.
func relaxed(g *Graph, q Query) []float64 {
	length, distance := slices.Clone(g.Length), slices.Repeat([]float64{math.Inf(1)}, g.Nodes())
	for a, tail := range g.Tail {
		if q.Restricted || g.centroid[tail] && !slices.Contains(q.Exits, tail) {
			length[a] = math.Inf(1)
		}
	}
	for _, own := range q.Own {
		if tail := g.Tail[own.Arc]; !g.centroid[tail] || slices.Contains(q.Exits, tail) {
			length[own.Arc] = own.Length
		}
	}
	for _, seed := range q.Seeds {
		distance[seed.Node] = seed.Distance
	}
	for range distance {
		for a, l := range length {
			distance[g.Head[a]] = min(distance[g.Head[a]], distance[g.Tail[a]]+l)
		}
	}
	return distance
}

// holds follows the tree back from each target.
func holds(t *testing.T, what string, g *Graph, q Query, tree *Tree) {
	t.Helper()
	want := relaxed(g, q)
	for _, v := range q.Targets {
		if tree.Distance(v) != want[v] {
			t.Fatalf("%s: node %d is at %v, not %v", what, v, tree.Distance(v), want[v])
		}
		for !math.IsInf(want[v], 1) && tree.Entering(v) != AtSeed {
			a := tree.Entering(v)
			if a < 0 || g.Head[a] != v || want[g.Tail[a]]+tree.Length(a) != want[v] {
				t.Fatalf("%s: arc %d is on no shortest path to %d", what, a, v)
			}
			v = g.Tail[a]
		}
	}
}

func plainQuery(r *rand.Rand, g *Graph) Query {
	nodes := r.Perm(g.Nodes())
	q := Query{Seeds: []Seed{{Node: int32(nodes[0])}}, Exits: []int32{int32(nodes[0])}}
	for _, v := range nodes[1 : 2+r.IntN(4)] {
		q.Targets = append(q.Targets, int32(v))
	}
	return q
}

// variedQuery may have more seeds, exits that are no seeds, seeds that are no exits, and
// arcs that are shorter, longer or closed.
func variedQuery(r *rand.Rand, g *Graph) Query {
	q := plainQuery(r, g)
	for _, v := range r.Perm(min(12, g.Nodes()))[:r.IntN(2)*r.IntN(6)] {
		if int32(v) == q.Seeds[0].Node {
			continue
		}
		if r.IntN(4) > 0 {
			q.Seeds = append(q.Seeds, Seed{int32(v), float64(r.IntN(20))})
		}
		if r.IntN(4) > 0 {
			q.Exits = append(q.Exits, int32(v))
		}
	}
	slices.Sort(q.Exits)
	for _, a := range r.Perm(len(g.Tail))[:r.IntN(1+len(g.Tail)>>r.IntN(6))] {
		q.Own = append(q.Own, Own{int32(a), []float64{1, 5, 20, math.Inf(1)}[r.IntN(4)]})
	}
	return q
}

func TestSearchAndSweepFindTheShortestPaths(t *testing.T) {
	for seed := range uint64(600) {
		r := rand.New(rand.NewPCG(seed, 1))
		g := randomGraph(r)
		h, err := NewHierarchy(t.Context(), g, math.Inf(1), math.Inf(1), sparse.NewRunner(1))
		if err != nil {
			t.Fatal(err)
		}
		if err := h.Refresh(t.Context()); err != nil {
			t.Fatal(err)
		}
		search, sweep := NewSearch(g), NewSweep(h)
		var queries []Query
		for range 1 + r.IntN(8) {
			queries = append(queries, variedQuery(r, g))
		}
		sweep.Run(queries)
		for lane, q := range queries {
			for range 2 { // a lane may be taken up again
				tree, _ := sweep.Tree(lane, q, g.Nodes())
				holds(t, "sweep", g, q, &tree)
				sweep.Clear()
			}
			q.Restricted = lane == 2
			tree := search.Run(q)
			holds(t, "search", g, q, &tree)
			search.Clear()
		}
	}
}

func TestRefreshFollowsChangedLengthsThroughSeveralWaves(t *testing.T) {
	const side = 30
	r, n := rand.New(rand.NewPCG(1, 3)), &model.Network{Nodes: side * side, Centroids: []int32{7, 400}}
	for v := range int32(n.Nodes - side) {
		for _, u := range []int32{v + 1, v + side} {
			if n.Arcs = append(n.Arcs, model.Arc{From: v, To: u}); r.IntN(4) > 0 {
				n.Arcs = append(n.Arcs, model.Arc{From: u, To: v})
			}
		}
	}
	g := graphOf(n)
	for a := range g.Length {
		g.SetLength(int32(a), float64(1+r.IntN(9)))
	}
	h, err := NewHierarchy(t.Context(), g, math.Inf(1), math.Inf(1), sparse.NewRunner(0))
	if err != nil {
		t.Fatal(err)
	} else if waves := len(h.elimination.waves); waves < 3 {
		t.Fatalf("only %d waves", waves)
	}
	sweep := NewSweep(h)
	for range 10 {
		if err := h.Refresh(t.Context()); err != nil {
			t.Fatal(err)
		}
		q := plainQuery(r, g)
		q.Targets = g.Number
		sweep.Run([]Query{q})
		tree, _ := sweep.Tree(0, q, 0)
		holds(t, "sweep", g, q, &tree)
		sweep.Clear()
		for range 20 {
			a := r.Int32N(int32(len(g.Length)))
			g.SetLength(a, float64(1+r.IntN(30)))
			h.Outdate(a)
		}
	}
}

func TestCorridorsHoldThePathsThatTheyVouchFor(t *testing.T) {
	vouched, refused := 0, 0
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 2))
		g := randomGraph(r)
		g.KeepLeast()
		for a := range g.Length {
			g.SetLength(int32(a), g.Length[a]+float64(r.IntN(2)*r.IntN(6)))
		}
		search, q, width := NewSearch(g), variedQuery(r, g), 0.5+float64(r.IntN(8))
		c := search.Corridor(q, width+float64(r.IntN(3)))
		shift := r.IntN(9)
		for i := range q.Seeds {
			q.Seeds[i].Distance = max(0, q.Seeds[i].Distance+float64(shift-r.IntN(4)))
		}
		if tree := search.RunWithin(q, c, width); c.Detour(&tree, q) <= width {
			holds(t, "corridor", g, q, &tree)
			vouched++
		} else {
			refused++
		}
	}
	if vouched < 50 || refused < 50 {
		t.Errorf("%d corridors were wide enough and %d were not", vouched, refused)
	}
}

func graphOf(n *model.Network) *Graph {
	var tail, head []int32
	for _, arc := range n.Arcs {
		tail, head = append(tail, arc.From), append(head, arc.To)
	}
	return NewGraph(n.Nodes, tail, head, n.Centroids)
}
