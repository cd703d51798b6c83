package newton

import (
	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/kernels"
)

// stiffest bounds how many times the level may outweigh the rest of S along its own column.
// Its Θ grows with the square of the accuracy, and would soon drown the rest in rounding error.
const stiffest = 1e6

// level is the level's part of S: θllᵀ, for its column l. That would fill the preconditioner's
// factor M, and so comes in by the Sherman-Morrison formula.
type level struct {
	column     []float64 // l; empty if there is no level
	response   []float64 // M⁻¹l
	compliance float64   // lᵀM⁻¹l
	// theta is what S has for the level's Θ: that, or less.
	theta, trueTheta float64
}

// update takes up a new factor.
func (l *level) update(column []float64, theta float64, solve func(dst, r []float64)) {
	*l = level{response: l.response[:0]}
	if theta*kernels.MaxAbs(column) == 0 {
		return
	}
	l.column, l.response = column, buffer.Resized(l.response, len(column))
	solve(l.response, column)
	l.compliance = kernels.Dot(column, l.response)
	l.theta, l.trueTheta = min(theta, stiffest/l.compliance), theta
}

// step returns how far some change of the duals moves the level.
func (l *level) step(change []float64) float64 {
	return l.theta * kernels.Dot(l.column, change[:len(l.column)])
}

// addProduct adds θllᵀv to dst.
func (l *level) addProduct(dst, v []float64) {
	dst = dst[:len(l.column)]
	kernels.Combine(dst, 1, dst, l.step(v), l.column)
}

// correct turns M⁻¹r into (M + θllᵀ)⁻¹r.
func (l *level) correct(x []float64) {
	x = x[:len(l.column)]
	kernels.Combine(x, 1, x, -l.step(x)/(1+l.theta*l.compliance), l.response)
}

// share returns theta over the true one.
func (l *level) share() float64 {
	if l.theta == l.trueTheta {
		return 1
	}
	return l.theta / l.trueTheta
}

// stiffen changes the duals by what makes a step of the level right for its true Θ. The rows
// then miss by the share 1/stiffest of that step.
func (l *level) stiffen(change []float64, step float64) {
	if l.theta < l.trueTheta {
		kernels.Combine(change, 1, change, -step*(1/l.theta-1/l.trueTheta)/l.compliance, l.response)
	}
}
