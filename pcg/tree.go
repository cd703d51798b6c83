package pcg

import (
	"math"

	"github.com/braid/braid/internal/forest"
)

// Tree preconditions a graph Laplacian NΘNᵀ with the Laplacian of a spanning
// forest of greatest weight, plus an optional diagonal. Eliminating leaves first
// factors that with no fill.
type Tree struct {
	tail, head []int32
	branches   []forest.Branch // every node before its parent; roots are left out
	share      []float64       // each branch's weight over its node's pivot
	inverse    []float64       // each node's 1/pivot; 0 at a root with no diagonal
	extra      []float64       // each node's weight to ground

	keys    []uint32
	sorter  forest.Sorter
	kruskal forest.Kruskal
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
	t := &Tree{tail: tail, head: head, keys: make([]uint32, len(tail)),
		share: make([]float64, nodes), inverse: make([]float64, nodes), extra: make([]float64, nodes)}
	t.sorter.Sort(t.keys, keyBits) // these two calls allocate now, so that Update need not
	t.kruskal.Reset(nodes)
	return t
}

// keyBits is how much of a weight is compared: the exponent and 11 bits of the mantissa.
const keyBits = 22

// Update chooses the forest for the given nonnegative weights, comparing them to
// three digits, and factors it, in time nearly linear in the number of edges.
func (t *Tree) Update(weight []float64, d Diagonal) {
	t.span(weight, d)
	t.branches = t.kruskal.Root()
	for i, b := range t.branches {
		t.inverse[b.Node] = 1 / (weight[b.Edge] + t.extra[b.Node])
		t.share[i] = weight[b.Edge] * t.inverse[b.Node]
		t.extra[b.Parent] += t.share[i] * t.extra[b.Node] // the two weights in series
	}
	for v, extra := range t.extra {
		if t.kruskal.IsRoot(int32(v)) {
			t.inverse[v] = 0
			if extra > 0 {
				t.inverse[v] = 1 / extra
			}
		}
	}
}

// span offers the edges by falling weight, and sets extra to the diagonal that d asks for.
func (t *Tree) span(weight []float64, d Diagonal) {
	for e := range t.keys {
		t.keys[e] = ^uint32(math.Float64bits(weight[e]) >> (63 - keyBits))
	}
	t.kruskal.Reset(len(t.extra))
	clear(t.extra)
	for _, e := range t.sorter.Sort(t.keys, keyBits) {
		u, v := t.tail[e], t.head[e]
		if u == v || weight[e] == 0 {
			continue
		}
		factor := d.Rest
		if t.kruskal.Offer(e, u, v) {
			factor = d.Forest
		}
		t.extra[u] += factor * weight[e]
		t.extra[v] += factor * weight[e]
	}
}

// SolveTo sets dst = M⁻¹r. With no diagonal, one node of each tree is the ground.
func (t *Tree) SolveTo(dst, r []float64) {
	copy(dst, r)
	share := t.share[:len(t.branches)]
	for i, b := range t.branches {
		dst[b.Parent] += share[i] * dst[b.Node]
	}
	for v, inverse := range t.inverse {
		dst[v] *= inverse
	}
	for i := len(t.branches) - 1; i >= 0; i-- {
		b := t.branches[i]
		dst[b.Node] += share[i] * dst[b.Parent]
	}
}

// Route adds to flow the flow on the forest that carries away each node's
// balance, and leaves in balance what remains at the roots. It makes an inexact
// solution conserve flow exactly.
func (t *Tree) Route(flow, balance []float64) {
	for _, b := range t.branches {
		amount := balance[b.Node]
		balance[b.Parent] += amount
		balance[b.Node] = 0
		if t.tail[b.Edge] != b.Node {
			amount = -amount
		}
		flow[b.Edge] += amount
	}
}
