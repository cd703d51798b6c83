package ipm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/ipm/internal/flow"
	"github.com/braid/braid/ipm/internal/lanes"
	"github.com/braid/braid/ipm/internal/schur"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// A Block is a directed graph: a row for each node, and a column for each arc with
// +1 at its tail and −1 at its head. The right-hand sides of each connected
// component must add up to 0.
type Block struct {
	// Label has a different small, nonnegative number for each node. Nodes of
	// different blocks with one label are taken to play the same role; a poor
	// match costs time but not accuracy.
	Label      []int32
	Tail, Head []int32
	// Link is, for each arc, its column in the matrix of linking entries, or -1.
	Link []int32
}

// Equal reports whether two blocks are the same.
func (b Block) Equal(c Block) bool { return lanes.Block(b).Equal(lanes.Block(c)) }

func within(list []int32, lo, hi int) bool {
	return !slices.ContainsFunc(list, func(v int32) bool { return int(v) < lo || int(v) >= hi })
}

// Network is the System for a block-angular matrix whose blocks are graphs.
//
// It stores similar blocks side by side, so it chooses the order of the rows and
// columns itself, and adds some: see Row and Column. The linking rows are the last
// rows and the loose columns the last columns. Give every column that it added an
// upper bound of 0, and every row a right-hand side of 0.
type Network struct {
	castro
	layout *lanes.Layout
	loose  *sparse.CSC
	flows  []Flow
}

// NewNetwork analyses the blocks. Each column of links is a set of entries in the
// linking rows, which any number of arcs may share. loose has an index like
// Block.Link for each column that is in no block, such as a linking row's slack.
// The Network keeps none of its arguments.
func NewNetwork(blocks []Block, links *sparse.CSC, loose []int32, options Options) (*Network, error) {
	return NewNetworkContext(context.Background(), blocks, links, loose, options)
}

// NewNetworkContext is NewNetwork, but stops with the context's error once that ends.
func NewNetworkContext(ctx context.Context, blocks []Block, links *sparse.CSC, loose []int32, options Options) (*Network, error) {
	options.Runner = orSerial(options.Runner)
	if err := errors.Join(options.Validate(), validateNetwork(blocks, links, loose, options.Runner)); err != nil {
		return nil, err
	}
	layout, err := layOut(ctx, blocks, links.Rows > 0, options)
	if err != nil {
		return nil, err
	}
	a := schur.Matrix{Rows: layout.Rows + links.Rows, Cols: layout.Cols + len(loose), Links: links.Columns(layout.Links), Loose: links.Columns(loose)}
	if max(a.Rows, a.Cols) > math.MaxInt32 {
		return nil, sparse.ErrTooLarge
	}
	for i := layout.Rows; i < a.Rows; i++ {
		a.LinkRow = append(a.LinkRow, int32(i))
	}
	for j := layout.Cols; j < a.Cols; j++ {
		a.LooseCol = append(a.LooseCol, int32(j))
	}
	n := &Network{layout: layout, loose: a.Loose}
	for _, g := range layout.Groups {
		a.Blocks = append(a.Blocks, g)
		n.flows = append(n.flows, Flow{flowSystem{flow.New(g.Graph, g.Laplacian, g.Node, flowMethods[options.FlowSolver])}, g.Span})
	}
	n.castro = newCastro(a, options, n.scale)
	return n, nil
}

// layOut orders every graph if the blocks are coupled, and otherwise those that
// the flow solver would factor.
func layOut(ctx context.Context, blocks []Block, coupled bool, options Options) (*lanes.Layout, error) {
	graphs := make([]lanes.Block, len(blocks))
	for k, b := range blocks {
		graphs[k] = lanes.Block(b)
	}
	method := flowMethods[options.FlowSolver]
	if coupled {
		method = flow.Cholesky
	}
	return lanes.New(ctx, graphs, lanes.Options{MaxWork: method.FactorBudget, MaxBytes: options.MaxBytes, Runner: options.Runner})
}

func validateNetwork(blocks []Block, links *sparse.CSC, loose []int32, runner sparse.Runner) error {
	errs := append(make([]error, len(blocks)), links.Validate())
	runner.Run(len(blocks), func(_, k int) {
		b := blocks[k]
		if len(b.Head) != len(b.Tail) || len(b.Link) != len(b.Tail) || !within(b.Label, 0, math.MaxInt32) ||
			!within(b.Tail, 0, len(b.Label)) || !within(b.Head, 0, len(b.Label)) || !within(b.Link, -1, links.Cols) {
			errs[k] = fmt.Errorf("ipm: block %d has lists of unequal length or an index out of range", k)
		}
	})
	if !within(loose, -1, links.Cols) {
		errs = append(errs, errors.New("ipm: a loose column's link is out of range"))
	}
	return errors.Join(errs...)
}

// scale returns the columns' factors: 1 for an arc. A linking row has some k flows, so its slack
// is between 1 and √k times one flow, and a loose column gets the geometric mean of those.
func (n *Network) scale() []float64 {
	rows, cols := n.Dims()
	scale := slices.Repeat([]float64{1}, cols)
	for k := range n.loose.Cols {
		_, values := n.loose.Col(k)
		scale[n.layout.Cols+k] = math.Pow(float64(cols)/float64(rows-n.layout.Rows), 0.25) / positive(kernels.MaxAbs(values))
	}
	return scale
}

// Row returns the row of a block's node.
func (n *Network) Row(block, node int) int { return n.layout.Row(block, node) }

// Column returns the column of a block's arc.
func (n *Network) Column(block, arc int) int { return n.layout.Column(block, arc) }

// Reset forgets what earlier solves taught the preconditioners, and the Stats, so
// that the next solve goes as on a new Network.
func (n *Network) Reset() {
	n.system.Reset()
	for _, f := range n.flows {
		f.system.Reset()
	}
}

// Flows returns the independent problems that are left without the linking rows.
// They may be solved at the same time as each other, but not as the Network. If
// there are no linking rows, they are the only way to solve it.
func (n *Network) Flows() []Flow { return n.flows }
