package schur

import "github.com/braid/braid/kernels"

// passes are the operations that the system runs on all blocks at once.
type passes struct {
	residual, reducedCost func(difference)
	factor                func(theta []float64)
	project               func(projection)
	apply                 func(struct{})
}

// difference asks for dst = from − Ax, or the same with Aᵀ.
type difference struct{ dst, from, x []float64 }

// projection holds the arguments of Block.Project, and whether to polish after it.
type projection struct {
	dx, dy, r     []float64
	first, polish bool
}

func newPasses(s *System) passes {
	return passes{
		residual:    eachBlock(s, func(b *block, _ int, d difference) { b.Residual(d.dst, b.sums, d.from, d.x) }),
		reducedCost: eachBlock(s, func(b *block, _ int, d difference) { b.ReducedCost(d.dst, d.from, d.x, s.links.priceOf(b)) }),
		factor: eachBlock(s, func(b *block, _ int, theta []float64) {
			b.theta = b.Factor(theta)
			kernels.SumLanes(b.sums, b.theta, b.shape.Width)
		}),
		project: eachBlock(s, func(b *block, _ int, p projection) {
			b.Project(p.dx, p.dy, b.sums, p.r, s.links.priceOf(b), p.first)
			if p.polish {
				b.Polish(p.dx, p.dy, b.sums, p.r)
			}
		}),
		apply: eachBlock(s, func(b *block, _ int, _ struct{}) { b.Apply(b.sums, s.links.priceOf(b)) }),
	}
}
