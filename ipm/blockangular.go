package ipm

import (
	"errors"
	"fmt"

	"github.com/braid/braid/ipm/internal/normal"
	"github.com/braid/braid/sparse"
)

// BlockAngular is the System for a matrix that falls into independent blocks once
// some linking rows are taken out.
type BlockAngular struct{ castro }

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
	matrix, err := normal.Split(a, rowBlock, options.MaxBytes, orSerial(options.Runner))
	if err != nil {
		return nil, err
	}
	scale := normal.RuizScale(a)
	return &BlockAngular{newCastro(matrix, options, func() []float64 { return scale })}, nil
}
