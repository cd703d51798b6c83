package sparse

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/braid/braid/internal/triangle"
	"github.com/braid/braid/sparse/internal/order"
)

// denseTail is the fewest columns for which dense tiles beat the sparse loop.
const denseTail = 48

// Symbolic is the ordering and factor pattern of a symmetric matrix.
type Symbolic struct {
	factor       pattern
	schedule     triangle.Schedule
	rank         []int32
	split        int32   // the columns from here on are factored as a dense matrix
	start, index []int32 // the pattern that was analysed
	position     []int32 // where each entry below its diagonal goes in L
}

// Analyze orders a symmetric matrix as Order does and finds the pattern of
// its factor. Only the lower triangle is read; the upper may be absent.
func Analyze(a *CSC) (*Symbolic, error) { return AnalyzeContext(context.Background(), a) }

// AnalyzeContext is Analyze, but stops with the context's error once that ends.
func AnalyzeContext(ctx context.Context, a *CSC) (*Symbolic, error) {
	if err := a.Validate(); err != nil {
		return nil, err
	}
	if a.Rows != a.Cols {
		return nil, mat.ErrSquare
	}
	var tail, head []int32
	for j := range a.Cols {
		rows, _ := a.Col(j)
		for _, i := range rows {
			if int(i) > j {
				tail, head = append(tail, i), append(head, int32(j))
			}
		}
	}
	g := order.NewGraph(a.Rows, tail, head)
	s := &Symbolic{rank: g.Order(ctx, math.Inf(1)), start: slices.Clone(a.Start), index: slices.Clone(a.Index)}
	err := ctx.Err()
	if err != nil {
		return nil, err
	}
	if s.factor, err = newPattern(g, s.rank); err != nil {
		return nil, err
	}
	for e := range tail {
		s.position = append(s.position, s.factor.find(s.rank[tail[e]], s.rank[head[e]]))
	}
	// The dense part is the longest tail that is at least half full.
	n := a.Rows
	s.split = int32(n)
	for size := denseTail; size <= n; size++ {
		if 4*int(s.factor.Start[n]-s.factor.Start[n-size]) >= size*size {
			s.split = int32(n - size)
		}
	}
	s.schedule = s.factor.Schedule(s.split, 0)
	return s, nil
}

// Entries returns the number of entries below the factor's diagonal.
func (s *Symbolic) Entries() int { return len(s.factor.Row) }

// Work returns the number of multiply-adds in one factorisation.
func (s *Symbolic) Work() float64 { return s.factor.work() }
