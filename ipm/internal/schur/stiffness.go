package schur

import (
	"math"
	"math/rand/v2"

	"github.com/braid/braid/ipm/internal/vector"
	"github.com/braid/braid/kernels"
)

// A prober finds each slot's stiffness, the diagonal of K, as its mean square flow
// when random flows are projected onto the circulations.
type prober struct {
	s          *System
	noise      []float64
	flow, root [][]float64 // for each worker
	probeAll   func(noise []float64)
}

func newProber(s *System) *prober {
	p := &prober{s: s, flow: make([][]float64, s.runner.Workers()), root: make([][]float64, s.runner.Workers())}
	p.probeAll = eachBlock(s, p.probe)
	return p
}

// estimate sets each block's stiffness, and dst to the diagonal that S has without its slacks.
func (p *prober) estimate(dst []float64) {
	s := p.s
	if p.noise == nil {
		longest := 0
		for _, b := range s.blocks {
			longest = max(longest, len(b.theta))
		}
		p.noise = newNoise(longest, 1/math.Sqrt(probes))
	}
	p.probeAll(p.noise)
	s.links.collect(dst, squared)
	s.addSharedLoose(dst)
}

func (p *prober) probe(b *block, worker int, noise []float64) {
	vector.ResizeAll(len(b.theta), &p.flow[worker], &p.root[worker])
	flow, root := p.flow[worker], p.root[worker]
	kernels.Sqrt(root, b.theta)
	clear(b.stiffness)
	for k := range probes {
		kernels.Mul(flow, root, noise[(b.index*probes+k)*37%noiseShifts*8:])
		b.Circulate(flow)
		kernels.AddMul(b.stiffness, flow, flow)
	}
	kernels.SumLanes(b.sums, b.stiffness, b.shape.Width)
}

// addSharedLoose adds the diagonal that loose columns in several rows give S. A few
// long ones are left out, where the row has something else: each then costs a step or
// two, while its diagonal would swamp all the others.
func (s *System) addSharedLoose(diagonal []float64) {
	long := 0
	for k := range s.looseTheta {
		if rows, _ := s.loose.Col(k); len(rows) >= longColumn {
			long++
		}
	}
	for k, theta := range s.looseTheta {
		rows, values := s.loose.Col(k)
		if len(rows) == 1 {
			continue
		}
		for q, i := range rows {
			if len(rows) < longColumn || long > fewLong || diagonal[i]+s.base[i] == 0 {
				diagonal[i] += theta * values[q] * values[q]
			}
		}
	}
}

// newNoise returns random signs for probes of up to n elements, the same on every run.
func newNoise(n int, amplitude float64) []float64 {
	noise, source := make([]float64, n+8*noiseShifts), rand.NewPCG(1, 2)
	for i := range noise {
		noise[i] = amplitude * (float64(source.Uint64()&2) - 1)
	}
	return noise
}
