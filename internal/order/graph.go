package order

import (
	"github.com/braid/braid/internal/scratch"
)

// Graph is an undirected graph with no loops and no parallel edges.
type Graph struct {
	start, next []int32 // node v's neighbours are next[start[v]:start[v+1]]
}

// NewGraph joins each tail to its head. Edges may repeat or be loops.
func NewGraph(s *scratch.Stack, nodes int, tail, head []int32) Graph {
	g := Graph{scratch.Offsets(s, nodes, tail, head), scratch.Take[int32](s, 2*len(tail))}
	at := scratch.Clone(s, g.start)
	for e, u := range tail {
		v := head[e]
		g.next[at[u]] = v
		at[u]++
		g.next[at[v]] = u
		at[v]++
	}
	seen := scratch.Filled(s, nodes, -1)
	var p, kept int32
	for v := range int32(nodes) {
		seen[v] = v
		for ; p < g.start[v+1]; p++ {
			if u := g.next[p]; seen[u] != v {
				seen[u], g.next[kept] = v, u
				kept++
			}
		}
		g.start[v+1] = kept
	}
	g.next = g.next[:kept]
	return g
}

// LowerGraph joins the row and column of each entry below the diagonal of a square
// matrix. Column j has the ascending rows row[start[j]:start[j+1]].
func LowerGraph(s *scratch.Stack, start, row []int32) Graph {
	n := int32(len(start) - 1)
	ends := scratch.Zeroed[int32](s, int(n)+2)
	for j := range n {
		below := Below(j, row[start[j]:start[j+1]])
		ends[j+2] += int32(len(below))
		for _, i := range below {
			ends[i+2]++
		}
	}
	for v := range n {
		ends[v+2] += ends[v+1]
	}
	next, at := scratch.Take[int32](s, int(ends[n+1])), ends[1:]
	for j := range n {
		below := Below(j, row[start[j]:start[j+1]])
		at[j] += int32(copy(next[at[j]:], below))
		for _, i := range below {
			next[at[i]] = j
			at[i]++
		}
	}
	return Graph{ends[:n+1], next}
}

// Below returns those of the ascending rows of column j that are below the diagonal.
func Below(j int32, rows []int32) []int32 {
	for len(rows) > 0 && rows[0] <= j {
		rows = rows[1:]
	}
	return rows
}

// hasHubs reports whether the standard deviation of the degrees exceeds their mean.
func (g Graph) hasHubs() bool {
	var squares float64
	for v := range g.Nodes() {
		degree := float64(g.start[v+1] - g.start[v])
		squares += degree * degree
	}
	return float64(g.Nodes())*squares > 2*float64(len(g.next))*float64(len(g.next))
}

// Nodes returns the number of nodes.
func (g Graph) Nodes() int { return len(g.start) - 1 }

// Neighbours lists the nodes joined to v.
func (g Graph) Neighbours(v int32) []int32 { return g.next[g.start[v]:g.start[v+1]] }
