package shape

// Table lists one variant's kernels. Package kernels documents those that have no comment.
type Table struct {
	Dot        func(x, y []float64) float64
	MaxAbs     func(x []float64) float64
	Combine    func(dst []float64, a float64, x []float64, b float64, y []float64)
	Mul        func(dst, x, y []float64)
	AddMul     func(dst, x, y []float64)
	Sqrt       func(dst, x []float64)
	Invert     func(dst []float64, shift float64)
	AddWhere   func(dst, x, test []float64, a float64)
	Weigh      func(dst []float64, p Pair) float64
	Aim        func(dst, goal []float64, p Pair, target, second float64)
	Recentre   func(dst, goal []float64, p Pair, primal, dual, low, high float64)
	Complete   func(p Pair) Limits
	Ratios     func(value, from, to []float64, sign, spacing float64) [Blends]float64
	UpdateTile func(tile, left, right []float64)
	SubStrip   func(dst, strip, x []float64)
	DotStrip   func(dst, strip, x []float64)

	// The next kernels compute and use a factor LSLᵀ, where S is a diagonal of signs. A block
	// of L is strips of equally many columns, one after another. Its first rows are those
	// of its own columns, with the inverse of each diagonal entry in its place.

	// FactorColumns factors the columns of strip from first on, at most Tile of them, whose
	// diagonal starts in the strip's top row. The columns before first are finished, and
	// signed holds them times their signs. It gets the new ones likewise, and may be strip
	// itself if there are no signs.
	FactorColumns func(strip, signed []float64, first int, p *Pivots)
	// SolveColumns finishes the same columns in a strip below (TRSM), given the signed
	// strip that FactorColumns left.
	SolveColumns func(strip, signed []float64, first int)
	// ScaleColumns sets each column of the strip dst to that of strip times its factor.
	ScaleColumns func(dst, strip, factors []float64)
	// UpdateBlock subtracts Left·Rightᵀ from the target, for the rows Rows[from:to], where
	// from ≥ First. It may change entries above the target's diagonal too. An entry gets
	// the same bits however the rows are shared among calls, and calls that meet
	// different strips of the target may run at the same time.
	UpdateBlock func(u *BlockUpdate, from, to int)
	// ForwardLanes is a block's step in x = L⁻¹x, and BackwardLanes in x = L⁻ᵀx, for Lanes
	// vectors side by side in values. The block has the given matrix rows, of which the first
	// are its columns, and these are adjacent. A block of one column needs no padding.
	ForwardLanes, BackwardLanes func(values, block []float64, rows []int32, columns int)

	// The next kernels serve the factor of a single Laplacian, stored by columns.

	// AddQuad adds to dst the last len(dst) entries before each of ends, times its factor.
	AddQuad func(dst, entries []float64, ends [Quad]int32, factors [Quad]float64)
	// DotQuad returns the products of x with the last len(x) entries before each of ends.
	DotQuad func(x, entries []float64, ends [Quad]int32) [Quad]float64
	// SolvePanel solves for Panel right-hand sides, stored side by side. path lists,
	// ascending, the nodes with a nonzero balance and their ancestors in the elimination
	// tree; the other rows of panel are taken to be 0. Potentials are computed from node
	// path[0] on.
	SolvePanel func(start, row []int32, entries, pivots, panel []float64, path []int32)
	// PanelDrops sets row a of dst to weight[a] times the difference between rows
	// tail[a] and head[a] of panel. Rows have Panel values.
	PanelDrops func(dst, panel []float64, tail, head []int32, weight []float64)

	// The next kernels serve that factor stored in relaxed supernodes.

	// UpdateSupernode adds to a supernode's weights the updates from earlier ones. It sets
	// Sums, and sets Degrees to what they passed on.
	UpdateSupernode func(f *Relaxed, supernode int)
	// FinishSupernode multiplies the cells below the supernode by Square, and passes Degrees on.
	FinishSupernode func(f *Relaxed, supernode int)
	// ForwardSupernodes sets Held from the balances, and BackwardSupernodes the potentials from that.
	ForwardSupernodes, BackwardSupernodes func(f *Relaxed, values []float64)
	// PullPanel adds to row c of dst the listed rows of panel, each times lane c of its
	// cell. PushPanel is its transpose. Both read the float after the last cell.
	PullPanel func(dst, panel, cells []float64, rows []int32, columns int)
	PushPanel func(panel, src, cells []float64, rows []int32, columns int)
	// ScalePanelRow sets one row of a panel to another times a factor.
	ScalePanelRow func(dst, src []float64, factor float64)
	// ForwardThin and BackwardThin are the thin columns' steps of a panel solve.
	ForwardThin  func(f *Relaxed, panel []float64, loaded []bool)
	BackwardThin func(f *Relaxed, panel []float64, loaded, wanted []bool)

	// PullLeast is the downward sweep of a shortest-path search on a hierarchy. It visits j
	// from len(start)-2 down to 0, and lowers each of the Lanes values of node j to the least
	// of values[row[p]] + length[p] over p in start[j]:start[j+1]. Rows are above j; values
	// may be +Inf, never NaN.
	PullLeast func(values []float64, start, row []int32, length []float64)
	// RelaxArcs takes the arcs in turn, and lowers each of the Lanes values of an arc's head to
	// that of its tail plus its length, if that is less.
	RelaxArcs func(values []float64, tail, head []int32, length []float64)
}

// LaneTable lists one variant's kernels over lanes. The last four are the steps of
// laplacian.Elimination, and package kernels documents the others.
type LaneTable struct {
	Drain     func(g Graph, balance, flow, weight, price []float64)
	Conduct   func(g Graph, flow, sums, weight, price, potential []float64)
	Reduce    func(g Graph, dst, cost, price, potential []float64)
	SumLanes  func(sums, values []float64)
	Laplace   func(g Graph, dst, weight, potential []float64)
	Assemble  func(g Graph, entries, degrees []float64, position []int32, weight []float64)
	Eliminate func(e *Elimination, entries, pivots, work []float64, dense Update)
	Forward   func(start, row []int32, entries, values []float64, first, end int32)
	Backward  func(start, row []int32, entries, pivots, values []float64, first, end int32)
}

// An Update adds to work the update from the columns from first up to end, on their last n rows.
type Update func(e *Elimination, entries, pivots, work []float64, first, end, n int32)
