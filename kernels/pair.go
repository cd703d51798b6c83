package kernels

import (
	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/internal/kernel/portable"
	"github.com/braid/braid/internal/kernel/shape"
)

// A Pair is a vector of distances to a bound with its complementary duals, and a
// direction for both. Where Value and Dual are 0 the bound is absent, and the
// kernels pass over it. All four slices must be set, and hold finite numbers.
type Pair struct {
	Value    []float64 // x, the distance to the bound
	Dual     []float64 // z
	Step     []float64 // the variable's direction; x moves by Δx = Sign·Step
	DualStep []float64 // Δz
	Sign     float64   // +1 for a lower bound, −1 for an upper one
}

// Limits says how far a Pair can move, and what its complementarity becomes on the way.
// The longest steps that keep x and z nonnegative are 1/Primal and 1/Dual, and
//
//	Σ (x + αΔx)(z + βΔz) = Σ xz + α·Linear + β·Cross + αβ·Mixed.
type Limits struct {
	Primal, Dual         float64
	Linear, Cross, Mixed float64
}

// Join returns the limits of two pairs taken as one.
func (l Limits) Join(m Limits) Limits {
	return Limits{max(l.Primal, m.Primal), max(l.Dual, m.Dual), l.Linear + m.Linear, l.Cross + m.Cross, l.Mixed + m.Mixed}
}

func (p Pair) from(k int) shape.Pair {
	return shape.Pair{Value: p.Value[k:], Dual: p.Dual[k:], Step: p.Step[k:], DualStep: p.DualStep[k:], Sign: p.Sign}
}

// Weigh adds z/x to dst and returns Σ xz.
func (p Pair) Weigh(dst []float64) float64 {
	k := whole(len(p.Value))
	return kernel.Active.Weigh(dst, shape.Pair(p)) + portable.Weigh(dst[k:], p.from(k))
}

// Aim sets goal = target − xz − second·ΔxΔz, the right-hand side of the
// complementarity equation zΔx + xΔz = goal, and adds Sign·goal/x to dst.
// goal may be DualStep.
func (p Pair) Aim(dst, goal []float64, target, second float64) {
	kernel.Active.Aim(dst, goal, shape.Pair(p), target, second)
	k := whole(len(p.Value))
	portable.Aim(dst[k:], goal[k:], p.from(k), target, second)
}

// Recentre is Aim for a centrality corrector (Gondzio, 1996). It sets goal to
// zΔx + xΔz, plus the amount, at least −high, that would bring the product
// (x + primal·Δx)(z + dual·Δz) into [low, high].
func (p Pair) Recentre(dst, goal []float64, primal, dual, low, high float64) {
	kernel.Active.Recentre(dst, goal, shape.Pair(p), primal, dual, low, high)
	k := whole(len(p.Value))
	portable.Recentre(dst[k:], goal[k:], p.from(k), primal, dual, low, high)
}

// Complete replaces the goal in DualStep with Δz = (goal − zΔx)/x, and makes
// both ratio tests in the same pass.
func (p Pair) Complete() Limits {
	return Limits(kernel.Active.Complete(shape.Pair(p))).Join(Limits(portable.Complete(p.from(whole(len(p.Value))))))
}

// Blends is the number of ratio tests that Ratios makes.
const Blends = shape.Blends

// Ratios makes ratio tests for blends of two directions. For the weight
// ω = (k+1)·spacing and Δ = sign·(from + ω(to − from)), element k is the largest
// −Δ[i]/value[i] where value[i] is positive, or 0 if that is more.
func Ratios(value, from, to []float64, sign, spacing float64) [Blends]float64 {
	ratios, n := kernel.Active.Ratios(value, from, to, sign, spacing), whole(len(value))
	for k, r := range portable.Ratios(value[n:], from[n:], to[n:], sign, spacing) {
		ratios[k] = max(ratios[k], r)
	}
	return ratios
}
