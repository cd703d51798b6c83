package sparse

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse/internal/index"
	"github.com/braid/braid/sparse/internal/order"
)

// Laplacian is the factor pattern of NΘNᵀ, where N is a graph's incidence matrix
// and Θ holds a weight for each edge.
type Laplacian struct {
	factor pattern
	graph  kernels.Graph

	// These are for factors that are stored by columns, and are made for the first.
	planned     sync.Once
	position    []int32 // of each edge in L; loops share a spare place at the end
	elimination *kernels.Elimination
}

// A single factor is stored in sheaves from this many multiply-adds for each entry.
const sheafWork = 8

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
	return &Laplacian{factor: p, graph: kernels.Graph{Tail: tail, Head: head}}, nil
}

func (l *Laplacian) planColumns() {
	p, tail, head := &l.factor, l.graph.Tail, l.graph.Head
	l.position = index.Filled(len(tail), int32(len(p.Row)))
	for e := range tail {
		if tail[e] != head[e] {
			l.position[e] = p.find(tail[e], head[e])
		}
	}
	l.elimination = kernels.NewElimination(p.Start, p.Row)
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
	sheaves         *kernels.SheafFactor // if not nil, it stands for the fields below
	elimination     *kernels.Elimination
	entries, pivots []float64
}

// NewFactor allocates a factor of width 1 or kernels.Lanes.
func (l *Laplacian) NewFactor(width int) *LaplacianFactor {
	f := &LaplacianFactor{l: l, width: width}
	if width == 1 && l.Work() > sheafWork*float64(l.Entries()) {
		if f.sheaves = kernels.NewSheafFactor(l.factor.Start, l.factor.Row, l.graph); f.sheaves != nil {
			return f
		}
	}
	l.planned.Do(l.planColumns)
	f.elimination, f.entries, f.pivots = l.elimination.Clone(width), make([]float64, (l.Entries()+1)*width), make([]float64, l.factor.Size()*width)
	return f
}

// Factor factors the Laplacians with the given nonnegative weights. work is a
// node vector that it may overwrite. No pivot is ever tiny through cancellation.
func (f *LaplacianFactor) Factor(weight, work []float64) {
	if len(weight) != len(f.l.graph.Tail)*f.width || len(work) < f.l.factor.Size()*f.width {
		panic(mat.ErrShape)
	} else if f.sheaves != nil {
		f.sheaves.Factor(weight)
		return
	}
	f.elimination.Factor(f.entries, f.pivots, work, f.l.graph, f.l.position, weight)
}

// Solve replaces the balances b with potentials y such that NΘNᵀy = b. The
// balances of each connected component should add up to 0. If they do not, its last
// node takes up the difference. Only differences of potentials have a meaning.
func (f *LaplacianFactor) Solve(b []float64) {
	if len(b) != f.l.factor.Size()*f.width {
		panic(mat.ErrShape)
	} else if f.sheaves != nil {
		f.sheaves.Solve(b)
		return
	}
	f.elimination.Solve(f.entries, f.pivots, b)
}
