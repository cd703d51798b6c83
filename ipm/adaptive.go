package ipm

import (
	"context"
	"math"

	"github.com/braid/braid/kernels"
	"github.com/braid/braid/pcg"
)

// The level says how much of S the preconditioner holds exactly. Level 0 is the
// diagonal alone and topLevel is everything.
const (
	topLevel = 8
	// At level 2 a row is tight when its stiffness is over tightShare of what its
	// slack gives the diagonal, and a slot is chosen when it has slotShare of the
	// row's diagonal. Each level multiplies them by tightStep and slotStep.
	tightShare, tightStep = 0.5, 0.3
	slotShare, slotStep   = 1e-4, 0.03
	// From wholeRowLevel on, all the slots of a tight row are chosen.
	wholeRowLevel = 4
	// retreat is how much dearer than the level below a level must have been before
	// the next iteration goes back down. The margin keeps levels from alternating.
	retreat = 1.5
	// maxDenseRows bounds the dense factor to 1.6 GB.
	maxDenseRows = 20000
)

// adaptive preconditions S with its diagonal, plus the exact K on chosen slots. It
// moves between levels so that building it and iterating with it cost about the
// same, by a count of work rather than the clock, so that runs repeat.
type adaptive struct {
	s       *schur
	level   int
	noise   []float64
	maxRows int

	stiffness []float64 // the diagonal of Σ G K Gᵀ, estimated
	diagonal  []float64
	jacobi    pcg.Jacobi
	rowCut    []float64 // the stiffness that a slot needs in each row; +Inf unless it is tight
	cut       []float64 // a slot is chosen in the lanes where it is stiffer than this
	tight     tightBlock

	cost                [topLevel + 1]float64 // of the last iteration at each level
	stepWork, buildWork float64
	stepsBefore         int
}

func newAdaptive(s *schur) *adaptive {
	a := &adaptive{s: s, cut: make([]float64, s.links.bySlot.Cols)}
	resize(len(s.linkRow), &a.stiffness, &a.diagonal, &a.rowCut)
	if a.maxRows = maxDenseRows; s.options.MaxBytes > 0 { // a triangle of n rows takes 4n² bytes
		a.maxRows = min(maxDenseRows, int(math.Sqrt(float64(s.options.MaxBytes)/4)))
	}
	a.tight.init(s)
	a.stepWork = float64(4 * len(s.links.bySlot.Index))
	for i, p := range s.parts {
		l := p.link()
		a.stepWork += l.applyWork
		for lane := range l.choices {
			l.choices[lane].part, l.choices[lane].lane = i, lane
		}
	}
	return a
}

func (a *adaptive) reset() { a.level, a.buildWork, a.stepsBefore = 0, 0, 0 }

func (a *adaptive) update(ctx context.Context) error {
	s := a.s
	if len(s.linkRow) == 0 {
		return nil
	}
	spent := float64(s.stats.PCGSteps-a.stepsBefore) * (a.stepWork + substitutionWork*float64(len(a.tight.rows)*len(a.tight.rows)))
	a.stepsBefore = s.stats.PCGSteps
	a.cost[a.level] = spent + a.buildWork
	a.estimate()
	switch {
	case s.options.Preconditioner == Complete:
		a.level = topLevel
	case a.level > 0 && retreat*a.cost[a.level-1] < spent+a.buildWork:
		a.level--
	case a.level < topLevel && spent > a.buildWork && spent > 6*a.stepWork: // a step or two a solve cannot be bettered
		a.level++
		if a.choose(); a.buildWork < spent {
			return a.build(ctx)
		}
		a.level--
	}
	a.choose()
	return a.build(ctx)
}

// estimate finds each slot's stiffness as its mean square flow when random flows
// are projected onto the circulations.
func (a *adaptive) estimate() {
	s := a.s
	if a.noise == nil {
		longest := 0
		for _, p := range s.parts {
			longest = max(longest, len(p.link().theta))
		}
		a.noise = newNoise(longest, 1/math.Sqrt(probes))
	}
	s.a = a.noise
	s.each(func(s *schur, p part, worker int) {
		l, w := p.link(), &s.scratch[worker]
		resize(len(l.theta), &w.flow, &w.root)
		kernels.Sqrt(w.root, l.theta)
		clear(l.stiffness)
		for k := range probes {
			kernels.Mul(w.flow, w.root, s.a[(l.choices[0].part*probes+k)*37%noiseShifts*8:])
			p.shake(w.flow)
			kernels.AddMul(l.stiffness, w.flow, w.flow)
		}
		kernels.SumLanes(l.sums, l.stiffness, l.width)
	})
	s.links.collect(a.stiffness, s.links.squares)
	s.addSharedLoose(a.stiffness)
}

// addSharedLoose adds the diagonal that loose columns in several rows give S.
func (s *schur) addSharedLoose(diagonal []float64) {
	for k, theta := range s.looseTheta {
		if rows, values := s.loose.Col(k); len(rows) > 1 {
			for q, i := range rows {
				diagonal[i] += theta * values[q] * values[q]
			}
		}
	}
}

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
		if a.rowCut[i] = math.Inf(1); a.level > 0 && k > ofRow*s.base[i] && count < a.maxRows {
			a.rowCut[i] = ofSlot * (k + s.base[i])
			count++
		}
	}
	a.buildWork = 0
	if a.tight.clear(); count == 0 {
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
	s.a = a.cut
	s.each(func(s *schur, p part, _ int) { p.link().choose(s.a) })
	a.buildWork = a.tight.plan(a.rowCut)
}

// choose lists the slots that are stiffer than their cut, and sets sums to the
// stiffness of the others.
func (l *partLink) choose(cuts []float64) {
	for lane := range l.choices {
		l.choices[lane].slots = l.choices[lane].slots[:0]
	}
	for slot, cut := range cuts[l.firstSlot:][:len(l.sums)] {
		if cut > math.MaxFloat64 {
			continue
		}
		var rest float64
		for lane, k := range l.stiffness[slot*l.width:][:l.width] {
			if k > cut {
				l.choices[lane].slots = append(l.choices[lane].slots, int32(slot))
			} else {
				rest += k
			}
		}
		l.sums[slot] = rest
	}
}

func (a *adaptive) build(ctx context.Context) error {
	s := a.s
	kernels.Combine(a.diagonal, 1, a.stiffness, 1, s.base)
	a.jacobi.Update(a.diagonal)
	if s.stats.SchurRows = len(a.tight.rows); len(a.tight.rows) == 0 {
		return nil
	}
	s.links.collect(a.diagonal, s.links.squares)
	kernels.Combine(a.diagonal, 1, a.diagonal, 1, s.base)
	return a.tight.factor(ctx, a.diagonal)
}

func (a *adaptive) SolveTo(dst, r []float64) {
	a.jacobi.SolveTo(dst, r)
	a.tight.solveRows(dst, r)
}

func (a *adaptive) exact() *tightBlock { return &a.tight }

// A solve that has cost twice the build, and then some, would gain from a better one.
func (a *adaptive) patience() int {
	return 40 + int(min(500, 2*a.buildWork/a.stepWork))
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
