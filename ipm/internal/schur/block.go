package schur

import (
	"cmp"
	"slices"

	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/sparse"
)

// A Block is one block of a block-angular matrix, or several side by side in lanes.
// Its columns are slots, and those in linking rows come first. With N its own
// rows and G the linking rows, it adds G K Gᵀ to the Schur complement, where
//
//	K = Θ − ΘNᵀ(NΘNᵀ)⁻¹NΘ.
//
// Methods take whole vectors and touch only the block's own elements. Only price,
// which is Gᵀv for some v, and sums are on the linked slots alone.
type Block interface {
	Shape() Shape
	// Residual sets dst = b − Nx, and sums to the lanes' total of x.
	Residual(dst, sums, b, x []float64)
	// ReducedCost sets dst = c − Nᵀy − price.
	ReducedCost(dst, c, y, price []float64)
	// Factor factors NΘNᵀ, and returns Θ on the block's slots.
	Factor(theta []float64) []float64
	// Project adds Θ(price + Nᵀv) to dx and v to dy, for the v that makes
	// N·dx = r, and sets sums to the lanes' total of dx. If first, it sets dy.
	Project(dx, dy, sums, r, price []float64, first bool)
	// Polish is Project with no price: it removes the rounding error that Project left.
	Polish(dx, dy, sums, r []float64)
	// Apply sets sums to the lanes' total of K·price.
	Apply(sums, price []float64)
	// Circulate projects a flow on the slots onto the null space of N, in the metric of Θ⁻¹.
	Circulate(flow []float64)
	// Couple computes a panel of GΘNᵀ(NΘNᵀ)⁻¹NΘGᵀ, with a line for each entry of G and a
	// column for each row, as laplacian.Transfer lays out sums.
	// Several workers may call it at once.
	Couple(dst []float64, p Panel)
}

// Shape describes a Block.
type Shape struct {
	Width int // the number of lanes
	// The linked slots are Linked columns of G, from FirstSlot on. Blocks that have
	// the same ones must be adjacent.
	FirstSlot, Linked    int
	ApplyWork, PanelWork float64 // rough nanoseconds in Apply and in Couple
}

// Entries lists some entries of G, row by row.
type Entries struct {
	Slots  []int32
	Values []float64
	Start  []int32 // where each row's entries start, and then their number
}

// A Panel is laplacian.Panel columns of a matrix on some entries of one lane, from the
// diagonal down.
type Panel struct {
	Entries
	Lane   int
	First  int // the first column's place in Start
	Worker int
	Same   bool // the worker's last panel was of the same matrix
}

// block is a Block with the system's vectors on its slots.
type block struct {
	Block
	shape     Shape
	index     int
	alone     bool      // no other block has its linked slots
	price     []float64 // Gᵀv on the linked slots, shared by a family
	sums      []float64 // a result on the linked slots
	theta     []float64 // Θ on all slots
	stiffness []float64 // the diagonal of K on the linked slots, estimated
	choices   []choice  // one a lane
}

// A choice is the slots of one lane on which the preconditioner holds K exactly.
type choice struct {
	block   *block
	lane    int
	chosen  []int32
	Entries         // those of the slots in tight rows, which ascend
	rows    []int32 // the tight row of each entry
	columns []int32 // the same with no repeats
}

func newBlock(of Block, index int) *block {
	shape := of.Shape()
	b := &block{Block: of, shape: shape, index: index, sums: make([]float64, shape.Linked),
		stiffness: make([]float64, shape.Linked*shape.Width), choices: make([]choice, shape.Width)}
	for lane := range b.choices {
		b.choices[lane] = choice{block: b, lane: lane}
	}
	return b
}

// deal orders the blocks so that the workers' own shares of them are about equal work,
// each with its largest first.
func deal(blocks []*block, workers int) []*block {
	hands, work := make([][]*block, workers), make([]float64, workers)
	for _, b := range slices.SortedStableFunc(slices.Values(blocks), func(a, b *block) int { return cmp.Compare(b.shape.ApplyWork, a.shape.ApplyWork) }) {
		best := -1
		for w, hand := range hands {
			first, end := parallel.Share(len(blocks), workers, w)
			if len(hand) < end-first && (best < 0 || work[w] < work[best]) {
				best = w
			}
		}
		hands[best] = append(hands[best], b)
		work[best] += b.shape.ApplyWork
	}
	return slices.Concat(hands...)
}

// eachBlock returns a function that runs an operation on all blocks in parallel,
// and allocates nothing.
func eachBlock[Arguments any](s *System, operation func(b *block, worker int, with Arguments)) func(Arguments) {
	return inParallel(s.runner, len(s.blocks), func(worker, index int, with Arguments) { operation(s.dealt[index], worker, with) })
}

// inParallel returns a function that hands its arguments to each of n tasks.
func inParallel[Arguments any](runner sparse.Runner, n int, task func(worker, index int, with Arguments)) func(Arguments) {
	var current Arguments
	bound := func(worker, index int) { task(worker, index, current) }
	return func(with Arguments) {
		current = with
		runner.Run(n, bound)
	}
}
