// Package newton is the matrix of the restricted master problem, as a system for package ipm.
//
// Each subgraph is cut down to its core: the nodes where flows merge. The arcs of a
// spanning tree are in no capacity row. Each other arc, a chord, has the entries of
// the cycle that it closes. A step eliminates the cores by Cholesky, and solves with
// the Schur complement of the capacity rows by conjugate gradients.
package newton

import (
	"context"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/laplacian"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// Program is a restricted problem and a point of it. It keeps its memory from one
// layout to the next.
//
// Its columns are the batches' arcs, a slack for each capacity row, an excess for each,
// and the level, which may have an entry in all of them. Its rows are the batches' nodes and then the capacities.
type Program struct {
	ipm.Problem
	ipm.Point
	Batches []*Batch
	// Level has the level's entries. With an upper bound of 0 it is left out.
	Level []float64
	// Looseness multiplies the error that a solve may leave in each capacity row.
	Looseness float64
	// MaxBytes bounds the memory of the preconditioner's factor.
	MaxBytes int64

	links, firstLink, firstSlack int
	runner                       sparse.Runner
	system                       system
}

// A Batch is some cores, which make one task.
type Batch struct {
	Size
	FirstRow, FirstCol int
	// Tail and Head count nodes from the batch's first. The chords come first.
	Tail, Head []int32
	// Cycles has the chords' entries in the capacity rows, with no row twice in a column.
	Cycles sparse.CSC

	entries entries // of Cycles
	graph   kernels.Graph
	factor  *laplacian.Factor
	memory  scratch.Stack // of the factor
	theta   []float64
	node    []float64
	price   []float64 // by chord
	sums    []float64 // by chord
	share   []float64 // by capacity row: the batch's part of a sum
	basis   basis
}

// Size counts the parts of a Batch.
type Size struct{ Nodes, Arcs, Chords int }

// New returns an empty program.
func New(runner sparse.Runner) *Program {
	p := &Program{runner: runner}
	p.system.init(p)
	p.System = &p.system
	return p
}

// Reset readies the program for a new solve, with so much memory for the preconditioner's factor.
func (p *Program) Reset(maxBytes int64) {
	p.MaxBytes = maxBytes
	p.system.stats = ipm.Stats{}
	p.system.tight.sparse.pause = 0
}

// Lay makes room for batches of the given sizes and for links capacity rows. The
// caller then fills in the vectors and each batch, and calls its Order.
func (p *Program) Lay(sizes []Size, links int) {
	p.Batches = buffer.Resized(p.Batches, len(sizes))
	rows, cols := 0, 0
	for i, size := range sizes {
		if p.Batches[i] == nil {
			p.Batches[i] = new(Batch)
		}
		b := p.Batches[i]
		b.Size, b.FirstRow, b.FirstCol = size, rows, cols
		b.Tail, b.Head = buffer.Resized(b.Tail, size.Arcs), buffer.Resized(b.Head, size.Arcs)
		b.Cycles = sparse.CSC{Rows: links, Cols: size.Chords, Start: append(b.Cycles.Start[:0], 0), Index: b.Cycles.Index[:0], Value: b.Cycles.Value[:0]}
		rows, cols = rows+size.Nodes, cols+size.Arcs
	}
	p.links, p.firstLink, p.firstSlack = links, rows, cols
	rows, cols = rows+links, cols+2*links+1
	for _, v := range []*[]float64{&p.Cost, &p.Upper, &p.X, &p.Z, &p.W} {
		*v = buffer.Resized(*v, cols)
	}
	p.RHS, p.Y = buffer.Resized(p.RHS, rows), buffer.Resized(p.Y, rows)
	p.Level = buffer.Resized(p.Level, links)
	clear(p.RHS)
	p.system.lay()
}

// Link returns the row of capacity i, and the columns of its slack and its excess.
func (p *Program) Link(i int) (row, slack, excess int) {
	return p.firstLink + i, p.firstSlack + i, p.firstSlack + p.links + i
}

// LevelColumn returns the column of the level.
func (p *Program) LevelColumn() int { return len(p.X) - 1 }

// Stats returns the work done so far.
func (p *Program) Stats() ipm.Stats { return p.system.stats }

// Order renumbers a finished batch's nodes for elimination, in the program's vectors too.
func (p *Program) Order(b *Batch) error {
	s := scratch.Open()
	defer s.Close()
	rank := laplacian.Order(context.Background(), s, b.Nodes, b.Tail, b.Head, infinity)
	b.node = buffer.Resized(b.node, b.Nodes)
	for _, values := range [][]float64{b.rows(p.RHS), b.rows(p.Y)} {
		copy(b.node, values)
		for v, value := range b.node {
			values[rank[v]] = value
		}
	}
	for a := range b.Tail {
		b.Tail[a], b.Head[a] = rank[b.Tail[a]], rank[b.Head[a]]
	}
	b.memory.Empty()
	pattern := laplacian.Analyze(&b.memory, b.Nodes, b.Tail, b.Head)
	if pattern == nil {
		return sparse.ErrTooLarge
	}
	b.factor = pattern.NewFactor(1)
	b.graph = kernels.Graph{Tail: b.Tail, Head: b.Head, Width: 1}
	b.entries.load(&b.Cycles)
	b.price, b.sums, b.share = buffer.Resized(b.price, b.Chords), buffer.Resized(b.sums, b.Chords), buffer.Resized(b.share, p.links)
	return nil
}

func (b *Batch) rows(y []float64) []float64 { return y[b.FirstRow:][:b.Nodes] }
func (b *Batch) cols(x []float64) []float64 { return x[b.FirstCol:][:b.Arcs] }

func (p *Program) linking(y []float64) []float64  { return y[p.firstLink:] }
func (p *Program) slacks(x []float64) []float64   { return x[p.firstSlack:][:p.links] }
func (p *Program) excesses(x []float64) []float64 { return x[p.firstSlack+p.links:][:p.links] }
