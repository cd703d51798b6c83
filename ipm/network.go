package ipm

import (
	"errors"
	"fmt"
	"math"
	"slices"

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
func (b Block) Equal(c Block) bool {
	return slices.Equal(b.Label, c.Label) && slices.Equal(b.Tail, c.Tail) && slices.Equal(b.Head, c.Head) && slices.Equal(b.Link, c.Link)
}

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
	schur
	places []place
	flows  []Flow
}

// place locates a block: element i is at first + stride·position[index[i]].
type place struct {
	stride, firstRow, firstCol int
	member
	rank, position []int32
}

// NewNetwork analyses the blocks. Each column of links is a set of entries in the
// linking rows, which any number of arcs may share. loose has an index like
// Block.Link for each column that is in no block, such as a linking row's slack.
// The Network keeps none of its arguments.
func NewNetwork(blocks []Block, links *sparse.CSC, loose []int32, options Options) (*Network, error) {
	options.Runner = orSerial(options.Runner)
	if err := errors.Join(options.Validate(), validateNetwork(blocks, links, loose, options.Runner)); err != nil {
		return nil, err
	}
	n := &Network{places: make([]place, len(blocks))}
	n.options = options
	families := findFamilies(blocks)
	errs := make([]error, len(families))
	options.Runner.Run(len(families), func(_, i int) {
		f, limit := families[i], math.Inf(1)
		if links.Rows == 0 {
			limit = options.FlowSolver.factorBudget(len(f.tail))
		}
		rank, position, err := f.order(limit)
		for _, m := range f.members {
			n.places[m.block] = place{stride: f.width, member: m, rank: rank, position: position}
		}
		errs[i] = err
	})
	if err := errors.Join(append(errs, options.afford(factorBytes(families)))...); err != nil {
		return nil, err
	}

	var linked []int32
	for _, f := range families {
		n.addGroups(f, len(linked))
		linked = append(linked, f.link[:f.linked]...)
	}
	if max(n.rows+links.Rows, n.cols+len(loose)) > math.MaxInt32 {
		return nil, sparse.ErrTooLarge
	}
	for i := range links.Rows {
		n.linkRow = append(n.linkRow, int32(n.rows+i))
	}
	for k := range loose {
		n.looseCol = append(n.looseCol, int32(n.cols+k))
	}
	n.rows, n.cols, n.loose = n.rows+links.Rows, n.cols+len(loose), links.Columns(loose)
	n.connect(links.Columns(linked))
	return n, nil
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

func factorBytes(families []*family) (bytes int) {
	for _, f := range families {
		if f.laplacian != nil {
			bytes += 8 * f.laplacian.Entries() * (1 + (len(f.members)+f.width-1)/f.width*f.width)
		}
	}
	return bytes
}

// addGroups lays out a family. Each group starts on a cache line.
func (n *Network) addGroups(f *family, firstSlot int) {
	align := func(i int) int { return (i + kernels.Lanes - 1) / kernels.Lanes * kernels.Lanes }
	for members := range slices.Chunk(f.members, f.width) {
		at := span{n.cols, n.cols + len(f.tail)*f.width, n.rows, n.rows + f.nodes*f.width}
		for lane, m := range members {
			n.places[m.block].firstRow, n.places[m.block].firstCol = at.rowLo+lane, at.colLo+lane
		}
		n.cols, n.rows = align(at.colHi), align(at.rowHi)
		g := newGroup(f, firstSlot, at)
		n.parts, n.flows = append(n.parts, g), append(n.flows, Flow{newFlowSystem(g, f, n.options.FlowSolver)})
	}
}

// columnScale sizes a slack between one flow and the random sum of those in its row.
func (n *Network) columnScale() []float64 {
	scale := slices.Repeat([]float64{1}, n.cols)
	for _, j := range n.looseCol {
		scale[j] = math.Pow(float64(n.cols)/float64(len(n.linkRow)), 0.25)
	}
	return scale
}

// Row returns the row of a block's node.
func (n *Network) Row(block, node int) int {
	p := &n.places[block]
	return p.firstRow + p.stride*int(p.rank[p.node[node]])
}

// Column returns the column of a block's arc.
func (n *Network) Column(block, arc int) int {
	p := &n.places[block]
	return p.firstCol + p.stride*int(p.position[p.slot[arc]])
}

// Reset forgets what earlier solves taught the preconditioners, and the Stats, so
// that the next solve goes as on a new Network.
func (n *Network) Reset() {
	n.stats = Stats{}
	n.precondition.reset()
	for _, f := range n.flows {
		f.system.reset()
	}
}

// Flows returns the independent problems that are left without the linking rows.
// They may be solved at the same time as each other, but not as the Network. If
// there are no linking rows, they are the only way to solve it.
func (n *Network) Flows() []Flow { return n.flows }
