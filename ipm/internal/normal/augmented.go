package normal

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/braid/braid/internal/order"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/ipm/internal/vector"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// augmented is a factor of the augmented system
//
//	[−Θ⁻¹ Aᵀ] [Δx]   [g]
//	[ A   Δ ] [Δy] = [r],   g = −Θ⁻¹d,
//
// where d is the Δx that Δy = 0 would give.
//
// With all the columns first in its order, it would be the normal equations, and with all
// the rows first those of the dual program. An order of least fill lies between the two:
// a dense column comes last, and so do the few columns of a tall matrix.
//
// Its pivots are numbered with A's columns first, and then A's rows.
type augmented struct {
	a        *sparse.CSC
	lower    *sparse.CSC // the system's lower triangle, scaled
	sequence []int32     // the pivots in their order
	rank     []int32     // each pivot's place there
	symbolic *sparse.Symbolic

	ldl          *sparse.LDL
	byRow        *sparse.CSR
	theta, delta []float64

	scale, rhs, solution, left []float64 // by pivot
}

// analyseAugmented orders the augmented system. It returns nil if a factorisation is sure to
// need more than maxWork multiply-adds.
func analyseAugmented(ctx context.Context, a *sparse.CSC, maxWork float64) (*augmented, error) {
	f := &augmented{a: a, lower: lowerTriangle(a)}
	s := scratch.Open()
	defer s.Close()
	g := order.LowerGraph(s, f.lower.Start, f.lower.Index)
	nodes := g.Order(ctx, s, augmentedEffort, maxWork).Nodes
	if nodes == nil || ctx.Err() != nil {
		return nil, ctx.Err()
	}
	f.sequence, f.rank = postponeRows(g, nodes, int32(a.Cols)), make([]int32, len(nodes))
	for place, v := range f.sequence {
		f.rank[v] = int32(place)
	}
	s.Empty()
	var err error
	f.symbolic, err = sparse.AnalyzeOrdered(ctx, f.lower, f.rank)
	return f, err
}

// lowerTriangle returns the pattern of the system's lower triangle.
func lowerTriangle(a *sparse.CSC) *sparse.CSC {
	n := a.Cols + a.Rows
	k := &sparse.CSC{Rows: n, Cols: n, Start: make([]int32, n+1), Index: make([]int32, 0, n+len(a.Index)), Value: make([]float64, n+len(a.Index))}
	for v := range n {
		k.Index = append(k.Index, int32(v))
		if v < a.Cols {
			rows, _ := a.Col(v)
			for _, i := range rows {
				k.Index = append(k.Index, int32(a.Cols)+i)
			}
		}
		k.Start[v+1] = int32(len(k.Index))
	}
	return k
}

// postponeRows returns an order in which each row comes after a column that it has to itself,
// such as its slack. Without one, its pivot would be little but rounding error. Rows
// that never find one come last.
func postponeRows(g order.Graph, nodes []int32, cols int32) []int32 {
	sequence := make([]int32, 0, len(nodes))
	spare, waiting := make([]bool, len(nodes)), make([]bool, len(nodes))
	claim := func(v int32, among []bool) (partner int32) {
		for _, u := range g.Neighbours(v) {
			if among[u] {
				among[u] = false
				return u
			}
		}
		return -1
	}
	for _, v := range nodes {
		if v < cols {
			sequence = append(sequence, v)
			if row := claim(v, waiting); row >= 0 {
				sequence = append(sequence, row)
			} else {
				spare[v] = true
			}
		} else if claim(v, spare) >= 0 {
			sequence = append(sequence, v)
		} else {
			waiting[v] = true
		}
	}
	for _, v := range nodes {
		if waiting[v] {
			sequence = append(sequence, v)
		}
	}
	return sequence
}

func (f *augmented) work() float64 { return factorWork(f.symbolic) }

func (f *augmented) bytes() int { return f.symbolic.Bytes() + entryBytes*len(f.lower.Index) }

// allocate makes room for the factor and its solves.
func (f *augmented) allocate() (err error) {
	signs := slices.Concat(slices.Repeat([]int8{-1}, f.a.Cols), slices.Repeat([]int8{1}, f.a.Rows))
	f.ldl, err = sparse.NewLDL(f.symbolic, signs, sparse.Regularization{Threshold: lostPivot, Pivot: 1})
	f.byRow = f.a.ToCSR()
	vector.ResizeAll(len(signs), &f.scale, &f.rhs, &f.solution, &f.left)
	return err
}

// update scales the system so that each pivot would be ±1 but for cancellation, and factors it.
func (f *augmented) update(ctx context.Context, theta, delta []float64, runner sparse.Runner) error {
	if f.ldl == nil {
		if err := f.allocate(); err != nil {
			return err
		}
	}
	f.theta, f.delta = theta, delta
	cols, k := int32(f.a.Cols), f.lower
	clear(f.scale) // so that the later pivots count for nothing
	for _, v := range f.sequence {
		var own, added float64 // the diagonal entry, and what the earlier pivots add to it
		if v >= cols {
			index, values := f.byRow.Row(int(v - cols))
			added = sumOfSquares(index, values, f.scale[:cols])
			own = delta[v-cols] + regularisation*added
		} else if theta[v] > 0 {
			index, values := f.a.Col(int(v))
			added = sumOfSquares(index, values, f.scale[cols:])
			own = 1/theta[v] + columnRegularisation*added
		}
		k.Value[k.Start[v]] = 1 // a scale of 0 leaves out a fixed column or an empty row
		if own > 0 {
			f.scale[v], k.Value[k.Start[v]] = 1/math.Sqrt(own+added), own/(own+added)
		}
	}
	for j := range f.a.Cols {
		rows, values := f.a.Col(j)
		_, column := k.Col(j)
		column[0] = -column[0]
		for p, i := range rows {
			column[p+1] = values[p] * f.scale[j] * f.scale[cols+i]
		}
	}
	return f.ldl.FactorContext(ctx, k, runner)
}

func sumOfSquares(index []int32, values, scale []float64) (sum float64) {
	for p, i := range index {
		v := values[p] * scale[i]
		sum += v * v
	}
	return sum
}

// solve refines on the residuals of both blocks, and keeps the iterate whose residual is least.
// It solves for all of Δx, not for its difference from d: the factor's error grows with the
// solution, and near the optimum Δx is far smaller than d.
func (f *augmented) solve(dx, dy, r []float64, accuracy newton.Accuracy) (refinements int) {
	cols := f.a.Cols
	clear(f.rhs)
	for j, theta := range f.theta {
		if theta > 0 {
			f.rhs[j] = -dx[j] / theta
		}
	}
	copy(f.rhs[cols:], r)
	clear(f.solution)
	copy(f.left, f.rhs)
	least := math.Inf(1)
	for step, lastGain := 0, 0; step < maxSteps && step-lastGain <= augmentedPatience; step++ {
		refinements = step
		kernels.Mul(f.left, f.scale, f.left)
		f.ldl.SolveTo(f.left, f.left)
		kernels.AddMul(f.solution, f.scale, f.left)
		if miss := f.measure(accuracy); miss < least || step == 0 {
			if miss < least/2 {
				lastGain = step
			}
			least = miss
			copy(dx, f.solution[:cols])
			copy(dy, f.solution[cols:])
		}
		if least <= augmentedMargin*accuracy.Relative {
			break
		}
	}
	return refinements
}

// measure sets left to the solution's residual, with no regularisation. It returns the
// largest share that this has of a row's size, or of the largest term on the columns.
func (f *augmented) measure(accuracy newton.Accuracy) float64 {
	cols := f.a.Cols
	dx, dy, dual, primal := f.solution[:cols], f.solution[cols:], f.left[:cols], f.left[cols:]
	f.a.MulTransVecTo(dual, dy)
	unit := max(kernels.MaxAbs(dual), kernels.MaxAbs(f.rhs[:cols]))
	for j, theta := range f.theta {
		if theta > 0 {
			dual[j] -= dx[j] / theta
		} else {
			dual[j] = 0
		}
	}
	f.byRow.MulVecTo(primal, dx)
	kernels.AddMul(primal, f.delta, dy)
	kernels.Combine(f.left, 1, f.rhs, -1, f.left)
	return max(largestShare(primal, accuracy.Size), dualWeight*kernels.MaxAbs(dual)/cmp.Or(unit, 1))
}
