package whole

import (
	"context"
	"math"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/mcnf/internal/whole/presolve"
)

// A Program is a presolved form, laid out for package ipm, with a point.
type Program struct {
	reduction *presolve.Reduction
	form      *form.Form // the presolved one
	options   ipm.Options
	network   *ipm.Network // nil if the form has no blocks
	stats     func() ipm.Stats
	problem   ipm.Problem
	point     ipm.Point
}

// HasBlocks reports whether presolve has left any.
func (p *Program) HasBlocks() bool { return p.network != nil }

// Uncoupled reports whether the program is flow problems and nothing else.
func (p *Program) Uncoupled() bool { return p.network != nil && len(p.form.RHS) == 0 }

// FactorBytes returns the memory that the factor of a program with no blocks will take.
func (p *Program) FactorBytes() int64 {
	if general, ok := p.problem.System.(*ipm.Cholesky); ok {
		return int64(general.Bytes())
	}
	return 0
}

// ClearInfiniteDuals makes a point fit to show after the iterates have diverged.
func (p *Program) ClearInfiniteDuals() {
	for i, y := range p.point.Y {
		if math.IsNaN(y) || math.IsInf(y, 0) {
			p.point.Y[i] = 0
		}
	}
}

func (p *Program) analyse(ctx context.Context) error {
	f := p.form
	if _, arcs := f.Size(); arcs == 0 {
		system, err := ipm.NewCholeskyContext(ctx, f.Links.Columns(f.Loose.Link), p.options)
		if err != nil {
			return err
		}
		p.problem.System, p.stats = system, system.Stats
	} else {
		graphs := make([]ipm.Block, len(f.Blocks))
		for k := range graphs {
			graphs[k] = f.Blocks[k].Graph()
		}
		var err error
		if p.network, err = ipm.NewNetworkContext(ctx, graphs, f.Links, f.Loose.Link, p.options); err != nil {
			return err
		}
		p.problem.System, p.stats = p.network, p.network.Stats
	}
	rows, cols := p.problem.System.Dims()
	p.problem.RHS, p.problem.Cost, p.problem.Upper = make([]float64, rows), make([]float64, cols), make([]float64, cols)
	p.point = ipm.Point{X: make([]float64, cols), Y: make([]float64, rows), Z: make([]float64, cols), W: make([]float64, cols)}
	return nil
}

// linking and loose return the ends of vectors, where those rows and columns are.
func (p *Program) linking(y []float64) []float64 { return y[len(y)-len(p.form.RHS):] }
func (p *Program) loose(x []float64) []float64   { return x[len(x)-len(p.form.Loose.Link):] }

// eachBlock runs a task for each block, keeping those of one lane group, which
// share cache lines, on one worker.
func (p *Program) eachBlock(task func(k int, b *form.Block)) {
	if p.network == nil {
		return
	}
	const batch = 8
	blocks := p.form.Blocks
	p.options.Runner.Run((len(blocks)+batch-1)/batch, func(_, i int) {
		for k := i * batch; k < min((i+1)*batch, len(blocks)); k++ {
			task(k, &blocks[k])
		}
	})
}

func (p *Program) fill() {
	f, q := p.form, &p.problem
	q.Offset = f.Offset
	copy(p.linking(q.RHS), f.RHS)
	copy(p.loose(q.Cost), f.Loose.Cost)
	copy(p.loose(q.Upper), f.Loose.Upper)
	p.eachBlock(func(k int, b *form.Block) {
		for v, supply := range b.Supply {
			q.RHS[p.network.Row(k, v)] = supply
		}
		for a, cost := range b.Cost {
			j := p.network.Column(k, a)
			q.Cost[j], q.Upper[j] = cost, b.Upper[a]
		}
	})
}

// Values postsolves the present point.
func (p *Program) Values() *form.Values {
	v := p.form.NewValues()
	inside := func(j int) float64 {
		if x := p.point.X[j]; x > 0 && x < math.MaxFloat64 {
			return min(x, p.problem.Upper[j])
		}
		return 0
	}
	for k := range v.Loose {
		v.Loose[k] = inside(len(p.point.X) - len(v.Loose) + k)
	}
	copy(v.Dual, p.linking(p.point.Y))
	p.eachBlock(func(k int, _ *form.Block) {
		for node := range v.Potential[k] {
			v.Potential[k][node] = p.point.Y[p.network.Row(k, node)]
		}
		for a := range v.Flow[k] {
			v.Flow[k][a] = inside(p.network.Column(k, a))
		}
	})
	return p.reduction.Restore(v)
}

// setValues sets x and y from values of the form before presolve.
func (p *Program) setValues(v *form.Values) {
	v = p.reduction.Restrict(v)
	clear(p.point.Y)
	copy(p.loose(p.point.X), v.Loose)
	copy(p.linking(p.point.Y), v.Dual)
	p.eachBlock(func(k int, _ *form.Block) {
		for node, y := range v.Potential[k] {
			p.point.Y[p.network.Row(k, node)] = y
		}
		for a, x := range v.Flow[k] {
			p.point.X[p.network.Column(k, a)] = x
		}
	})
}
