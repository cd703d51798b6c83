package sparse

import "github.com/braid/braid/internal/laplacian"

// Transfer computes the dense matrix EᵀB⁻¹E, where B is one lane of a LaplacianFactor
// and E has a column for each of a few chosen edges: the edge's weight at its tail, and
// minus that at its head. The zero value is ready to use.
//
// Deprecated: Use ipm.NewNetwork, whose Schur complement it serves, or [LaplacianFactor.Solve].
type Transfer struct {
	inner laplacian.Transfer
	start []int32
}

// Load chooses the edges. The factor must not change while their columns are computed.
func (t *Transfer) Load(f *LaplacianFactor, lane int, tail, head []int32, weight []float64) {
	t.start = t.start[:0]
	for e := range int32(len(tail) + 1) {
		t.start = append(t.start, e)
	}
	t.LoadSums(f, lane, tail, head, weight, t.start)
}

// LoadSums is Load for a matrix whose column k is the sum of the columns of EᵀB⁻¹E from
// start[k] up to start[k+1].
func (t *Transfer) LoadSums(f *LaplacianFactor, lane int, tail, head []int32, weight []float64, start []int32) {
	t.inner.LoadSums((*laplacian.Factor)(f), lane, tail, head, weight, start)
}

// Columns stores up to 32 columns from column first on in dst, by rows of length 32. The
// rows start at that column's first edge.
func (t *Transfer) Columns(dst []float64, first int) { t.inner.Columns(dst, first) }
