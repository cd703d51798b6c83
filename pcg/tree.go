package pcg

import "math"

// Tree preconditions a graph Laplacian NΘNᵀ with the Laplacian of a spanning
// forest of greatest weight, plus an optional diagonal. Eliminating leaves first
// factors that with no fill.
type Tree struct {
	tail, head []int32
	branches   []branch  // every node before its parent; roots are left out
	inverse    []float64 // each node's 1/pivot; 0 at a root with no diagonal

	keys         []uint32
	sorted, swap []int32 // edges
	set          []int32 // a node's representative, or minus the size of its set
	degree       []int32
	edges        []int32   // the XOR of a node's forest edges: a leaf's only one
	extra        []float64 // a node's weight to ground
}

type branch struct {
	node, parent, edge int32
	share              float64 // the edge's weight over the node's pivot
}

// A Diagonal says what Tree adds to the forest's Laplacian.
type Diagonal struct {
	// Rest multiplies the diagonal of the edges outside the forest. At 1 the
	// preconditioner has the diagonal of NΘNᵀ.
	Rest float64
	// Forest multiplies the diagonal of the forest's own edges. With Rest and
	// Forest both α, the sum is the α·diag(NΘNᵀ) of Lim, Lee and Park (2004).
	Forest float64
}

// NewTree allocates a preconditioner for the graph. It keeps tail and head.
func NewTree(nodes int, tail, head []int32) *Tree {
	m := len(tail)
	return &Tree{tail: tail, head: head, branches: make([]branch, 0, nodes), inverse: make([]float64, nodes),
		keys: make([]uint32, m), sorted: make([]int32, m), swap: make([]int32, m),
		set: make([]int32, nodes), degree: make([]int32, nodes), edges: make([]int32, nodes), extra: make([]float64, nodes)}
}

// Update chooses the forest for the given nonnegative weights, comparing them to
// three digits, and factors it, in time nearly linear in the number of edges.
func (t *Tree) Update(weight []float64, d Diagonal) {
	t.span(weight, d)
	t.branches = t.branches[:0]
	for leaf := range t.degree {
		for v := int32(leaf); t.degree[v] == 1; {
			e := t.edges[v]
			parent := t.tail[e] ^ t.head[e] ^ v
			t.inverse[v] = 1 / (weight[e] + t.extra[v])
			share := weight[e] * t.inverse[v]
			t.branches = append(t.branches, branch{v, parent, e, share})
			t.extra[parent] += share * t.extra[v] // the two weights in series
			t.degree[v] = -1
			t.degree[parent]--
			t.edges[parent] ^= e
			v = parent
		}
	}
	for v, degree := range t.degree {
		if degree == 0 {
			if t.inverse[v] = 0; t.extra[v] > 0 {
				t.inverse[v] = 1 / t.extra[v]
			}
		}
	}
}

// span runs Kruskal's algorithm, and leaves the forest in degree and edges.
func (t *Tree) span(weight []float64, d Diagonal) {
	for v := range t.set {
		t.set[v], t.degree[v], t.edges[v], t.extra[v] = -1, 0, 0, 0
	}
	for _, e := range t.byWeight(weight) {
		u, v := t.tail[e], t.head[e]
		if u == v || weight[e] == 0 {
			continue
		}
		factor := d.Rest
		if a, b := t.find(u), t.find(v); a != b {
			if t.set[a] > t.set[b] {
				a, b = b, a
			}
			t.set[a], t.set[b] = t.set[a]+t.set[b], a
			t.degree[u]++
			t.degree[v]++
			t.edges[u] ^= e
			t.edges[v] ^= e
			factor = d.Forest
		}
		t.extra[u] += factor * weight[e]
		t.extra[v] += factor * weight[e]
	}
}

func (t *Tree) find(v int32) int32 {
	for t.set[v] >= 0 {
		if above := t.set[t.set[v]]; above >= 0 {
			t.set[v] = above
		}
		v = t.set[v]
	}
	return v
}

// byWeight sorts the edges by falling weight, on the weights' leading bits.
func (t *Tree) byWeight(weight []float64) []int32 {
	const bits = 11
	for e := range t.keys {
		t.keys[e], t.sorted[e] = ^uint32(math.Float64bits(weight[e])>>(63-2*bits)), int32(e)
	}
	for shift := 0; shift < 2*bits; shift += bits {
		var start [1<<bits + 1]int32
		for _, key := range t.keys {
			start[key>>shift%(1<<bits)+1]++
		}
		for k := range 1 << bits {
			start[k+1] += start[k]
		}
		for _, e := range t.sorted {
			at := &start[t.keys[e]>>shift%(1<<bits)]
			t.swap[*at] = e
			*at++
		}
		t.sorted, t.swap = t.swap, t.sorted
	}
	return t.sorted
}

// SolveTo sets dst = M⁻¹r. With no diagonal, one node of each tree is the ground.
func (t *Tree) SolveTo(dst, r []float64) {
	copy(dst, r)
	for _, b := range t.branches {
		dst[b.parent] += b.share * dst[b.node]
	}
	for v, inverse := range t.inverse {
		dst[v] *= inverse
	}
	for i := len(t.branches) - 1; i >= 0; i-- {
		b := t.branches[i]
		dst[b.node] += b.share * dst[b.parent]
	}
}

// Route adds to flow the flow on the forest that carries away each node's
// balance, and leaves in balance what remains at the roots. It makes an inexact
// solution conserve flow exactly.
func (t *Tree) Route(flow, balance []float64) {
	for _, b := range t.branches {
		amount := balance[b.node]
		balance[b.parent] += amount
		balance[b.node] = 0
		if t.tail[b.edge] != b.node {
			amount = -amount
		}
		flow[b.edge] += amount
	}
}
