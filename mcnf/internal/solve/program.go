package solve

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/mcnf/internal/whole/presolve"
	"github.com/braid/braid/sparse"
)

// A program is a presolved form, laid out for package ipm.
type program struct {
	*presolve.Reduction
	options   ipm.Options
	tolerance float64      // the gap from which points are put to the test
	network   *ipm.Network // nil if the form has no blocks
	stats     func() ipm.Stats
	problem   ipm.Problem
	point     ipm.Point
}

// uncoupled reports whether the program is flow problems and nothing else.
func (p *program) uncoupled() bool { return p.network != nil && len(p.Form.RHS) == 0 }

// prepare presolves a form and lays it out, on the last program's orderings if
// they still fit.
func (r *run) prepare(f *form.Form, options ipm.Options) (*program, error) {
	done := r.enter("presolve", &r.stats.Steps.Presolve)
	reduction, err := presolve.Reduce(r.ctx, f, r.pool)
	if done(); err != nil {
		return nil, err
	}
	r.logf("presolved: %v", reduction.Form.Structure())

	defer r.enter("order", &r.stats.Steps.Order)()
	options.Runner, options.MaxBytes = r.pool, r.settings.MaxMemory/2
	if err := r.ctx.Err(); err != nil {
		return nil, err
	}
	p := r.last
	if f == r.form && p != nil && p.network != nil && p.options == options && sameMatrix(p.Form, reduction.Form) {
		p = &program{Reduction: reduction, options: options, network: p.network, stats: p.stats, problem: p.problem, point: p.point}
		p.network.Reset()
	} else {
		p = &program{Reduction: reduction, options: options}
		if err := p.analyse(r.ctx); err != nil {
			return nil, err
		}
	}
	if f == r.form {
		r.last = p
	}
	p.tolerance = r.settings.Tolerance
	p.fill(r.pool)
	return p, nil
}

func sameMatrix(f, g *form.Form) bool {
	return slices.Equal(f.Loose.Link, g.Loose.Link) && f.Links.Rows == g.Links.Rows && slices.Equal(f.Links.Start, g.Links.Start) &&
		slices.Equal(f.Links.Index, g.Links.Index) && slices.Equal(f.Links.Value, g.Links.Value) &&
		slices.EqualFunc(f.Blocks, g.Blocks, func(a, b form.Block) bool { return a.Graph().Equal(b.Graph()) })
}

func (p *program) analyse(ctx context.Context) error {
	f := p.Form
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
func (p *program) linking(y []float64) []float64 { return y[len(y)-len(p.Form.RHS):] }
func (p *program) loose(x []float64) []float64   { return x[len(x)-len(p.Form.Loose.Link):] }

// eachBlock runs a task for each block, keeping those of one lane group, which
// share cache lines, on one worker.
func (p *program) eachBlock(runner sparse.Runner, task func(k int, b *form.Block)) {
	if p.network == nil {
		return
	}
	const batch = 8
	blocks := p.Form.Blocks
	runner.Run((len(blocks)+batch-1)/batch, func(_, i int) {
		for k := i * batch; k < min((i+1)*batch, len(blocks)); k++ {
			task(k, &blocks[k])
		}
	})
}

func (p *program) fill(runner sparse.Runner) {
	f, q := p.Form, &p.problem
	q.Offset = f.Offset
	copy(p.linking(q.RHS), f.RHS)
	copy(p.loose(q.Cost), f.Loose.Cost)
	copy(p.loose(q.Upper), f.Loose.Upper)
	p.eachBlock(runner, func(k int, b *form.Block) {
		for v, supply := range b.Supply {
			q.RHS[p.network.Row(k, v)] = supply
		}
		for a, cost := range b.Cost {
			j := p.network.Column(k, a)
			q.Cost[j], q.Upper[j] = cost, b.Upper[a]
		}
	})
}

// values postsolves the present point.
func (p *program) values(runner sparse.Runner) *form.Values {
	v := p.Form.NewValues()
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
	p.eachBlock(runner, func(k int, _ *form.Block) {
		for node := range v.Potential[k] {
			v.Potential[k][node] = p.point.Y[p.network.Row(k, node)]
		}
		for a := range v.Flow[k] {
			v.Flow[k][a] = inside(p.network.Column(k, a))
		}
	})
	return p.Restore(v)
}

// setValues sets x and y from values of the form before presolve.
func (p *program) setValues(v *form.Values, runner sparse.Runner) {
	v = p.Restrict(v)
	clear(p.point.Y)
	copy(p.loose(p.point.X), v.Loose)
	copy(p.linking(p.point.Y), v.Dual)
	p.eachBlock(runner, func(k int, _ *form.Block) {
		for node, y := range v.Potential[k] {
			p.point.Y[p.network.Row(k, node)] = y
		}
		for a, x := range v.Flow[k] {
			p.point.X[p.network.Column(k, a)] = x
		}
	})
}
