// Package vector moves and sizes the solver's vectors. Their arithmetic is in package kernels.
package vector

import "github.com/braid/braid/internal/buffer"

// Gather sets dst[i] = x[index[i]].
func Gather(dst, x []float64, index []int32) {
	for i, j := range index {
		dst[i] = x[j]
	}
}

// Scatter sets dst[index[i]] = x[i].
func Scatter(dst, x []float64, index []int32) {
	for i, j := range index {
		dst[j] = x[i]
	}
}

// ResizeAll applies buffer.Resized to several vectors of one length.
func ResizeAll(n int, vectors ...*[]float64) {
	for _, v := range vectors {
		*v = buffer.Resized(*v, n)
	}
}
