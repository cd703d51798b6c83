package paths

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/sparse"
)

// A Hierarchy is a Cholesky factor of the graph in which min and + take the places
// of + and ×: a customisable contraction hierarchy (Dibbelt, Strasser and Wagner).
// A shortest path climbs in the order of elimination and then descends, so one pass
// up the elimination tree and one down the factor give all of an origin's distances.
//
// Column j of the factor is the node that is eliminated jth. Its entries lead to its
// neighbours above it, which are all its ancestors, so their depths tell them apart.
type Hierarchy struct {
	graph         *Graph
	rank, node    []int32 // each node's column, and the inverse
	parent, depth []int32 // by column, in the elimination tree; a root's parent is -1
	height        int     // of that tree
	start         []int32 // of each column's entries, which ascend
	row, rowDepth []int32 // by entry
	ways          []ways  // by entry

	elimination *elimination
	descent     descent
}

// ways has the lengths to a higher node and from it.
type ways struct{ up, down float64 }

// NewHierarchy returns nil if eliminating the nodes would take more than maxWork steps, or make
// more than maxEntries. The lengths are taken up by the first Refresh.
func NewHierarchy(ctx context.Context, g *Graph, maxWork, maxEntries float64, runner sparse.Runner) (*Hierarchy, error) {
	tail, head := make([]int32, 0, len(g.Tail)), make([]int32, 0, len(g.Tail))
	for a, v := range g.Tail {
		if v != g.Head[a] && !g.centroid[v] {
			tail, head = append(tail, v), append(head, g.Head[a])
		}
	}
	rank, err := sparse.OrderContext(ctx, g.Nodes(), tail, head, maxWork)
	if rank == nil {
		return nil, err
	}
	h := &Hierarchy{graph: g, rank: rank, node: make([]int32, len(rank))}
	for v, j := range rank {
		h.node[j] = int32(v)
	}
	for e := range tail {
		u, v := rank[tail[e]], rank[head[e]]
		tail[e], head[e] = min(u, v), max(u, v)
	}
	rows, fits := h.fill(newAdjacency(len(rank), head, tail), maxEntries)
	if !fits {
		return nil, nil
	}
	h.elimination = newElimination(h, rows, runner)
	if err := h.elimination.run(ctx, 0); err != nil { // with no lengths, the ways that stay infinite do not exist
		return nil, err
	}
	h.descent = newDescent(h)
	h.OutdateAll()
	return h, nil
}

// byRow lists the columns that have an entry in each row.
type byRow struct{ start, columns []int32 }

// fill finds the pattern from each column's neighbours below it. A row has the columns
// on their ways up the tree.
func (h *Hierarchy) fill(below adjacency, maxEntries float64) (rows byRow, fits bool) {
	n := len(h.rank)
	h.parent, h.depth, h.start = slices.Repeat([]int32{-1}, n), make([]int32, n), make([]int32, n+2)
	seen, rowStart, columns := make([]int32, n), make([]int32, n+1), make([]int32, 0, 4*len(below.steps))
	for i := range int32(n) {
		seen[i] = i
		for _, step := range below.steps[below.start[i]:below.start[i+1]] {
			for j := step.node; seen[j] != i; j = h.parent[j] {
				seen[j], columns = i, append(columns, j)
				if h.parent[j] < 0 {
					h.parent[j] = i
				}
				h.start[j+2]++
			}
		}
		rowStart[i+1] = int32(len(columns))
		if float64(len(columns)) > maxEntries {
			return rows, false
		}
	}
	for j := range n {
		h.start[j+2] += h.start[j+1]
	}
	for j, parent := range slices.Backward(h.parent) {
		if parent >= 0 {
			h.depth[j] = h.depth[parent] + 1
		}
		h.height = max(h.height, int(h.depth[j])+1)
	}
	h.row, h.rowDepth, h.ways = make([]int32, len(columns)), make([]int32, len(columns)), make([]ways, len(columns))
	for i := range int32(n) {
		for _, j := range columns[rowStart[i]:rowStart[i+1]] {
			p := h.start[j+1]
			h.row[p], h.rowDepth[p], h.start[j+1] = i, h.depth[i], p+1
		}
	}
	h.start = h.start[:n+1]
	return byRow{rowStart, columns}, true
}

// Entries returns the size of the factor, which a Sweep passes over once.
func (h *Hierarchy) Entries() int { return len(h.row) }

// Outdate says that an arc's length has changed.
func (h *Hierarchy) Outdate(arc int32) {
	h.elimination.fresh[min(h.rank[h.graph.Tail[arc]], h.rank[h.graph.Head[arc]])] = false
}

// OutdateAll says that any arc's length may have changed.
func (h *Hierarchy) OutdateAll() { clear(h.elimination.fresh) }

// Refresh eliminates the nodes under the graph's present lengths. After an error, call OutdateAll.
func (h *Hierarchy) Refresh(ctx context.Context) error { return h.elimination.run(ctx, math.Inf(1)) }

// least is min for lengths, which are never negative or NaN.
func least(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}
