// Package vector moves and sizes the solver's vectors. Their arithmetic is in package kernels.
package vector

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

// Resize gives each vector n elements, in its own storage if that is large enough.
func Resize(n int, vectors ...*[]float64) {
	for _, v := range vectors {
		if cap(*v) < n {
			*v = make([]float64, n)
		}
		*v = (*v)[:n]
	}
}
