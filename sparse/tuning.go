package sparse

import "github.com/klauspost/cpuid/v2"

// The ordering and the supernodal factor have their tuning in their own packages.

// Tolerances.
const (
	// pivotTolerance is the share of its diagonal entry below which a pivot is no
	// more than the rounding error of the subtractions that made it.
	pivotTolerance = 1e-14
	// singularTolerance is the share of its terms below which vᵀAv is no more than their rounding error.
	singularTolerance = 1e-15
	// inverseIterations find v. Each shrinks the rest of it by the ratio of the least two eigenvalues.
	inverseIterations = 2
	// defaultThreshold is a few hundred rounding errors in a matrix with entries near 1.
	defaultThreshold = 1e-13
	// defaultPivot is near the square root of that, which balances the change to the matrix
	// against the growth of the factor.
	defaultPivot = 2e-7
	// asymmetryTolerance is how far the two triangles may differ, as a share of the
	// largest entry that their diagonal allows. It is far above the rounding of AΘAᵀ.
	asymmetryTolerance = 1e-10
)

// The dense factor. The first two numbers decide the rounding, so they are the same on
// every machine. The others affect only the speed.
const (
	// panelTiles is the width of a panel of the factorisation. Two of its strips fit a
	// 32 KB first-level cache.
	panelTiles = 8
	// sweepTiles is the width of a panel of a solve. With the task on the diagonal, its
	// strips make eight tasks, which divide evenly among workers.
	sweepTiles = 7
	// tasksPerWorker gives an update enough tasks for the workers to end together.
	tasksPerWorker = 16
	// sharedTiles is the size from which a step of a solve runs in parallel. So many tiles
	// take some 3 µs to read, which repays waking the workers.
	sharedTiles = 128
	// leastGroup is the fewest tiles of a strip that repay a call of a kernel.
	leastGroup = 2
	// erasedFloats is the number of floats that one task clears.
	erasedFloats = 1 << 14
	// A matrix that grows gets room to double, up to spareFloats. Room costs no memory until it
	// is used, while every new allocation costs page faults.
	spareFloats = 1 << 22
)

// stripsPerTask is the most strips that one task updates with each strip that it fetches:
// as many as leave most of the second-level cache free.
var stripsPerTask = min(max(cpuid.CPU.Cache.L2/(8*panelTiles*tile*tile*8), 2), 8)
