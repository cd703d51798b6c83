package simplex

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/braid/braid/mcnf/internal/simplex/lu"
)

// dualSimplex is the dual simplex method on the partitioned basis. It takes any basis: it shifts
// the costs of the columns that are not dual feasible, and leaves phase 2 to take the shifts back.
//
// A few changed bounds move the duals little, so most columns can never enter. The ratio test
// looks only at a shortlist of cheap ones, which is drawn up anew from time to time and before
// a long step. A column that turns out to have been passed over has its cost shifted too.
type dualSimplex struct {
	*simplex
	violations
	listing
	shortlists
	pivotRow
	breakpoints []breakpoint // scratch for ratioTest
	typicalCost float64
	random      *rand.Rand
}

// dualPhase brings the basic variables within their bounds, or sets the certificate.
func (s *simplex) dualPhase() error {
	d := &dualSimplex{simplex: s, typicalCost: s.typicalCost(), random: rand.New(rand.NewPCG(3, 4))}
	d.coverVariables()
	for j := range s.vars {
		d.watch(int32(j))
	}
	if len(d.violated) == 0 {
		return nil
	}
	err := d.run()
	s.dualPivots = s.pivots
	if err != nil || s.certificate != nil {
		return err
	}
	for j := range s.vars {
		if v := &s.vars[j]; v.column >= 0 {
			v.cost = s.form.ColumnsOf(int(v.block)).Cost[v.column]
		}
	}
	s.recompute()
	return s.err()
}

// typicalCost returns a power of two near the geometric mean of the active columns' costs, or 1 if none has any.
func (s *simplex) typicalCost() float64 {
	var powers, count int
	for j := range s.vars {
		if v := &s.vars[j]; v.column >= 0 && v.cost != 0 {
			powers += math.Ilogb(v.cost)
			count++
		}
	}
	return math.Ldexp(1, powers/max(count, 1))
}

func (d *dualSimplex) run() error {
	for d.err() == nil {
		leave := d.chooseRow()
		if leave < 0 {
			return nil
		}
		if d.spent() >= d.relistAt {
			d.relist(-1)
			if d.hopeless() {
				return errEffort
			}
		}
		enter, flips := d.chooseColumn(leave)
		if enter.rate == 0 { // the dual is unbounded along this row
			d.solveDuals(objective{violations: true, only: &d.vars[leave]})
			d.certificate = d.withDuals(slices.Clone(d.duals.node), slices.Clone(d.duals.row))
			return nil
		}
		if d.pivot(leave, enter, flips) {
			continue
		}
		if d.factors.Fresh() {
			return errUnstable
		}
		d.factor(d.basic)
		d.coverVariables()
	}
	return d.err()
}

// hopeless reports whether the effort that is left is too little for the violations.
func (d *dualSimplex) hopeless() bool {
	rowWork := 0
	for k := range d.lists {
		rowWork += len(d.lists[k].moves) + len(d.lists[k].branches)
	}
	return pivotsPerViolation*len(d.violated)*rowWork > d.limit-d.spent()
}

// chooseColumn is the ratio test. If the step would change a reduced cost by more than the
// shortlists' margin, a move that is not listed may come first, and all columns are looked at.
func (d *dualSimplex) chooseColumn(leave int32) (enter breakpoint, flips []breakpoint) {
	d.computeRow(leave)
	enter, flips = d.ratioTest(d.vars[leave].violation())
	if math.IsInf(d.margin, 1) || enter.rate > 0 && enter.ratio*d.largest <= d.margin {
		return enter, flips
	}
	d.relist(leave)
	d.computeRow(leave)
	return d.ratioTest(d.vars[leave].violation())
}

// pivot takes the dual step, flips some variables, and exchanges two. It changes nothing, and
// reports false, if the row and the column disagree on the pivot.
func (d *dualSimplex) pivot(leave int32, enter breakpoint, flips []breakpoint) bool {
	j, side := enter.way.variable(), violationCost(&d.vars[leave])
	along := d.directionOf(j)
	at := slices.IndexFunc(along.changes, func(e lu.Entry) bool { return e.Index == leave })
	if at < 0 || !(math.Abs(side*enter.way.sign()*along.changes[at].Value+enter.rate) <= pivotMismatch*enter.rate) {
		return false
	}
	change := along.changes[at].Value
	d.coverVariables()
	d.updateWeights(along, leave, change, side)
	for _, e := range d.entries {
		d.moveOf(e).reduced -= enter.ratio * e.rate
	}
	d.work += len(d.entries)
	for _, b := range flips {
		d.flip(b.way, (enter.ratio-b.ratio)*b.rate)
	}
	if len(flips) > 0 {
		along = d.directionOf(j)
	}
	d.shiftTo(leave, d.vars[leave].bound(side), along, change)

	out, top := d.vars[leave], int32(0)
	if out.place == inForest {
		top = d.placeOf[d.lowerEnd(leave)]
	}
	d.unlist(j)
	d.exchange(along, leave, change)
	d.coverVariables()
	if top > 0 {
		d.rehang(&d.lists[out.block], top)
	}
	if out.lower < out.upper {
		d.list(wayOf(leave, -side), enter.ratio)
	}
	return true
}

// flip makes a whole move, and lists the move back at a reduced cost.
func (d *dualSimplex) flip(way crossing, reduced float64) {
	j := way.variable()
	along := d.directionOf(j)
	d.coverVariables()
	d.shiftTo(j, d.vars[j].bound(way.sign()), along, 1)
	d.unlist(j)
	d.list(wayOf(j, -way.sign()), reduced)
}

// shiftTo steps along a direction until a variable, which has the given change in it, reaches a
// target. Unlike a primal step, it lets the others leave their bounds.
func (d *dualSimplex) shiftTo(j int32, target float64, along *direction, change float64) {
	length := (target - d.vars[j].x) / change
	noise := d.rounding * math.Abs(length) * along.largest
	for _, e := range along.changes {
		v := &d.vars[e.Index]
		v.x, v.noise = v.x+length*e.Value, v.noise+noise
		d.watch(e.Index)
	}
	d.vars[j].x = target
	d.steps++
}
