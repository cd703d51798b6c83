package mcnf

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/braid/braid/mcnf/internal/check"
	"github.com/braid/braid/mcnf/internal/model"
)

// Verify checks that a solution proves its status for the problem, to a tolerance
// that is 1e-8 if 0. It uses none of the solver's numerics and trusts none of the
// solution's figures. It returns the point's measures where there are any, with an
// error if the proof fails or the status claims nothing.
func Verify(problem *Problem, s *Solution, tolerance float64) (Quality, error) {
	m, err := problem.valid()
	if err != nil {
		return noQuality, err
	}
	if err := s.belongsTo(m); err != nil {
		return noQuality, fmt.Errorf("the solution is for another problem: %w", err)
	}
	tolerance = cmp.Or(tolerance, defaultTolerance)
	switch {
	case s.Status == Infeasible:
		_, err := check.Infeasibility(m, s.point, tolerance)
		return noQuality, err
	case s.Status == Unbounded && s.ray == nil:
		return noQuality, errors.New("the solution has no ray")
	case s.Status == Unbounded:
		return noQuality, check.Unboundedness(m, s.point, s.ray, tolerance)
	}
	measures := check.Optimality(m, s.point)
	q := Quality(measures)
	switch {
	case s.Status != Optimal:
		err = fmt.Errorf("its status is %s, so it does not claim to be an answer", s.Status)
	case !measures.Within(tolerance):
		err = fmt.Errorf("it is not optimal to %g: the gap is %.3g, the primal residual %.3g and the dual residual %.3g", tolerance, q.Gap, q.PrimalResidual, q.DualResidual)
	case !(math.Abs(s.Objective-q.Objective) <= tolerance*max(1, math.Abs(q.Objective))):
		err = fmt.Errorf("it states the objective %.12g, but its values give %.12g", s.Objective, q.Objective)
	}
	return q, err
}

func (s *Solution) canStart(m *model.Problem) error {
	if s.Status == Infeasible || s.Status == Unbounded {
		return fmt.Errorf("it is a proof that its problem was %s, not a point near an optimum", s.Status)
	}
	return s.belongsTo(m)
}

// A roll is one kind of a problem's parts.
type roll struct {
	what     string
	count    int
	describe func(int) string
}

func rolls(m *model.Problem) []roll {
	if lp := m.LP; lp != nil {
		return []roll{{"row", len(lp.RowNames), func(i int) string { return lp.RowNames[i] }}, {"column", len(lp.ColNames), func(j int) string { return lp.ColNames[j] }}}
	}
	n := m.Network
	return []roll{{"node", n.Nodes, n.NodeName}, {"arc", len(n.Arcs), n.DescribeArc}, {"group", len(n.Groups), n.GroupName}, {"commodity", len(n.Commodities), n.CommodityName}}
}

// belongsTo says how the solution's network differs from the problem's, if it does.
func (s *Solution) belongsTo(m *model.Problem) error {
	if s == nil || s.point == nil {
		return errors.New("it is empty")
	} else if (s.shape.LP == nil) != (m.LP == nil) {
		return errors.New("one is a network and the other a linear program")
	}
	own := rolls(&s.shape)
	for i, want := range rolls(m) {
		if own[i].count != want.count {
			return fmt.Errorf("its %s count is %d, and this problem's is %d", want.what, own[i].count, want.count)
		}
		for j := range want.count {
			if a, b := own[i].describe(j), want.describe(j); a != b {
				return fmt.Errorf("its %s number %d is %q, and this problem's is %q", want.what, j+1, a, b)
			}
		}
	}
	if m.LP != nil && s.digest() != patternDigest(m.LP) {
		return errors.New("its columns have their entries in other rows")
	}
	return nil
}

func (s *Solution) digest() string {
	if s.shape.LP.A == nil { // it was read from a file
		return s.pattern
	}
	return patternDigest(s.shape.LP)
}

func patternDigest(lp *model.LP) string {
	data, _ := binary.Append(nil, binary.LittleEndian, lp.A.Start) // it fails only for types of no fixed size
	data, _ = binary.Append(data, binary.LittleEndian, lp.A.Index)
	return fmt.Sprintf("%x", sha256.Sum256(data))
}
