package purify

import "github.com/braid/braid/internal/chunk"

// These numbers decide which flows are taken for traces. A real flow that is taken for
// a trace costs the crossover a pivot in phase 1, and a trace that is kept one in phase 2.
const (
	// A flow counts towards the typical flow with at most ceilingRatio times the geometric
	// mean of its block's supplies. With no ceiling a free circulation, or a huge supply that
	// stands for "unlimited", would make every other flow look like a trace.
	ceilingRatio = 32
	// The typical cost is at least what it would be if leastPaying of the flow paid the
	// lowest cost. Otherwise it would vanish where only traces pay, and with it every real flow.
	leastPaying = 1e-3
)

// roomy is the share of a capacity under which it is left out if the flows must stay there.
// Nearer to it, an interior point's price may be more than a trace.
const roomy = 0.99

// piecesPerTask is enough aggregates to fill the least memory that a task keeps.
const piecesPerTask chunk.Length = 8
