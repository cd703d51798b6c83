package pcg

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/kernels"
)

const (
	// drift is the share of the residual's energy, along the remembered directions, that is
	// not worth a pass over them.
	drift = 1e-4
	// chunks sets the elements in a task. Sums go chunk by chunk, so workers cannot change them.
	chunks chunk.Length = 1024
	// sharedFloats is the size of a basis from which the Runner is used. Reading that many
	// takes some 3 µs, which repays the handing out of tasks.
	sharedFloats = 1 << 15
)

// memory holds the search directions that solves with one operator share.
type memory struct {
	kept, images []float64 // the directions, with pᵀAp = 1, and their products with A
	sum          []float64 // of the directions

	// These are the arguments of the present job.
	vector, basis []float64
	sign          float64
	lengths       []float64 // the dot products with each direction, chunk by chunk; measure totals them in the first
	dot, add      func(_, index int)
}

func (m *memory) forget() { m.kept, m.images = m.kept[:0], m.images[:0] }

// remember keeps p and its image, if there is room.
func (m *memory) remember(p, image []float64, curvature float64, most int) bool {
	at, n := len(m.kept), len(p)
	if at >= most*n {
		return false
	}
	m.kept, m.images = slices.Grow(m.kept, most*n-at)[:at+n], slices.Grow(m.images, most*n-at)[:at+n]
	m.lengths = slices.Grow(m.lengths[:0], most*chunks.Count(n))
	kernels.Combine(m.kept[at:], 1/math.Sqrt(curvature), p, 0, p)
	kernels.Combine(m.images[at:], 1/math.Sqrt(curvature), image, 0, image)
	if at == 0 {
		m.sum = append(m.sum[:0], m.kept...)
	} else {
		kernels.Combine(m.sum, 1, m.sum, 1, m.kept[at:])
	}
	if m.dot == nil {
		m.dot, m.add = m.dotChunk, m.addChunk
	}
	return true
}

// drifted reports whether rounding has put back error along the directions, which no
// new direction can take out. Their sum samples them all at once.
func (m *memory) drifted(r []float64, energy float64) bool {
	if len(m.kept) == 0 {
		return false
	}
	length := kernels.Dot(r, m.sum)
	return !(length*length < drift*energy)
}

// deflate moves x, whose residual is r, to the least error along each direction.
func (m *memory) deflate(x, r []float64, runner Runner) {
	m.measure(r, m.kept, runner)
	m.move(x, m.kept, 1, runner)
	m.move(r, m.images, -1, runner)
}

// conjugate makes v conjugate to the directions.
func (m *memory) conjugate(v []float64, runner Runner) {
	if len(m.kept) > 0 {
		m.measure(v, m.images, runner)
		m.move(v, m.kept, -1, runner)
	}
}

// measure sets the lengths to the products of v with the vectors of a basis.
func (m *memory) measure(v, basis []float64, runner Runner) {
	count := len(basis) / len(v)
	m.vector, m.basis, m.lengths = v, basis, m.lengths[:count*chunks.Count(len(v))]
	m.run(m.dot, runner)
	for at := count; at < len(m.lengths); at += count {
		kernels.Combine(m.lengths[:count], 1, m.lengths, 1, m.lengths[at:])
	}
}

// move adds to v each vector of a basis, times its length and the sign.
func (m *memory) move(v, basis []float64, sign float64, runner Runner) {
	m.vector, m.basis, m.sign = v, basis, sign
	m.run(m.add, runner)
}

func (m *memory) run(task func(_, index int), runner Runner) {
	if runner != nil && len(m.basis) >= sharedFloats {
		runner.Run(chunks.Count(len(m.vector)), task)
		return
	}
	for c := range chunks.Count(len(m.vector)) {
		task(0, c)
	}
}

func (m *memory) dotChunk(_, c int) {
	n := len(m.vector)
	from, to := chunks.Bounds(n, c)
	v, count := m.vector[from:to], len(m.basis)/n
	for k := range count {
		m.lengths[c*count+k] = kernels.Dot(v, m.basis[k*n+from:])
	}
}

func (m *memory) addChunk(_, c int) {
	n := len(m.vector)
	from, to := chunks.Bounds(n, c)
	v := m.vector[from:to]
	for k, length := range m.lengths[:len(m.basis)/n] {
		kernels.Combine(v, 1, v, m.sign*length, m.basis[k*n+from:])
	}
}
