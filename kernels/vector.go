package kernels

import (
	"github.com/braid/braid/internal/kernel"
	"github.com/braid/braid/internal/kernel/portable"
)

// Dot returns Σ x[i]·y[i] over the length of x.
func Dot(x, y []float64) float64 {
	sum := kernel.Active.Dot(x, y)
	if k := whole(len(x)); k < len(x) {
		sum += portable.Dot(x[k:], y[k:])
	}
	return sum
}

// MaxAbs returns the largest |x[i]|, or NaN if an element is not finite.
func MaxAbs(x []float64) float64 {
	return max(kernel.Active.MaxAbs(x), portable.MaxAbs(x[whole(len(x)):]))
}

// Combine sets dst = a·x + b·y. As in all the vector kernels, dst gives the
// length and may be the same slice as an input.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	kernel.Active.Combine(dst, a, x, b, y)
	k := whole(len(dst))
	portable.Combine(dst[k:], a, x[k:], b, y[k:])
}

// Mul sets dst[i] = x[i]·y[i].
func Mul(dst, x, y []float64) {
	kernel.Active.Mul(dst, x, y)
	k := whole(len(dst))
	portable.Mul(dst[k:], x[k:], y[k:])
}

// AddMul adds x[i]·y[i] to dst[i].
func AddMul(dst, x, y []float64) {
	kernel.Active.AddMul(dst, x, y)
	k := whole(len(dst))
	portable.AddMul(dst[k:], x[k:], y[k:])
}

// Sqrt sets dst[i] = √x[i].
func Sqrt(dst, x []float64) {
	kernel.Active.Sqrt(dst, x)
	k := whole(len(dst))
	portable.Sqrt(dst[k:], x[k:])
}

// Invert sets each positive dst[i] to 1/(dst[i] + shift), and the others to 0.
func Invert(dst []float64, shift float64) {
	kernel.Active.Invert(dst, shift)
	portable.Invert(dst[whole(len(dst)):], shift)
}

// AddWhere adds a·x[i] to dst[i] where test[i] is positive, and sets dst[i] to 0
// elsewhere.
func AddWhere(dst, x, test []float64, a float64) {
	kernel.Active.AddWhere(dst, x, test, a)
	k := whole(len(dst))
	portable.AddWhere(dst[k:], x[k:], test[k:], a)
}
