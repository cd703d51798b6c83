// Package bowman converts between Braid's sparse matrices and those of
// github.com/james-bowman/sparse. It stands apart so that only its users link
// that module. Every conversion copies.
package bowman

import (
	"slices"

	other "github.com/james-bowman/sparse"

	"github.com/braid/braid/sparse"
)

// FromCSR converts a matrix, sorting its indices and adding up repeated entries.
func FromCSR(m *other.CSR) (*sparse.CSR, error) { return triplets(m).ToCSR() }

// FromCSC converts a matrix, sorting its indices and adding up repeated entries.
func FromCSC(m *other.CSC) (*sparse.CSC, error) { return triplets(m).ToCSC() }

func triplets(m other.Sparser) *sparse.Triplets {
	t := sparse.NewTriplets(m.Dims())
	m.DoNonZero(t.Add)
	return t
}

// ToCSR converts a matrix.
func ToCSR(a *sparse.CSR) *other.CSR {
	return other.NewCSR(a.Rows, a.Cols, widen(a.Start), widen(a.Index), slices.Clone(a.Value))
}

// ToCSC converts a matrix.
func ToCSC(a *sparse.CSC) *other.CSC {
	return other.NewCSC(a.Rows, a.Cols, widen(a.Start), widen(a.Index), slices.Clone(a.Value))
}

func widen(index []int32) []int {
	wide := make([]int, len(index))
	for i, v := range index {
		wide[i] = int(v)
	}
	return wide
}
