package sparse_test

import (
	"errors"
	"os"
	"testing"

	"github.com/braid/braid/sparse"
)

// The matrix is a Laplacian whose last pivot is rounding error, but not small beside its own diagonal entry.
func TestStrictTellsASingularMatrixFromANearOne(t *testing.T) {
	file, err := os.Open("testdata/singular.mtx")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	a, err := sparse.ReadMatrixMarket(file)
	if err != nil {
		t.Fatal(err)
	}
	symbolic, err := sparse.Analyze(a)
	if err != nil {
		t.Fatal(err)
	}
	c := sparse.NewCholesky(symbolic)
	c.Strict = true
	if err := c.Factor(a, nil); !errors.Is(err, sparse.ErrNotDefinite) {
		t.Errorf("the singular matrix gives %v", err)
	}
	a.Value[0] += 1e-6
	if err := c.Factor(a, nil); err != nil {
		t.Errorf("with one node tied to the ground, it gives %v", err)
	}
}
