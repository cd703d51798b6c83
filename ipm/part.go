package ipm

import (
	"math/rand/v2"

	"github.com/braid/braid/sparse"
)

// probes is the number of random vectors that estimate stiffness. Three put an
// estimate within a factor of ten of the truth 96 times in 100.
const probes = 3

// A part is one block of a block-angular matrix, or several side by side in lanes.
// Its columns are slots, and those in linking rows come first. With N its own
// rows and G the linking rows, it adds G K Gᵀ to the Schur complement, where
//
//	K = Θ − ΘNᵀ(NΘNᵀ)⁻¹NΘ.
//
// Methods take whole vectors and touch only the part's own elements.
type part interface {
	link() *partLink
	// residual sets dst = b − Nx, and sums to the lanes' total of x.
	residual(dst, b, x []float64)
	// reducedCost sets dst = c − Nᵀy − toll.
	reducedCost(dst, c, y []float64)
	// factor factors NΘNᵀ and sets theta.
	factor(theta []float64)
	// project adds Θ(toll + Nᵀv) to dx and v to dy, for the v that makes
	// N·dx = r, and sets sums to the lanes' total of dx. If first, it sets dy.
	project(dx, dy, r []float64, first bool)
	// polish is project with no toll: it removes the rounding error that project left.
	polish(dx, dy, r []float64)
	// apply sets sums to the lanes' total of K·toll.
	apply()
	// shake replaces flow with its part that N maps to 0, in the metric of Θ.
	shake(flow []float64)
	// couple computes a panel of ΘNᵀ(NΘNᵀ)⁻¹NΘ on the chosen slots of a lane,
	// laid out as by sparse.Transfer.
	couple(dst []float64, c *choice, first int, w *scratch)
}

// partLink is what the Schur system and a part both see.
type partLink struct {
	width     int
	firstSlot int       // of the part's linked slots, among those of all families
	toll      []float64 // Gᵀv on the linked slots, shared by a family
	sums      []float64 // a result on the linked slots
	theta     []float64 // Θ on all slots
	stiffness []float64 // the diagonal of K on the linked slots, estimated
	choices   []choice  // one a lane

	applyWork, panelWork float64 // rough nanoseconds in apply and in couple
}

func (l *partLink) link() *partLink { return l }

func newPartLink(width, firstSlot, linked int) partLink {
	return partLink{width: width, firstSlot: firstSlot, sums: make([]float64, linked),
		stiffness: make([]float64, linked*width), choices: make([]choice, width)}
}

// A choice is the slots of one lane on which the preconditioner holds K exactly.
type choice struct {
	part, lane int
	slots      []int32
}

// scratch is one worker's own memory.
type scratch struct {
	flow, root []float64
	transfer   sparse.Transfer
	loaded     *choice // what transfer holds
	tail, head []int32
	weight     []float64
	ends       ends
}

// noiseShifts is the number of different probes that a noise vector holds.
const noiseShifts = 509

// newNoise returns random signs for probes of up to n elements, the same on every run.
func newNoise(n int, amplitude float64) []float64 {
	noise, source := make([]float64, n+8*noiseShifts), rand.NewPCG(1, 2)
	for i := range noise {
		noise[i] = amplitude * (float64(source.Uint64()&2) - 1)
	}
	return noise
}
