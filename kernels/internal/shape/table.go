package shape

// Table lists one variant's kernels. Package kernels documents each.
type Table struct {
	Dot             func(x, y []float64) float64
	MaxAbs          func(x []float64) float64
	Combine         func(dst []float64, a float64, x []float64, b float64, y []float64)
	Mul             func(dst, x, y []float64)
	AddMul          func(dst, x, y []float64)
	Sqrt            func(dst, x []float64)
	Invert          func(dst []float64, shift float64)
	AddWhere        func(dst, x, test []float64, a float64)
	Weigh           func(dst []float64, p Pair) float64
	Aim             func(dst, goal []float64, p Pair, target, second float64)
	Recentre        func(dst, goal []float64, p Pair, primal, dual, low, high float64)
	Complete        func(p Pair) Limits
	Ratios          func(value, from, to []float64, sign, spacing float64) [Blends]float64
	AddBundle       func(dst, entries []float64, ends [Bundle]int32, factors [Bundle]float64)
	DotBundle       func(x, entries []float64, ends [Bundle]int32) [Bundle]float64
	SubstitutePanel func(start, row []int32, entries, pivots, panel []float64, path []int32)
	PanelDrops      func(dst, panel []float64, tail, head []int32, weight []float64)
	UpdateTile      func(tile, left, right []float64)
	SolveColumns    func(strip, diagonal []float64, first int)
	FactorColumns   func(strip, signed []float64, first int, p *Pivots)
	ScaleColumns    func(dst, strip, factors []float64)
	UpdateBlock     func(u *BlockUpdate, from, to int)
	ForwardLanes    func(values, block []float64, rows []int32, columns int)
	BackwardLanes   func(values, block []float64, rows []int32, columns int)
	SubStrip        func(dst, strip, x []float64)
	DotStrip        func(dst, strip, x []float64)
	PullLeast       func(values []float64, start, row []int32, length []float64)
}

// LaneTable lists one variant's kernels over lanes.
type LaneTable struct {
	Drain     func(g Graph, balance, flow, weight, toll []float64)
	Conduct   func(g Graph, flow, sums, weight, toll, potential []float64)
	Reduce    func(g Graph, dst, cost, toll, potential []float64)
	SumLanes  func(sums, values []float64)
	Laplace   func(g Graph, dst, weight, potential []float64)
	Assemble  func(g Graph, entries, degrees []float64, position []int32, weight []float64)
	Eliminate func(e *Elimination, entries, pivots, work []float64, dense Update)
	Forward   func(start, row []int32, entries, values []float64, first, end int32)
	Backward  func(start, row []int32, entries, pivots, values []float64, first, end int32)
}

// An Update adds to work what the columns from first up to end give their last n rows.
type Update func(e *Elimination, entries, pivots, work []float64, first, end, n int32)
