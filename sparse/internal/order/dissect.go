package order

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/braid/braid/sparse/internal/index"
)

const (
	// leafSize is the part that is left to minimum degree, which is as good there.
	leafSize = 500
	// maxDepth stops the cutting once the separators that cause most fill are found.
	maxDepth = 7
	// coarsest is the size to which a graph is contracted before it is first cut.
	coarsest = 80
	// firstCuts is the number of cuts tried on it.
	firstCuts = 5
)

// dissect cuts the graph with small vertex separators, again and again (George,
// 1973), and returns for each node the stage at which to eliminate it: the parts
// first, and each separator before those that were found earlier.
func (g Graph) dissect(ctx context.Context) (stage []int8) {
	stage = make([]int8, g.Nodes())
	random := rand.New(rand.NewPCG(1, 2))
	var cut func(part Graph, original []int32, depth int8)
	cut = func(part Graph, original []int32, depth int8) {
		if part.Nodes() <= leafSize || depth == maxDepth || ctx.Err() != nil {
			return
		}
		side := weighted{part, index.Filled(part.Nodes(), 1), index.Filled(len(part.next), 1)}.separate(random).side
		for v, s := range side {
			if s == between {
				stage[original[v]] = maxDepth - depth
			}
		}
		for s := range int8(2) {
			half, names := part.subgraph(side, s, original)
			cut(half, names, depth+1)
		}
	}
	cut(g, index.Identity(g.Nodes()), 0)
	return stage
}

// subgraph returns the nodes on one side, and their original numbers.
func (g Graph) subgraph(side []int8, s int8, original []int32) (sub Graph, names []int32) {
	local := make([]int32, g.Nodes())
	for v := range local {
		if side[v] == s {
			local[v], names = int32(len(names)), append(names, original[v])
		}
	}
	sub = Graph{append(make([]int32, 0, len(names)+1), 0), make([]int32, 0, len(g.next)*2/3)}
	for v := range int32(len(local)) {
		if side[v] != s {
			continue
		}
		for _, u := range g.Neighbours(v) {
			if side[u] == s {
				sub.next = append(sub.next, local[u])
			}
		}
		sub.start = append(sub.start, int32(len(sub.next)))
	}
	return sub, names
}

// weighted is a contracted graph: it counts the nodes and edges that each stands for.
type weighted struct {
	Graph
	node, edge []int32
}

// separate cuts a contraction of the graph, and refines that cut on the graph
// itself (Karypis and Kumar, 1998).
func (g weighted) separate(random *rand.Rand) *separator {
	if g.Nodes() > coarsest {
		if coarse, into := g.contract(random); 10*coarse.Nodes() < 9*g.Nodes() {
			rough, side := coarse.separate(random).side, make([]int8, g.Nodes())
			for v := range side {
				side[v] = rough[into[v]]
			}
			return newSeparator(g, side).refine()
		}
	}
	var best *separator
	for range firstCuts {
		if s := newSeparator(g, g.grow(int32(random.IntN(g.Nodes())))).refine(); best == nil || s.score() < best.score() {
			best = s
		}
	}
	return best
}

// contract merges each node with a free neighbour that it is most tied to.
func (g weighted) contract(random *rand.Rand) (coarse weighted, into []int32) {
	var total int32
	for _, w := range g.node {
		total += w
	}
	into = index.Filled(g.Nodes(), -1)
	var pairs [][2]int32
	for _, visit := range random.Perm(g.Nodes()) {
		v := int32(visit)
		if into[v] >= 0 {
			continue
		}
		mate, best := v, 0.0
		for p := g.start[v]; p < g.start[v+1]; p++ {
			// A hub is next to everything, so a tie to it says little.
			if u := g.next[p]; into[u] < 0 && g.node[u]+g.node[v] <= 2*total/coarsest {
				if tie := float64(g.edge[p]) / float64(g.start[u+1]-g.start[u]); tie > best {
					mate, best = u, tie
				}
			}
		}
		into[v], into[mate], pairs = int32(len(pairs)), int32(len(pairs)), append(pairs, [2]int32{v, mate})
	}
	coarse = weighted{Graph{make([]int32, len(pairs)+1), make([]int32, 0, len(g.next))}, make([]int32, len(pairs)), make([]int32, 0, len(g.next))}
	at := index.Filled(len(pairs), -1) // where each neighbour is in the list being built
	for c, pair := range pairs {
		for _, v := range slices.Compact(pair[:]) {
			coarse.node[c] += g.node[v]
			for p := g.start[v]; p < g.start[v+1]; p++ {
				if u := into[g.next[p]]; at[u] >= coarse.start[c] {
					coarse.edge[at[u]] += g.edge[p]
				} else if int(u) != c {
					at[u], coarse.next, coarse.edge = int32(len(coarse.next)), append(coarse.next, u), append(coarse.edge, g.edge[p])
				}
			}
		}
		coarse.start[c+1] = int32(len(coarse.next))
	}
	return coarse, into
}

// grow gathers half the graph around a seed, always taking the node most tied to
// what it has, and returns that, its border and the rest as sides.
func (g weighted) grow(seed int32) []int8 {
	side, pull := slices.Repeat([]int8{1}, g.Nodes()), make([]int32, g.Nodes())
	var left int32
	for v := range g.node {
		for _, w := range g.edge[g.start[v]:g.start[v+1]] {
			pull[v] -= w
		}
		left += g.node[v]
	}
	queue := gainQueue{{pull[seed], seed}}
	for taken, spare := int32(0), int32(0); taken < left; {
		var v int32
		if len(queue) > 0 {
			v = queue.pop().node
		} else { // the graph is not connected
			v, spare = spare, spare+1
		}
		if side[v] == 0 {
			continue
		}
		side[v], taken, left = 0, taken+g.node[v], left-g.node[v]
		for p := g.start[v]; p < g.start[v+1]; p++ {
			if u := g.next[p]; side[u] != 0 {
				side[u], pull[u] = between, pull[u]+2*g.edge[p]
				queue.push(candidate{pull[u], u})
			}
		}
	}
	return side
}
