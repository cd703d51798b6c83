package ipm

import (
	"errors"
	"fmt"
	"sync"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// BlockAngular is the System for a matrix that falls into independent blocks once
// some linking rows are taken out.
type BlockAngular struct {
	schur
	scale []float64
}

// NewBlockAngular analyses a matrix in which row i belongs to block rowBlock[i],
// counted from 0, or is a linking row if that is -1. Rows and columns may be in
// any order, but no column may have entries in two blocks.
func NewBlockAngular(a *sparse.CSC, rowBlock []int, options Options) (*BlockAngular, error) {
	if err := errors.Join(options.Validate(), a.Validate()); err != nil {
		return nil, err
	}
	if len(rowBlock) != a.Rows {
		return nil, fmt.Errorf("ipm: rowBlock has %d elements for %d rows", len(rowBlock), a.Rows)
	}
	s := &BlockAngular{scale: equilibrate(a)}
	s.rows, s.cols, s.options = a.Rows, a.Cols, options
	blocks, local, err := s.split(a, rowBlock)
	if err != nil {
		return nil, err
	}
	// restrict returns the given columns on the rows of one block.
	restrict := func(block, rows int, cols []int32) *sparse.CSC {
		b := &sparse.CSC{Rows: rows, Cols: len(cols), Start: []int32{0}}
		for _, j := range cols {
			index, values := a.Col(int(j))
			for p, i := range index {
				if rowBlock[i] == block {
					b.Index, b.Value = append(b.Index, local[i]), append(b.Value, values[p])
				}
			}
			b.Start = append(b.Start, int32(len(b.Index)))
		}
		return b
	}
	var linked []int32
	for _, b := range blocks {
		b.partLink = newPartLink(1, len(linked), len(b.cols))
		linked = append(linked, b.cols...)
		b.cols = append(b.cols, b.unlinked...)
		s.parts = append(s.parts, b)
	}
	errs := make([]error, len(blocks))
	orSerial(options.Runner).Run(len(blocks), func(_, k int) {
		errs[k] = blocks[k].analyse(restrict(k, len(blocks[k].rows), blocks[k].cols), options.MaxBytes)
	})
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	s.loose = restrict(-1, len(s.linkRow), s.looseCol)
	s.connect(restrict(-1, len(s.linkRow), linked))
	return s, nil
}

// split deals out the rows and columns, and returns each row's number in its block.
func (s *BlockAngular) split(a *sparse.CSC, rowBlock []int) (blocks []*generalBlock, local []int32, err error) {
	for i, k := range rowBlock {
		if k < -1 || k >= len(rowBlock) {
			return nil, nil, fmt.Errorf("ipm: row %d is in block %d: blocks count from 0, and -1 marks a linking row", i, k)
		}
		for len(blocks) <= k {
			blocks = append(blocks, new(generalBlock))
		}
		list := &s.linkRow
		if k >= 0 {
			list = &blocks[k].rows
		}
		local, *list = append(local, int32(len(*list))), append(*list, int32(i))
	}
	for j := range a.Cols {
		block, linked := -1, false
		rows, _ := a.Col(j)
		for _, i := range rows {
			if k := rowBlock[i]; k >= 0 && block >= 0 && k != block {
				return nil, nil, fmt.Errorf("ipm: column %d is in blocks %d and %d", j, block, k)
			}
			block, linked = max(block, rowBlock[i]), linked || rowBlock[i] < 0
		}
		switch {
		case block < 0:
			s.looseCol = append(s.looseCol, int32(j))
		case linked:
			blocks[block].cols = append(blocks[block].cols, int32(j))
		default:
			blocks[block].unlinked = append(blocks[block].unlinked, int32(j))
		}
	}
	return blocks, local, nil
}

func (s *BlockAngular) columnScale() []float64 { return s.scale }

// generalBlock is a part with any entries.
type generalBlock struct {
	partLink
	rows, cols, unlinked []int32
	system               *Cholesky
	x, y, r              []float64
	busy                 sync.Mutex
}

func (b *generalBlock) analyse(a *sparse.CSC, maxBytes int64) (err error) {
	if b.system, err = NewCholesky(a, Options{MaxBytes: maxBytes}); err != nil {
		return err
	}
	resize(a.Cols, &b.theta, &b.x)
	resize(a.Rows, &b.y, &b.r)
	b.system.theta = b.theta
	b.applyWork = singleWork * b.system.solveWork
	b.panelWork = kernels.Panel * b.applyWork
	return nil
}

func (b *generalBlock) residual(dst, rhs, x []float64) {
	gather(b.x, x, b.cols)
	gather(b.r, rhs, b.rows)
	b.system.Residual(b.y, b.r, b.x)
	scatter(dst, b.y, b.rows)
	copy(b.sums, b.x)
}

func (b *generalBlock) reducedCost(dst, c, y []float64) {
	gather(b.y, y, b.rows)
	b.system.a.MulTransVecTo(b.x, b.y)
	kernels.Combine(b.x[:len(b.toll)], 1, b.x, 1, b.toll)
	for k, j := range b.cols {
		dst[j] = c[j] - b.x[k]
	}
}

func (b *generalBlock) factor(theta []float64) {
	gather(b.theta, theta, b.cols)
	// Factor's only error is a pattern other than the one analysed, and Form has one pattern.
	_ = b.system.factor.Factor(b.system.normal.Form(b.theta), nil)
}

// balance makes flow meet the right-hand sides in b.r, and adds the duals to b.y.
func (b *generalBlock) balance(flow []float64) {
	b.system.Residual(b.system.rows, b.r, flow)
	b.system.correct(flow, b.y)
}

func (b *generalBlock) project(dx, dy, r []float64, first bool) { b.solve(dx, dy, r, b.toll, first) }
func (b *generalBlock) polish(dx, dy, r []float64)              { b.solve(dx, dy, r, nil, false) }

func (b *generalBlock) solve(dx, dy, r, toll []float64, first bool) {
	gather(b.x, dx, b.cols)
	gather(b.r, r, b.rows)
	if clear(b.y); !first {
		gather(b.y, dy, b.rows)
	}
	kernels.AddMul(b.x[:len(toll)], b.theta, toll)
	b.balance(b.x)
	scatter(dx, b.x, b.cols)
	scatter(dy, b.y, b.rows)
	copy(b.sums, b.x)
}

func (b *generalBlock) apply() {
	clear(b.x)
	kernels.Mul(b.x[:len(b.toll)], b.theta, b.toll)
	b.shake(b.x)
	copy(b.sums, b.x)
}

func (b *generalBlock) shake(flow []float64) {
	clear(b.r)
	b.balance(flow)
}

func (b *generalBlock) couple(dst []float64, c *choice, first int, _ *scratch) {
	b.busy.Lock() // the factor has one work vector, and panels run side by side
	defer b.busy.Unlock()
	slots := c.slots[first:]
	for k, slot := range slots[:min(kernels.Panel, len(slots))] {
		clear(b.x)
		b.x[slot] = b.theta[slot]
		b.shake(b.x) // a column of K
		b.x[slot] -= b.theta[slot]
		for i, other := range slots {
			dst[i*kernels.Panel+k] = -b.x[other]
		}
	}
}
