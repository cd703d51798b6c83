package schur

import (
	"context"
	"math"

	"github.com/braid/braid/pcg"
)

// series is Castro's preconditioner. Its D is GΘGᵀ + LΘLᵀ, or, where a column is
// in several linking rows, a diagonal that dominates that.
type series struct {
	*pcg.PowerSeries
	s        *System
	diagonal []float64
	jacobi   pcg.Jacobi
}

func newSeries(s *System, terms int) *series {
	p := &series{s: s, diagonal: make([]float64, len(s.linkRow))}
	p.PowerSeries = pcg.NewPowerSeries(len(s.linkRow), complement{s}, &p.jacobi, terms)
	return p
}

func (p *series) update(context.Context) error {
	s := p.s
	copy(p.diagonal, s.bound)
	for k, theta := range s.looseTheta {
		var norm float64
		rows, values := s.loose.Col(k)
		for _, v := range values {
			norm += math.Abs(v)
		}
		for q, i := range rows {
			p.diagonal[i] += theta * norm * math.Abs(values[q])
		}
	}
	p.jacobi.Update(p.diagonal)
	return nil
}

// Exact arithmetic would need a step a row at most; rounding needs a few times that.
func (p *series) patience() int { return 3*len(p.diagonal) + 50 }

func (p *series) reset() {}

func (p *series) exact() *tightBlock { return nil }

func (p *series) strengthen(context.Context) (bool, error) { return false, nil }
