package solve

import (
	"context"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/check/explain"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/paths"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/mcnf/internal/progress"
	"github.com/braid/braid/sparse"
)

// A judge has the methods' points checked on the user's problem, and holds the result.
type judge struct {
	problem   *model.Problem
	tolerance float64
	runner    sparse.Runner
	guided    sparse.Runner // the same with a guide for the check, or nil
	log       *progress.Recorder
	result    Result // has the point that was measured last
}

// timed counts the time, until the function that it returns is called, as the check's.
func (j *judge) timed() (leave func()) { return j.log.Enter("check", &j.log.Steps.Check) }

// measure makes a point the result's, and reports whether it is optimal to the tolerance.
func (j *judge) measure(p *model.Point) bool {
	if n := j.problem.Network; n != nil && n.Rewards {
		p.ServeWhatArrives(n)
	}
	j.result.Point = p
	if j.guided == nil || !j.measureGuided(p) {
		j.result.Measures = check.Optimality(j.problem, p, j.runner)
	}
	return j.result.Measures.Within(j.tolerance)
}

// measureGuided measures a point with the guide, and reports whether that settles it. A guided
// gap is a little too wide, so one that narrowly fails is worth the check's own searches.
func (j *judge) measureGuided(p *model.Point) (settled bool) {
	const narrowly = 100 // times the tolerance
	j.result.Measures = check.Optimality(j.problem, p, j.guided)
	m := j.result.Measures
	return m.Gap <= j.tolerance || m.Gap > narrowly*j.tolerance || m.PrimalResidual > j.tolerance
}

// guidedRunner returns the runner with a guide, if the tolerance has room for one and if the solve has
// a hierarchy or is likely to use it again, as a restart is. Otherwise it returns nil.
func (s *Solver) guidedRunner(ctx context.Context, m *model.Problem, settings Settings) sparse.Runner {
	const share = 0.05 // of the tolerance
	n := m.Network
	if n == nil || check.GuideLoss(n) > share*settings.Tolerance || settings.From == nil && !n.NeedsAssignment() {
		return nil
	}
	guided := s.runner
	guided.Guide = &paths.Guide{Kept: &s.roads, Context: ctx, Runner: &s.runner}
	return &guided
}

// refutesByClosure gives the verdict infeasible if the closed arcs cut off a demand.
func (j *judge) refutesByClosure(n *plain.Network) bool {
	return n != nil && n.HasClosedArcs() && j.infeasible(n.Restore(n.NewPoint(), true))
}

// infeasible gives that verdict if a certificate holds.
func (j *judge) infeasible(certificate *model.Point) bool {
	defer j.timed()()
	shortfall, err := check.Infeasibility(j.problem, certificate, j.tolerance, j.runner)
	if err == nil {
		hard := *j.problem
		if hard.Network != nil {
			hard.Network = hard.Network.HardLimits(1)
		}
		message := explain.Infeasible(&hard, certificate, shortfall, j.tolerance, j.runner)
		j.result = Result{Status: Infeasible, Message: message, Measures: NoMeasures, Point: certificate}
	}
	return err == nil
}

// unbounded gives that verdict if the objective improves without end along a ray from a point.
func (j *judge) unbounded(p, ray *model.Point) bool {
	err := check.Unboundedness(j.problem, p, ray, j.tolerance, j.runner)
	if err == nil {
		j.result = Result{Status: Unbounded, Message: explain.Unbounded(j.problem, ray), Measures: NoMeasures, Point: p, Ray: ray}
	}
	return err == nil
}
