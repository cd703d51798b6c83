package layout

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
)

type neighbour struct {
	node   int
	length float64
}

// A graph lists each node's neighbours once, with the shortest edge to each.
type graph [][]neighbour

func newGraph(nodes int, edges []Edge) graph {
	g := make(graph, nodes)
	for _, e := range edges {
		g[e.From], g[e.To] = append(g[e.From], neighbour{e.To, e.Length}), append(g[e.To], neighbour{e.From, e.Length})
	}
	for v, all := range g {
		slices.SortFunc(all, func(a, b neighbour) int { return cmp.Or(cmp.Compare(a.node, b.node), cmp.Compare(a.length, b.length)) })
		g[v] = slices.CompactFunc(all, func(a, b neighbour) bool { return a.node == b.node })
	}
	return g
}

// components returns the nodes of each connected part, in order, leaving out those with no edge.
func (g graph) components() (all [][]int) {
	seen := make([]bool, len(g))
	for root := range g {
		if seen[root] || len(g[root]) == 0 {
			continue
		}
		members := []int{root}
		seen[root] = true
		for i := 0; i < len(members); i++ {
			for _, n := range g[members[i]] {
				if !seen[n.node] {
					seen[n.node] = true
					members = append(members, n.node)
				}
			}
		}
		slices.Sort(members)
		all = append(all, members)
	}
	return all
}

// within returns a component as a graph of its own, without loops.
func (g graph) within(members []int) graph {
	sub := make(graph, len(members))
	for i, v := range members {
		for _, n := range g[v] {
			if j, _ := slices.BinarySearch(members, n.node); j != i {
				sub[i] = append(sub[i], neighbour{j, n.length})
			}
		}
	}
	return sub
}

func (g graph) distances(from int) []float64 {
	d := slices.Repeat([]float64{math.Inf(1)}, len(g))
	d[from] = 0
	for q := (queue{{from, 0}}); len(q) > 0; {
		nearest := q[0]
		heap.Pop(&q)
		if nearest.length > d[nearest.node] {
			continue
		}
		for _, n := range g[nearest.node] {
			if length := nearest.length + n.length; length < d[n.node] {
				d[n.node] = length
				q = append(q, neighbour{n.node, length})
				heap.Fix(&q, len(q)-1)
			}
		}
	}
	return d
}

// A queue is a heap. Its users append to it and read its top themselves, so that nothing is boxed.
type queue []neighbour

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].length < q[j].length }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(n any)        { *q = append(*q, n.(neighbour)) }
func (q *queue) Pop() any          { *q = (*q)[:len(*q)-1]; return nil }
