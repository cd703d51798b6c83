package normal

import (
	"errors"
	"fmt"

	"github.com/braid/braid/ipm/internal/schur"
	"github.com/braid/braid/sparse"
)

// Split describes a matrix as blocks and linking rows, and analyses each block.
// rowBlock is as for ipm.NewBlockAngular.
func Split(a *sparse.CSC, rowBlock []int, maxBytes int64, runner sparse.Runner) (schur.Matrix, error) {
	m := schur.Matrix{Rows: a.Rows, Cols: a.Cols}
	blocks, local, err := deal(&m, a, rowBlock)
	if err != nil {
		return m, err
	}
	// restrict returns the given columns on the rows of one block.
	restrict := func(k, rows int, cols []int32) *sparse.CSC {
		b := &sparse.CSC{Rows: rows, Cols: len(cols), Start: []int32{0}}
		for _, j := range cols {
			index, values := a.Col(int(j))
			for p, i := range index {
				if rowBlock[i] == k {
					b.Index, b.Value = append(b.Index, local[i]), append(b.Value, values[p])
				}
			}
			b.Start = append(b.Start, int32(len(b.Index)))
		}
		return b
	}
	var linked []int32
	for _, b := range blocks {
		b.shape = schur.Shape{Width: 1, FirstSlot: len(linked), Linked: len(b.cols)}
		linked = append(linked, b.cols...)
		b.cols = append(b.cols, b.unlinked...)
		m.Blocks = append(m.Blocks, b)
	}
	errs := make([]error, len(blocks))
	runner.Run(len(blocks), func(_, k int) {
		errs[k] = blocks[k].analyse(restrict(k, len(blocks[k].rows), blocks[k].cols), maxBytes)
	})
	m.Loose, m.Links = restrict(-1, len(m.LinkRow), m.LooseCol), restrict(-1, len(m.LinkRow), linked)
	return m, errors.Join(errs...)
}

// deal shares out the rows and columns among the blocks and m, and returns each row's number in its block.
func deal(m *schur.Matrix, a *sparse.CSC, rowBlock []int) (blocks []*block, local []int32, err error) {
	for i, k := range rowBlock {
		if k < -1 || k >= len(rowBlock) {
			return nil, nil, fmt.Errorf("ipm: row %d is in block %d: blocks count from 0, and -1 marks a linking row", i, k)
		}
		for len(blocks) <= k {
			blocks = append(blocks, new(block))
		}
		list := &m.LinkRow
		if k >= 0 {
			list = &blocks[k].rows
		}
		local = append(local, int32(len(*list)))
		*list = append(*list, int32(i))
	}
	for j := range a.Cols {
		block, linked := -1, false
		rows, _ := a.Col(j)
		for _, i := range rows {
			if k := rowBlock[i]; k >= 0 && block >= 0 && k != block {
				return nil, nil, fmt.Errorf("ipm: column %d is in blocks %d and %d", j, block, k)
			}
			block = max(block, rowBlock[i])
			linked = linked || rowBlock[i] < 0
		}
		switch {
		case block < 0:
			m.LooseCol = append(m.LooseCol, int32(j))
		case linked:
			blocks[block].cols = append(blocks[block].cols, int32(j))
		default:
			blocks[block].unlinked = append(blocks[block].unlinked, int32(j))
		}
	}
	return blocks, local, nil
}
