package kernels

import (
	"math"

	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/internal/kernel/shape"
)

// Tile is the height of a strip, a dense matrix stored column after column. A
// tile is Tile adjacent columns of a strip.
const Tile = shape.Tile

// UpdateTile subtracts left·rightᵀ from tile: the SYRK and GEMM step of a
// Cholesky factorisation. left and right are strips of equally many whole tiles.
func UpdateTile(tile, left, right []float64) { kernel.Active.UpdateTile(tile, left, right) }

// SolveTile replaces tile with tile·L⁻ᵀ, the TRSM step, for an L from FactorTile.
func SolveTile(tile, factor []float64) { kernel.Active.SolveColumns(tile[:Tile*Tile], factor, 0) }

// FactorTile replaces the lower triangle of tile with its Cholesky factor L,
// storing the inverse of each diagonal entry. A column whose pivot is not above
// its element of floor becomes zero; FactorTile returns how many did.
func FactorTile(tile, floor []float64) (dropped int) {
	t := (*[Tile * Tile]float64)(tile)
	for j := range Tile {
		column := t[j*Tile : (j+1)*Tile]
		if !(column[j] > floor[j]) {
			clear(column[j:])
			dropped++
			continue
		}
		inverse := 1 / math.Sqrt(column[j])
		column[j] = inverse
		for i := j + 1; i < Tile; i++ {
			column[i] *= inverse
		}
		for k := j + 1; k < Tile; k++ {
			for i, f := k, column[k]; i < Tile; i++ {
				t[k*Tile+i] -= f * column[i]
			}
		}
	}
	return dropped
}

// SubStrip subtracts strip·x from the Tile values of dst.
func SubStrip(dst, strip, x []float64) { kernel.Active.SubStrip(dst, strip, x) }

// DotStrip sets dst = stripᵀ·x for the Tile values of x.
func DotStrip(dst, strip, x []float64) { kernel.Active.DotStrip(dst, strip, x) }
