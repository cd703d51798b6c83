package detect

import (
	"math"
	"sync/atomic"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// A row's class says how much it looks like a node's balance; the likeliest are
// tried first. Capacities have entries of one sign, and a slack or an inequality.
type rowClass uint8

const (
	classNone       rowClass = iota // no row has it
	classMixed                      // an equation with entries of both signs
	classUniform                    // an equation with entries of one sign
	classSlack                      // the same, with a column that is in no other row
	classInequality                 // an inequality, or a row with a dense column such as the level of congestion
	classGeneral                    // entries of different sizes: never a node
)

// The traits of a row's entries, and of their columns.
const (
	hasPositive uint32 = 1 << iota
	hasNegative
	hasUnit
	hasTwoSizes // neither of them 1
	hasSingleton
	hasDense
)

// classify returns each row's class, and the factor that brings its entries to ±1 if one does.
// Tasks go by columns and only ever add traits to a row, so their order does not matter.
func classify(lp *model.LP, runner sparse.Runner) (classes []rowClass, factor []float64) {
	a := lp.A
	dense := denseRatio * (1 + len(a.Index)/max(a.Cols, 1))
	traits := make([]uint32, a.Rows)
	sizes := make([]uint64, a.Rows) // the bits of the first magnitude in each row that is not 1
	chunk.Each(runner, a.Cols, func(from, to int) {
		for j := from; j < to; j++ {
			rows, values := a.Col(j)
			var common uint32
			if len(rows) == 1 {
				common = hasSingleton
			} else if len(rows) > dense {
				common = hasDense
			}
			for p, i := range rows {
				found := common | hasPositive<<(math.Float64bits(values[p])>>63)
				if size := math.Abs(values[p]); size == 1 {
					found |= hasUnit
				} else if !agree(&sizes[i], math.Float64bits(size)) {
					found |= hasTwoSizes
				}
				if atomic.LoadUint32(&traits[i])&found != found {
					atomic.OrUint32(&traits[i], found)
				}
			}
		}
	})
	classes, factor = make([]rowClass, a.Rows), make([]float64, a.Rows)
	chunk.Each(runner, a.Rows, func(from, to int) {
		for i := from; i < to; i++ {
			t := traits[i]
			factor[i] = 1
			if sizes[i] != 0 {
				factor[i] /= math.Float64frombits(sizes[i])
			}
			switch {
			case t&hasTwoSizes != 0 || t&hasUnit != 0 && sizes[i] != 0:
				classes[i] = classGeneral
			case t&hasDense != 0 || lp.RowLower[i] != lp.RowUpper[i]:
				classes[i] = classInequality
			case t&hasPositive != 0 && t&hasNegative != 0:
				classes[i] = classMixed
			case t&hasSingleton != 0:
				classes[i] = classSlack
			default:
				classes[i] = classUniform
			}
		}
	})
	return classes, factor
}

// agree stores a value in held if that is still 0. It reports whether held then has the
// value, which must not be 0.
func agree(held *uint64, value uint64) bool {
	if atomic.LoadUint64(held) == 0 {
		atomic.CompareAndSwapUint64(held, 0, value)
	}
	return value != 0 && atomic.LoadUint64(held) == value
}
