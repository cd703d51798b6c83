package solve

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/colgen"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/mcnf/internal/progress"
	"github.com/braid/braid/mcnf/internal/whole"
	"github.com/braid/braid/mcnf/internal/whole/form"
)

// Bytes on the whole problem: for the solver's vectors, the copies that presolve makes,
// the answer, typical fill, and the garbage between collections. A linear program's
// text and names are counted too.
const (
	baseBytes, arcBytes, nodeBytes    = 16 << 20, 330, 400
	columnBytes, rowBytes, entryBytes = 900, 450, 90
)

// leastShare is the part of that estimate, beyond baseBytes, that a solve needs at least. On the
// public instances, with next to no garbage, they take from 0.37 to 0.9 of it.
const leastShare = 0.3

// factorCopies allows for the workspace of a general factor's ordering, and for the garbage
// that the collector lets grow beside it.
const factorCopies = 4

// Bytes for the parts of a network itself, and what each thread keeps by arc or node in column generation.
const ownArcBytes, ownNodeBytes, commodityBytes, termBytes, threadBytes = 240, 100, 300, 100, 50

// bushBytes is for an arc of a bush, with its shares of the cycles, the answer and the garbage.
const bushBytes = 60

// Column generation's variables are seldom over openShare of the pairs in use, or openPerArc for each arc.
const openShare, openPerArc = 0.25, 40

func programBytes(lp *model.LP) int64 {
	return baseBytes + columnBytes*int64(lp.A.Cols) + rowBytes*int64(lp.A.Rows) + entryBytes*int64(len(lp.A.Index))
}

// FactorBytes returns what the factor of a general program adds to its plan's LeastBytes and
// Bytes. Its fill cannot be guessed, so this presolves and orders the form. A factor that is too
// large even to order counts as the whole limit. It changes the pprof labels of its goroutine.
func FactorBytes(ctx context.Context, f *form.Form, limit int64, pool *parallel.Pool) (least, most int64) {
	if len(f.Blocks) > 0 {
		return 0, 0
	}
	p, err := whole.NewProgram(ctx, f, ipm.Options{Runner: pool, MaxBytes: limit}, progress.NewRecorder(ctx, pool, nil), nil)
	if err != nil {
		return limit, limit
	}
	return p.FactorBytes(), factorCopies * p.FactorBytes()
}

// networkBytes returns what the whole problem needs, and what column generation does besides its subgraphs.
func networkBytes(n *plain.Network, c pairs, threads int) (all, fixed int64) {
	arcs, nodes := float64(n.Arcs()), float64(n.Nodes)
	threads = min(cmp.Or(threads, math.MaxInt), runtime.GOMAXPROCS(0))
	commodities := float64(len(n.Commodities))
	if n.CountsLoads() {
		commodities *= 2
	}
	own := baseBytes + ownArcBytes*arcs + ownNodeBytes*nodes + commodityBytes*commodities + termBytes*c.terms
	return toBytes(own + arcBytes*c.whole + nodeBytes*nodes*float64(len(n.Aggregates))), toBytes(own + threadBytes*float64(threads)*(arcs+nodes))
}

func subgraphBytes(n *plain.Network, c pairs) int64 {
	return baseBytes + toBytes(colgen.Memory(min(c.trees*openShare, openPerArc*float64(n.Arcs())), c.trees))
}

func toBytes(bytes float64) int64 { return int64(min(bytes, 1<<60)) }

// LeastBytes estimates the memory from below. Column generation may need few routes, and
// presolve may leave little of the whole problem.
func (p Plan) LeastBytes() int64 {
	if p.Generates {
		return p.fixedBytes
	}
	return baseBytes + toBytes(leastShare*float64(p.Bytes-baseBytes))
}

// Fits returns an error if the plan may need more memory than the limit. How many routes
// column generation needs is only a guess, so it counts them itself as they come.
func (p Plan) Fits(limit int64) error {
	switch {
	case p.Generates && p.fixedBytes > limit:
		return fmt.Errorf("even before it has routes, the problem needs %s that the limit allows", machine.Shortage(p.fixedBytes, limit))
	case p.Generates || p.Bytes <= limit:
		return nil
	case machine.Size(p.LeastBytes()) == machine.Size(limit) || p.LeastBytes() < limit:
		return fmt.Errorf("the problem may need %s that the limit allows", machine.Shortage(p.Bytes, limit))
	}
	return fmt.Errorf("the problem needs %s of memory, and the limit is %s", machine.Range(p.LeastBytes(), p.Bytes), machine.Size(limit))
}
