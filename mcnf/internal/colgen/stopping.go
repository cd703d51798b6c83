package colgen

import (
	"math"

	"github.com/braid/braid/mcnf/internal/colgen/tuning"
)

// stopping decides when the method has arrived, and when it will not.
type stopping struct {
	tolerance  float64
	next       float64 // the tolerance for the next point to be called converged
	nextPriced float64 // likewise

	ceiling, overload float64 // when the overload last halved, or the prices were last suspect

	merit, bound           float64 // the best so far
	sinceMerit, sinceBound int     // in rounds
}

func newStopping(tolerance float64) stopping {
	return stopping{tolerance: tolerance, next: tolerance, nextPriced: tolerance, merit: infinity, bound: -infinity}
}

// converged reports whether a point is worth a check: it must be better than one that has failed.
func (s *stopping) converged(r Round) bool {
	merit := max(r.Gap, r.Overload)
	if merit > s.next {
		return false
	}
	s.next = max(merit/2, s.next/100)
	return true
}

// priced is converged for a gap that counts overloads only at their prices.
func (s *stopping) priced(gap float64) bool {
	if gap > s.nextPriced {
		return false
	}
	s.nextPriced = gap / 10
	return true
}

// suspect reports whether the highest ceiling has grown much without halving the overload.
// It is patient where a certificate is dear, or where prices rise quickly in any case.
func (s *stopping) suspect(r Round, ceiling float64, patient bool) bool {
	growth := float64(tuning.Suspicion)
	if patient {
		growth *= growth
	}
	if s.ceiling == 0 || r.Overload < s.overload/2 {
		s.ceiling, s.overload = ceiling, r.Overload
	}
	if ceiling <= growth*s.ceiling {
		return false
	}
	s.ceiling, s.overload = ceiling, r.Overload
	return r.Overload > s.tolerance
}

// stalled reports whether the gap and the overload have long not improved. While the bound
// rises, as it does when prices have far to climb, that may take twice as long.
func (s *stopping) stalled(r Round) bool {
	const rise = 1e-3 // the share of the gap that counts as a rise of the bound
	s.sinceMerit++
	s.sinceBound++
	if merit := max(r.Gap, r.Overload); merit < tuning.Progress*s.merit {
		s.merit, s.sinceMerit = merit, 0
	}
	if r.Bound-s.bound > max(s.tolerance, rise*r.Gap)*math.Abs(r.Bound) {
		s.bound, s.sinceBound = r.Bound, 0
	}
	return min(s.sinceMerit, s.sinceBound) >= tuning.Patience || s.sinceMerit >= 2*tuning.Patience || math.IsNaN(r.Gap)
}
