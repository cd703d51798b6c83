package sparse_test

import (
	"bytes"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/braid/braid/sparse"
)

// draw returns one matrix as CSR, as CSC and dense.
func draw(t *rapid.T, rows, cols int) (*sparse.CSR, *sparse.CSC, *mat.Dense) {
	triplets, dense := sparse.NewTriplets(rows, cols), mat.NewDense(rows, cols, nil)
	for range rapid.IntRange(0, 3*rows*cols/2).Draw(t, "entries") {
		i, j, v := rapid.IntRange(0, rows-1).Draw(t, "i"), rapid.IntRange(0, cols-1).Draw(t, "j"), float64(rapid.IntRange(-9, 9).Draw(t, "v"))
		triplets.Add(i, j, v)
		dense.Set(i, j, dense.At(i, j)+v)
	}
	byRow, rowErr := triplets.ToCSR()
	byCol, colErr := triplets.ToCSC()
	if rowErr != nil || colErr != nil || byRow.Validate() != nil || byCol.Validate() != nil {
		t.Fatal(rowErr, colErr, byRow, byCol)
	}
	return byRow, byCol, dense
}

func TestMatricesAgreeWithGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m, n := rapid.IntRange(1, 7).Draw(t, "m"), rapid.IntRange(1, 40).Draw(t, "n")
		byRow, byCol, dense := draw(t, m, n)
		_, right, rightDense := draw(t, n, m)
		x, y := mat.Col(nil, 0, rightDense), mat.Row(nil, 0, rightDense)
		times := func(a, b mat.Matrix) *mat.Dense {
			var c mat.Dense
			c.Mul(a, b)
			return &c
		}
		apply := func(f func(dst, x []float64), size int, x []float64) mat.Matrix {
			dst := make([]float64, size)
			f(dst, x)
			return mat.NewVecDense(size, dst)
		}
		var text bytes.Buffer
		_ = byRow.WriteMatrixMarket(&text)
		read, readErr := sparse.ReadMatrixMarket(&text)
		product, productErr := sparse.Mul(byCol, right)
		normal, normalErr := sparse.NewNormal(byCol)
		if readErr != nil || productErr != nil || normalErr != nil {
			t.Fatal(readErr, productErr, normalErr)
		}
		ax, aty := times(dense, mat.NewVecDense(n, x)), times(dense.T(), mat.NewVecDense(m, y))
		for i, pair := range [][2]mat.Matrix{
			{byRow, dense}, {byCol, dense}, {byRow.ToCSC(), dense}, {byCol.ToCSR(), dense}, {byRow.T(), dense.T()}, {byCol.T(), dense.T()}, {read, dense},
			{product, times(dense, rightDense)}, {normal.Form(x), times(times(dense, mat.NewDiagDense(n, x)), dense.T())},
			{apply(byRow.MulVecTo, m, x), ax}, {apply(byCol.MulVecTo, m, x), ax},
			{apply(byRow.MulTransVecTo, n, y), aty}, {apply(byCol.MulTransVecTo, n, y), aty},
		} {
			if !mat.Equal(pair[0], pair[1]) {
				t.Fatalf("case %d:\n%v\n%v", i, mat.Formatted(pair[0]), mat.Formatted(pair[1]))
			}
		}
	})
}

// staircase has a row of each length below n, and the value j+1 in column j. The
// sizes in staircases give each of the product's loops its turn.
func staircase(n int) *sparse.CSR {
	triplets := sparse.NewTriplets(n, n)
	for i := range n {
		for j := range i {
			triplets.Add(i, j, float64(j+1))
		}
	}
	a, _ := triplets.ToCSR()
	return a
}

var staircases = []int{40, 80, 300}

func TestProductOnLongRows(t *testing.T) {
	for _, n := range staircases {
		x, got := make([]float64, n), make([]float64, n)
		for i := range x {
			x[i] = float64(i + 1)
		}
		staircase(n).MulVecTo(got, x)
		for i, sum := range got {
			if squares := i * (i + 1) * (2*i + 1) / 6; sum != float64(squares) {
				t.Errorf("row %d of %d gives %v, not %d", i, n, sum, squares)
			}
		}
	}
}

func TestProductPanicsOutsideTheVector(t *testing.T) {
	for _, n := range staircases {
		a, x := staircase(n), make([]float64, n, 2*n)
		panics := func() (did bool) {
			defer func() { did = recover() != nil }()
			a.MulVecTo(make([]float64, n), x)
			return false
		}
		const row = 16 + 4 + 3 // it has entries for every stride
		for p := a.Start[row]; p < a.Start[row+1]; p++ {
			for _, j := range []int32{-1, int32(n)} {
				if a.Index[p] = j; !panics() {
					t.Errorf("column %d of %d is taken at place %d", j, n, p)
				}
			}
			a.Index[p] = 0
		}
	}
}

func TestBadMatricesAreRefused(t *testing.T) {
	outside := sparse.NewTriplets(2, 2)
	outside.Add(2, 0, 1)
	if _, err := outside.ToCSC(); err == nil {
		t.Error("an entry outside the matrix was taken")
	}
	for _, a := range []sparse.CSR{
		{Rows: 1, Cols: 2},
		{Rows: 1, Cols: 2, Start: []int32{0, 2}, Index: []int32{1, 0}, Value: []float64{1, 1}},
		{Rows: 1, Cols: 2, Start: []int32{0, 1}, Index: []int32{2}, Value: []float64{1}},
	} {
		if a.Validate() == nil {
			t.Errorf("%v is taken as valid", a)
		}
	}
}

func TestMatrixMarketKinds(t *testing.T) {
	for text, want := range map[string][]float64{
		"coordinate pattern symmetric\r\n% note\r\n2 2 2\r\n1 1\r\n2 1\r\n": {1, 1, 1, 0},
		"coordinate integer skew-symmetric\n2 2 1\n2 1 3":                   {0, -3, 3, 0},
		"coordinate real symmetric\n2 2 3\n2 1 3\n1 1 1\n1 2 3\n":           {1, 3, 3, 0},
		"coordinate real hermitian\n2 2 2\n1 2 3\n1 2 4\n":                  {0, 7, 7, 0},
		"coordinate real skew-symmetric\n2 2 3\n1 2 3\n2 1 -3\n2 2 0\n":     {0, 3, -3, 0},
		"coordinate pattern symmetric\n2 2 3\n1 2\n2 1\n2 1\n":              {0, 1, 1, 0},
		"array real general\n2 2\n1.0D+00\n-.2d1\n1.5-100\n4Q0\n":           {1, 1.5e-100, -2, 4},
		"array real general\n2 2\n1\n2\n0\n4\n":                             {1, 0, 2, 4},
		"Array Real Symmetric\n2 2\n1\n2\n4\n":                              {1, 2, 2, 4},
	} {
		if a, err := sparse.ReadMatrixMarket(strings.NewReader("%%MatrixMarket matrix " + text)); err != nil || !mat.Equal(a, mat.NewDense(2, 2, want)) {
			t.Errorf("%q gives %v, %v", text, a, err)
		}
	}
	for text, want := range map[string]string{
		"coordinate real symmetric\n2 2 3\n2 1 3\n1 2 4\n1 1 1\n": "line 4: entries (2, 1) and (1, 2) disagree, here and on line 3",
		"coordinate real skew-symmetric\n2 2 1\n1 1 3\n":          "line 3: entry (1, 1) of a skew",
		"coordinate real general\n1 1 2\n1 1 1e308\n1 1 1e308\n":  "line 4: the entries at (1, 1) add up",
		"coordinate real general\n1 1 1\n1 1 1D999\n":             "line 3: \"1D999\" is not a finite",
		"coordinate complex general\n":                            "line 1: \"coordinate complex general\" matrices are not",
		"coordinate real general\n2 2 2\n1 1 1\n":                 "line 3: the file ends early",
		"coordinate real general\n2 2 1\n3 1 1\n":                 "line 3: entry (3, 1) is outside",
		"coordinate real general\n2 2 1\n1 1 NaN\n":               "line 3: \"NaN\" is not a finite",
		"coordinate real general\n2000000000 2 1\n1 1":            "line 2: the size",
	} {
		if _, err := sparse.ReadMatrixMarket(strings.NewReader("%%MatrixMarket matrix " + text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}

func FuzzMatrixMarket(f *testing.F) {
	f.Add("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 1.5\n2 1 -2\n")
	f.Add("%%MatrixMarket matrix array real general\n2 1\n1\n2\n")
	f.Fuzz(func(t *testing.T, text string) {
		if a, err := sparse.ReadMatrixMarket(strings.NewReader(text)); err == nil && a.Validate() != nil {
			t.Fatal(a.Validate())
		}
	})
}
