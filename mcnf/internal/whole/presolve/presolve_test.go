package presolve_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/mcnf/internal/whole/presolve"
	"github.com/braid/braid/sparse"
)

var unbounded = math.Inf(1)

// A generator builds a form around a feasible point. Only bounded variables have negative
// costs, so the form has an optimum. Amounts are whole, so the supplies balance exactly.
type generator struct {
	*rand.Rand
	form  form.Form
	links *form.LinkTable
}

// randomForm returns a few sparse blocks, which are full of leaves, chains, loops and parallel
// arcs. Its linking rows have few entries, so that many are empty, redundant or mere bounds.
func randomForm(seed uint64) *form.Form {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1))}
	f, rows := &g.form, 1+g.IntN(12)
	f.RHS, f.Offset = make([]float64, rows), 3
	g.links = form.NewLinkTable(rows)
	f.Links = g.links.Links
	for range 1 + g.IntN(4) {
		f.Blocks = append(f.Blocks, g.block())
	}
	for range g.IntN(4) {
		link, cost, upper, _ := g.variable()
		f.Loose.Add(link, cost, upper)
	}
	for i := range int32(rows) {
		if sign := []float64{1, 1, 1, -1, 0}[g.IntN(5)]; sign != 0 { // ≤, ≥ or =
			f.Loose.Add(g.links.Find([]int32{i}, []float64{sign}), 0, unbounded)
			f.RHS[i] += sign * []float64{1, 2, 100}[g.IntN(3)]
		}
	}
	return f
}

// variable draws a variable and its value x in the feasible point, and adds x to its rows.
func (g *generator) variable() (link int32, cost, upper, x float64) {
	link, cost, upper, x = -1, 1+9*g.Float64(), unbounded, float64(1+g.IntN(5))
	switch kind := g.IntN(20); {
	case kind == 0:
		upper, x = 0, 0
	case kind < 10:
		upper = x + float64(1+g.IntN(6))
		cost -= 4
	}
	if rows := len(g.form.RHS); g.IntN(4) == 0 {
		link = int32(g.IntN(rows))
		if g.IntN(3) == 0 {
			link = g.links.Sum(link, int32(g.IntN(rows)), []float64{2, -3}[g.IntN(2)])
		}
	}
	form.Take(g.form.RHS, g.form.Links, link, -x)
	return link, cost, upper, x
}

func (g *generator) block() (b form.Block) {
	addNode := func() int32 {
		b.Label = append(b.Label, int32(len(b.Label)))
		b.Supply = append(b.Supply, 0)
		return int32(len(b.Label) - 1)
	}
	send := func(tail, head int32, x float64) {
		b.Supply[tail] += x
		b.Supply[head] -= x
	}
	join := func(tail, head int32) {
		link, cost, upper, x := g.variable()
		b.AddArc(tail, head, link, cost, upper)
		send(tail, head, x)
	}
	nodes := 2 + g.Int32N(8)
	for range nodes {
		addNode()
	}
	for range nodes + g.Int32N(2*nodes) {
		join(g.Int32N(nodes), g.Int32N(nodes))
	}
	switch g.IntN(4) {
	case 0: // a node with no supply whose arcs all enter, or all leave, can carry no flow
		dead, enter := addNode(), g.IntN(2) == 0
		for range 1 + g.IntN(3) {
			tail, head := dead, g.Int32N(nodes)
			if enter {
				tail, head = head, tail
			}
			b.AddArc(tail, head, g.Int32N(2)-1, 10*g.Float64(), unbounded)
		}
	case 1: // a line of nodes that each have many arcs in and one out
		hub := addNode()
		for range 3 {
			for range 12 {
				join(g.Int32N(nodes), hub)
			}
			next, through := addNode(), -b.Supply[hub]
			b.AddArc(hub, next, -1, g.Float64(), unbounded)
			send(hub, next, through)
			hub = next
		}
	}
	return b
}

// eachVariable visits the arcs and the loose columns, with their values in v, and their
// entries in the rows. The rows are the linking rows, and then each block's nodes.
func eachVariable(f *form.Form, v *form.Values, visit func(x *float64, cost, upper float64, rows []int32, entries []float64)) {
	first := int32(len(f.RHS))
	for k, b := range f.Blocks {
		for a, link := range b.Link {
			rows, entries := form.LinkEntries(f.Links, link)
			if b.Tail[a] != b.Head[a] {
				rows = slices.Concat(rows, []int32{first + b.Tail[a], first + b.Head[a]})
				entries = slices.Concat(entries, []float64{1, -1})
			}
			visit(&v.Flow[k][a], b.Cost[a], b.Upper[a], rows, entries)
		}
		first += int32(len(b.Supply))
	}
	for j, link := range f.Loose.Link {
		rows, entries := form.LinkEntries(f.Links, link)
		visit(&v.Loose[j], f.Loose.Cost[j], f.Loose.Upper[j], rows, entries)
	}
}

func rightHandSide(f *form.Form) []float64 {
	rhs := slices.Clone(f.RHS)
	for _, b := range f.Blocks {
		rhs = append(rhs, b.Supply...)
	}
	return rhs
}

// optimum solves a form as a general linear program.
func optimum(t *testing.T, f *form.Form) (v *form.Values, objective float64) {
	v = f.NewValues()
	problem := ipm.Problem{RHS: rightHandSide(f), Offset: f.Offset}
	var places []*float64
	eachVariable(f, v, func(x *float64, cost, upper float64, _ []int32, _ []float64) {
		places = append(places, x)
		problem.Cost = append(problem.Cost, cost)
		problem.Upper = append(problem.Upper, upper)
	})
	if len(places) == 0 {
		return v, f.Offset
	}
	triplets, j := sparse.NewTriplets(len(problem.RHS), len(places)), 0
	eachVariable(f, v, func(_ *float64, _, _ float64, rows []int32, entries []float64) {
		for p, i := range rows {
			triplets.Add(int(i), j, entries[p])
		}
		j++
	})
	a, err := triplets.ToCSC()
	if err != nil {
		t.Fatal(err)
	}
	if problem.System, err = ipm.NewCholesky(a, ipm.Options{}); err != nil {
		t.Fatal(err)
	}
	var point ipm.Point
	result, err := new(ipm.Solver).Solve(t.Context(), problem, &point, ipm.Settings{Tolerance: 1e-9})
	if err != nil || result.Status != ipm.Optimal {
		t.Fatalf("the reduced form gives %+v, %v", result, err)
	}
	for j, x := range places {
		*x = point.X[j]
	}
	y := point.Y[copy(v.Dual, point.Y):]
	for _, potentials := range v.Potential {
		y = y[copy(potentials, y):]
	}
	return v, result.Objective
}

// measure returns the primal and dual objectives of v, and its largest violation of a row,
// of a bound, or of the sign of a reduced cost.
func measure(f *form.Form, v *form.Values) (primal, dual, violation float64) {
	unmet, y := rightHandSide(f), slices.Concat(v.Dual, slices.Concat(v.Potential...))
	primal, dual = f.Offset, f.Offset
	for i, b := range unmet {
		dual += b * y[i]
	}
	eachVariable(f, v, func(x *float64, cost, upper float64, rows []int32, entries []float64) {
		reduced := cost
		for p, i := range rows {
			unmet[i] -= entries[p] * *x
			reduced -= entries[p] * y[i]
		}
		primal += cost * *x
		violation = max(violation, -*x, *x-upper)
		if upper == unbounded {
			violation = max(violation, -reduced)
		} else {
			dual += upper * min(0, reduced)
		}
	})
	return primal, dual, max(violation, slices.Max(unmet), -slices.Min(unmet))
}

func TestRestoredValuesAreOptimalOnTheUnreducedForm(t *testing.T) {
	const tolerance = 1e-6
	arcs, arcsLeft, rows, rowsLeft := 0, 0, 0, 0
	for seed := range uint64(500) {
		reduction, err := presolve.Reduce(t.Context(), randomForm(seed), sparse.NewRunner(1+int(seed%2)))
		if err != nil {
			t.Fatal(err)
		}
		reduced, want := optimum(t, reduction.Form)
		f := randomForm(seed) // anew, in case presolve has changed its argument
		primal, dual, violation := measure(f, reduction.Restore(reduced))
		if !(max(violation, max(math.Abs(primal-want), math.Abs(dual-want))/(1+math.Abs(want))) <= tolerance) {
			t.Errorf("seed %d: the objectives are %v and %v with a violation of %g, and the reduced form has %v", seed, primal, dual, violation, want)
		}
		_, before := f.Size()
		_, after := reduction.Form.Size()
		arcs, arcsLeft = arcs+before, arcsLeft+after
		rows, rowsLeft = rows+len(f.RHS), rowsLeft+len(reduction.Form.RHS)
	}
	if 10*arcsLeft > 9*arcs || 10*rowsLeft > 9*rows {
		t.Errorf("presolve left %d of %d arcs, and %d of %d rows", arcsLeft, arcs, rowsLeft, rows)
	}
}

func TestRestrictUndoesRestore(t *testing.T) {
	variables := func(v *form.Values) []float64 { return slices.Concat(v.Loose, slices.Concat(v.Flow...)) }
	for seed := range uint64(100) {
		reduction, err := presolve.Reduce(t.Context(), randomForm(seed), sparse.NewRunner(1))
		if err != nil {
			t.Fatal(err)
		}
		reduced, _ := optimum(t, reduction.Form)
		want := variables(reduced)
		got := variables(reduction.Restrict(reduction.Restore(reduced)))
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("seed %d: %v came back as %v", seed, want, got)
		}
	}
}

// The cheap arc's ends go first, so their potentials are restored from beyond the dear arc.
func TestPotentialsDoNotDriftBeyondAnArcOfHugeCost(t *testing.T) {
	b := form.Block{Label: []int32{0, 1, 2}, Supply: []float64{1, -1, 0}}
	b.AddArc(0, 1, -1, 0.1, unbounded)
	b.AddArc(2, 1, -1, 1e15, unbounded)
	b.AddArc(2, 2, 0, 1, 1) // a loop in a linking row keeps its node
	f := &form.Form{Blocks: []form.Block{b}, Links: form.NewLinkTable(1).Links, RHS: []float64{0.5}}
	reduction, err := presolve.Reduce(t.Context(), f, sparse.NewRunner(1))
	if err != nil {
		t.Fatal(err)
	}
	reduced, _ := optimum(t, reduction.Form)
	if y := reduction.Restore(reduced).Potential[0]; math.Abs(y[0]-y[1]-0.1) > 1e-12 {
		t.Errorf("the potentials are %v", y)
	}
}
