package sparse

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/internal/order"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/sparse/internal/supernodal"
)

// ErrTriangle reports a matrix that is neither symmetric nor a lower triangle. For
// an upper triangle a, pass a.ToCSR().Transpose().
var ErrTriangle = errors.New("sparse: the matrix is neither symmetric nor a lower triangle")

// Symbolic is the ordering and factor pattern of a symmetric matrix.
type Symbolic struct {
	layout       *supernodal.Layout
	start, index []int32 // the pattern that was analysed
	noDiagonal   int     // a row with entries but none on the diagonal, or -1
}

// Analyze orders a symmetric matrix and finds the pattern of its factor. It uses
// minimum degree, or nested dissection where the fill is heavy and that does better.
//
// The lower triangle says what the matrix is, and the upper may be absent. An entry
// above the diagonal with none opposite it is refused with ErrTriangle.
func Analyze(a *CSC) (*Symbolic, error) { return AnalyzeContext(context.Background(), a) }

// AnalyzeContext is Analyze, but stops with the context's error once that ends.
func AnalyzeContext(ctx context.Context, a *CSC) (*Symbolic, error) {
	return AnalyzeOrdered(ctx, a, nil)
}

// AnalyzeOrdered is AnalyzeContext with the caller's own ordering: rank has each
// row's place in it. Two rows change places only if neither one's pivot depends on
// the other. A nil rank leaves the ordering to the analysis.
func AnalyzeOrdered(ctx context.Context, a *CSC, rank []int32) (*Symbolic, error) {
	if err := a.Validate(); err != nil {
		return nil, err
	} else if a.Rows != a.Cols {
		return nil, mat.ErrSquare
	} else if len(a.Index) > math.MaxInt32/2 {
		return nil, ErrTooLarge
	}
	s := scratch.Open()
	defer s.Close()
	if err := a.checkSymmetry(scratch.Take[int32](s, a.Cols), false); err != nil {
		return nil, err
	}
	sequence, err := sequenceOf(rank, a.Rows)
	if err != nil {
		return nil, err
	}
	g, ordering := order.LowerGraph(s, a.Start, a.Index), order.Ordering{Nodes: sequence}
	if rank == nil {
		ordering = g.Order(ctx, s, order.ForSupernodal, math.Inf(1))
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	tree, count := ordering.Tree(s, g)
	layout := supernodal.NewLayout(s, a.Start, a.Index, g, tree, count, rank == nil)
	if layout == nil {
		return nil, ErrTooLarge
	}
	return &Symbolic{layout, slices.Clone(a.Start), slices.Clone(a.Index), a.rowWithoutDiagonal(g)}, nil
}

// sequenceOf inverts the permutation rank. It returns nil for a nil rank.
func sequenceOf(rank []int32, n int) ([]int32, error) {
	if rank == nil {
		return nil, nil
	} else if len(rank) != n {
		return nil, fmt.Errorf("sparse: the ordering has %d places for %d rows", len(rank), n)
	}
	sequence := slices.Repeat([]int32{-1}, n)
	for i, place := range rank {
		if place < 0 || int(place) >= n || sequence[place] >= 0 {
			return nil, fmt.Errorf("sparse: the place %d of row %d is out of range or taken", place, i)
		}
		sequence[place] = int32(i)
	}
	return sequence, nil
}

// checkSymmetry checks that each entry above the diagonal has an opposite, and if values
// is set, that they agree. next is a workspace with an element a column.
func (a *CSC) checkSymmetry(next []int32, values bool) error {
	copy(next, a.Start)
	for j := range int32(a.Cols) {
		for p := a.Start[j]; p < a.Start[j+1] && a.Index[p] < j; p++ {
			i := a.Index[p]
			q, end := next[i], a.Start[i+1]
			for q < end && a.Index[q] < j {
				q++
			}
			next[i] = q
			if q == end || a.Index[q] != j {
				return fmt.Errorf("%w: entry (%d, %d) has none opposite it", ErrTriangle, i, j)
			}
			if values && a.Value[p] != a.Value[q] {
				scale := math.Sqrt(math.Abs(a.At(int(i), int(i)))) * math.Sqrt(math.Abs(a.At(int(j), int(j))))
				if math.Abs(a.Value[p]-a.Value[q]) > asymmetryTolerance*scale {
					return fmt.Errorf("%w: entry (%d, %d) is %g, and its opposite %g", ErrTriangle, i, j, a.Value[p], a.Value[q])
				}
			}
		}
	}
	return nil
}

func (a *CSC) rowWithoutDiagonal(g order.Graph) int {
	for j := range int32(a.Cols) {
		rows := order.Below(j-1, a.Index[a.Start[j]:a.Start[j+1]])
		if (len(rows) == 0 || rows[0] != j) && len(g.Neighbours(j)) > 0 {
			return int(j)
		}
	}
	return -1
}

// Entries returns the number of entries below the factor's diagonal.
func (s *Symbolic) Entries() int { return s.layout.Entries }

// Work returns the number of multiply-adds in one factorisation.
func (s *Symbolic) Work() float64 { return s.layout.Work }

// Bytes returns the memory that the analysis and one factor take together. Each
// worker after the first adds 4 bytes a row and at most 170 KB.
func (s *Symbolic) Bytes() int { return s.layout.Bytes() + 4*(len(s.start)+len(s.index)) }
