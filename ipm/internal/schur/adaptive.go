package schur

import (
	"context"
	"math"

	"github.com/braid/braid/ipm/internal/vector"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/pcg"
)

// adaptive preconditions S with its diagonal, plus the exact K on chosen slots. It
// moves between levels so that building it and iterating with it cost about the
// same, by a count of work rather than the clock, so that runs repeat.
type adaptive struct {
	s        *System
	level    int
	complete bool // stay at the top level
	prober   *prober
	maxRows  int

	stiffness   []float64 // the diagonal of Σ G K Gᵀ, estimated
	diagonal    []float64
	jacobi      pcg.Jacobi
	rowCut      []float64 // the stiffness that a slot needs in each row; +Inf unless it is tight
	cut         []float64 // a slot is chosen in the lanes where it is stiffer than this
	chooseSlots func(cuts []float64)
	tight       tightBlock

	cost                [topLevel + 1]float64 // of the last iteration at each level
	stepWork, buildWork float64
	stepsBefore         int
}

func newAdaptive(s *System, options Options) *adaptive {
	a := &adaptive{s: s, complete: options.Complete, prober: newProber(s), cut: make([]float64, s.links.bySlot.Cols)}
	vector.ResizeAll(len(s.linkRow), &a.stiffness, &a.diagonal, &a.rowCut)
	a.maxRows = maxDenseRows
	if options.MaxBytes > 0 { // a triangle of n rows takes 4n² bytes
		a.maxRows = min(maxDenseRows, int(math.Sqrt(float64(options.MaxBytes)/4)))
	}
	a.tight.init(s)
	a.stepWork = float64(linkWork * len(s.links.bySlot.Index))
	for _, b := range s.blocks {
		a.stepWork += b.shape.ApplyWork
	}
	a.chooseSlots = eachBlock(s, func(b *block, _ int, cuts []float64) { b.choose(cuts) })
	return a
}

func (a *adaptive) reset() { a.level, a.buildWork, a.stepsBefore = 0, 0, 0 }

// update moves by at most one level, on the cost of the last iteration, and builds that level.
func (a *adaptive) update(ctx context.Context) error {
	s := a.s
	if len(s.linkRow) == 0 {
		return nil
	}
	spent := float64(s.stats.PCGSteps-a.stepsBefore) * (a.stepWork + substitutionWork*float64(len(a.tight.rows)*len(a.tight.rows)))
	a.stepsBefore = s.stats.PCGSteps
	for level := range a.level {
		a.cost[level] *= ageing
	}
	a.cost[a.level] = spent + a.buildWork
	a.prober.estimate(a.stiffness)
	switch {
	case a.complete:
		a.level = topLevel
	case a.level > 0 && retreat*a.cost[a.level-1] < spent+a.buildWork:
		a.level--
	case a.level < topLevel && spent > a.buildWork && spent > fewSteps*a.stepWork:
		a.level++
		a.choose()
		if a.buildWork < spent {
			return a.build(ctx)
		}
		a.level--
	}
	a.choose()
	return a.build(ctx)
}

// thresholds returns the shares that make a row tight and a slot chosen at the present level.
func (a *adaptive) thresholds() (row, slot float64) {
	switch a.level {
	case 0:
		return math.Inf(1), 1
	case topLevel:
		return 0, 0
	}
	l := float64(a.level - 2)
	if a.level >= wholeRowLevel {
		return tightShare * math.Pow(tightStep, l-1), 0
	}
	return tightShare * math.Pow(tightStep, l), slotShare * math.Pow(slotStep, l)
}

// choose picks the tight rows and the slots for the present level.
func (a *adaptive) choose() {
	s := a.s
	ofRow, ofSlot := a.thresholds()
	count := 0
	for i, k := range a.stiffness {
		a.rowCut[i] = math.Inf(1)
		if a.level > 0 && k > ofRow*s.base[i] && count < a.maxRows {
			a.rowCut[i] = ofSlot * (k + s.base[i])
			count++
		}
	}
	a.buildWork = 0
	a.tight.clear()
	if count == 0 {
		return
	}
	for slot := range a.cut {
		cut := math.Inf(1)
		rows, values := s.links.bySlot.Col(slot)
		for q, i := range rows {
			cut = min(cut, a.rowCut[i]/(values[q]*values[q]))
		}
		a.cut[slot] = cut
	}
	a.chooseSlots(a.cut)
	a.buildWork = a.tight.plan(a.rowCut)
}

// choose lists the slots that are stiffer than their cut, and sets sums to the
// stiffness of the others.
func (b *block) choose(cuts []float64) {
	for lane := range b.choices {
		b.choices[lane].chosen = b.choices[lane].chosen[:0]
	}
	for slot, cut := range cuts[b.shape.FirstSlot:][:len(b.sums)] {
		if cut > math.MaxFloat64 {
			continue
		}
		var rest float64
		for lane, k := range b.stiffness[slot*b.shape.Width:][:b.shape.Width] {
			if k > cut {
				b.choices[lane].chosen = append(b.choices[lane].chosen, int32(slot))
			} else {
				rest += k
			}
		}
		b.sums[slot] = rest
	}
}

func (a *adaptive) build(ctx context.Context) error {
	s := a.s
	kernels.Combine(a.diagonal, 1, a.stiffness, 1, s.base)
	a.jacobi.Update(a.diagonal)
	s.stats.SchurRows = len(a.tight.rows)
	if len(a.tight.rows) == 0 {
		return nil
	}
	s.links.collect(a.diagonal, squared)
	kernels.Combine(a.diagonal, 1, a.diagonal, 1, s.base)
	return a.tight.factor(ctx, a.diagonal)
}

func (a *adaptive) SolveTo(dst, r []float64) {
	a.jacobi.SolveTo(dst, r)
	a.tight.solveRows(dst, r)
}

func (a *adaptive) exact() *tightBlock { return &a.tight }

func (a *adaptive) patience() int {
	return leastPatience + int(min(mostExtraPatience, patientBuilds*a.buildWork/a.stepWork))
}

func (a *adaptive) strengthen(ctx context.Context) (bool, error) {
	if a.level == topLevel {
		return false, nil
	}
	a.cost[a.level] = math.Inf(1)
	a.level++
	a.stepsBefore = a.s.stats.PCGSteps
	a.choose()
	return true, a.build(ctx)
}
