package sparse

import (
	"errors"
	"fmt"
	"math"

	"github.com/braid/braid/internal/laplacian"
)

// Laplacian is the factor pattern of NΘNᵀ, where N is a graph's incidence matrix
// and Θ holds a weight for each edge.
type Laplacian struct{ pattern *laplacian.Pattern }

// NewLaplacian analyses a graph whose nodes are to be eliminated in the order of
// their numbers; renumber them by Order first. Edges may repeat or be loops.
// It keeps tail and head, which must not change.
func NewLaplacian(nodes int, tail, head []int32) (*Laplacian, error) {
	if err := checkEdges(nodes, tail, head); err != nil {
		return nil, err
	}
	pattern := laplacian.Analyze(nil, nodes, tail, head)
	if pattern == nil {
		return nil, ErrTooLarge
	}
	return &Laplacian{pattern}, nil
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
func (l *Laplacian) Entries() int { return len(l.pattern.Row) }

// Work returns the number of multiply-adds in one factorisation of one lane.
func (l *Laplacian) Work() float64 { return l.pattern.Work() }

// LaplacianFactor is the block-diagonal factor of one or kernels.Lanes Laplacians
// with one pattern. Its vectors hold that many values an element, side by side.
// An edge that a lane lacks has weight 0 there.
type LaplacianFactor laplacian.Factor

// NewFactor allocates a factor of width 1 or kernels.Lanes.
func (l *Laplacian) NewFactor(width int) *LaplacianFactor {
	return (*LaplacianFactor)(l.pattern.NewFactor(width))
}

// Factor factors the Laplacians with the given nonnegative weights. work is a
// node vector that it may overwrite. No pivot is ever tiny through cancellation.
func (f *LaplacianFactor) Factor(weight, work []float64) { (*laplacian.Factor)(f).Factor(weight, work) }

// Solve replaces the balances b with potentials y such that NΘNᵀy = b. The
// balances of each connected component should add up to 0. If they do not, its last
// node takes up the difference. Only differences of potentials have a meaning.
func (f *LaplacianFactor) Solve(b []float64) { (*laplacian.Factor)(f).Solve(b) }
