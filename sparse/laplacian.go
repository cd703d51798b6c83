package sparse

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse/internal/index"
	"github.com/braid/braid/sparse/internal/order"
)

// Laplacian is the factor pattern of NΘNᵀ, where N is a graph's incidence matrix
// and Θ holds a weight for each edge.
type Laplacian struct {
	factor      pattern
	graph       kernels.Graph
	position    []int32 // of each edge in L; loops share a spare place at the end
	elimination *kernels.Elimination
}

// NewLaplacian analyses a graph whose nodes are to be eliminated in the order of
// their numbers; renumber them by Order first. Edges may repeat or be loops.
// It keeps tail and head, which must not change.
func NewLaplacian(nodes int, tail, head []int32) (*Laplacian, error) {
	if err := checkEdges(nodes, tail, head); err != nil {
		return nil, err
	}
	p, err := newPattern(order.NewGraph(nodes, tail, head))
	if err != nil {
		return nil, err
	}
	l := &Laplacian{factor: p, graph: kernels.Graph{Tail: tail, Head: head}, position: index.Filled(len(tail), int32(len(p.Row)))}
	for e := range tail {
		if tail[e] != head[e] {
			l.position[e] = p.find(tail[e], head[e])
		}
	}
	l.elimination = kernels.NewElimination(p.Start, p.Row)
	return l, nil
}

func checkEdges(nodes int, tail, head []int32) error {
	if nodes < 0 || nodes >= math.MaxInt32 {
		return fmt.Errorf("sparse: a graph cannot have %d nodes", nodes)
	} else if len(tail) > math.MaxInt32/2 {
		return ErrTooLarge
	}
	if len(tail) != len(head) {
		return errors.New("sparse: tails and heads differ in number")
	}
	for e := range tail {
		if min(tail[e], head[e]) < 0 || int(max(tail[e], head[e])) >= nodes {
			return fmt.Errorf("sparse: edge %d ends outside the %d nodes", e, nodes)
		}
	}
	return nil
}

// Entries returns the number of entries below the factor's diagonal.
func (l *Laplacian) Entries() int { return len(l.factor.Row) }

// Work returns the number of multiply-adds in one factorisation of one lane.
func (l *Laplacian) Work() float64 { return l.factor.work() }

// LaplacianFactor is the block-diagonal factor of one or kernels.Lanes Laplacians
// with one pattern. Its vectors hold that many values an element, side by side.
// An edge that a lane lacks has weight 0 there.
type LaplacianFactor struct {
	l               *Laplacian
	width           int
	elimination     *kernels.Elimination
	entries, pivots []float64
}

// NewFactor allocates a factor of width 1 or kernels.Lanes.
func (l *Laplacian) NewFactor(width int) *LaplacianFactor {
	return &LaplacianFactor{l, width, l.elimination.Clone(width), make([]float64, (len(l.factor.Row)+1)*width), make([]float64, l.factor.Size()*width)}
}

// Factor factors the Laplacians with the given nonnegative weights. work is a
// node vector that it may overwrite. No pivot is ever tiny through cancellation.
func (f *LaplacianFactor) Factor(weight, work []float64) {
	if len(weight) != len(f.l.position)*f.width || len(work) < len(f.pivots) {
		panic(mat.ErrShape)
	}
	f.elimination.Factor(f.entries, f.pivots, work, f.l.graph, f.l.position, weight)
}

// Solve replaces the balances b with potentials y such that NΘNᵀy = b. The
// balances of each connected component should add up to 0. If they do not, its last
// node takes up the difference. Only differences of potentials have a meaning.
func (f *LaplacianFactor) Solve(b []float64) {
	if len(b) != len(f.pivots) {
		panic(mat.ErrShape)
	}
	f.elimination.Solve(f.entries, f.pivots, b)
}
