// Package form turns a problem into the block-angular form that the solver works
// on, and turns that form's values back into the user's terms.
package form

import (
	"slices"

	"github.com/braid/braid/internal/buffer"
	"github.com/braid/braid/internal/chunk"
	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/ipm"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// Form minimises a cost over variables between 0 and an upper bound. Each is an
// arc of a block or is loose, and may have entries in linking rows, which are
// equations. Forms share slices, so nothing changes one in place.
type Form struct {
	Blocks []Block
	Loose  Columns
	Links  *sparse.CSC // the distinct sets of linking entries; the first are the unit columns
	RHS    []float64   // of the linking rows
	Offset float64
}

// Columns lists variables.
type Columns struct {
	Link        []int32 // a column of Form.Links, or -1
	Cost, Upper []float64
}

// Add appends a variable.
func (c *Columns) Add(link int32, cost, upper float64) {
	c.Link, c.Cost, c.Upper = append(c.Link, link), append(c.Cost, cost), append(c.Upper, upper)
}

// Block is one flow problem.
type Block struct {
	Label      []int32 // see ipm.Block
	Supply     []float64
	Tail, Head []int32
	Columns
}

// NewColumns returns an empty list with room for some variables.
func NewColumns(memory *scratch.Stack, room int) Columns {
	return Columns{scratch.Take[int32](memory, room)[:0], scratch.Take[float64](memory, room)[:0], scratch.Take[float64](memory, room)[:0]}
}

// NewBlock returns a block with room for the given number of arcs.
func NewBlock(memory *scratch.Stack, arcs int) Block {
	return Block{Tail: scratch.Take[int32](memory, arcs)[:0], Head: scratch.Take[int32](memory, arcs)[:0], Columns: NewColumns(memory, arcs)}
}

// AddArc appends an arc.
func (b *Block) AddArc(tail, head, link int32, cost, upper float64) {
	b.Tail, b.Head = append(b.Tail, tail), append(b.Head, head)
	b.Add(link, cost, upper)
}

// Graph returns the block's matrix.
func (b *Block) Graph() ipm.Block {
	return ipm.Block{Label: b.Label, Tail: b.Tail, Head: b.Head, Link: b.Link}
}

// Size returns the numbers of nodes and arcs in all blocks.
func (f *Form) Size() (nodes, arcs int) {
	for _, b := range f.Blocks {
		nodes, arcs = nodes+len(b.Supply), arcs+len(b.Tail)
	}
	return nodes, arcs
}

// Values is a primal and dual point of a Form.
type Values struct {
	Flow, Potential [][]float64 // by block
	Loose, Dual     []float64
}

// NewValues returns the zero point.
func (f *Form) NewValues() *Values {
	v := &Values{Loose: make([]float64, len(f.Loose.Link)), Dual: make([]float64, len(f.RHS))}
	for _, b := range f.Blocks {
		v.Flow, v.Potential = append(v.Flow, make([]float64, len(b.Tail))), append(v.Potential, make([]float64, len(b.Supply)))
	}
	return v
}

// ColumnsOf returns the columns of block k, or the loose ones if k is the number of blocks.
func (f *Form) ColumnsOf(k int) *Columns {
	if k == len(f.Blocks) {
		return &f.Loose
	}
	return &f.Blocks[k].Columns
}

// Primal returns the values of the columns in Form.ColumnsOf(k).
func (v *Values) Primal(k int) []float64 {
	if k == len(v.Flow) {
		return v.Loose
	}
	return v.Flow[k]
}

// Unmet returns what the values leave of each linking row's right-hand side.
func (f *Form) Unmet(v *Values) []float64 {
	load, left := make([]float64, f.Links.Cols+1), slices.Clone(f.RHS)
	add := func(links []int32, x []float64) {
		for j, link := range links {
			load[link+1] += x[j]
		}
	}
	add(f.Loose.Link, v.Loose)
	for k := range f.Blocks {
		add(f.Blocks[k].Link, v.Flow[k])
	}
	for link, amount := range load[1:] {
		Take(left, f.Links, int32(link), amount)
	}
	return left
}

// LinkDuals returns, in dst, what the duals add up to on each column of Links.
func (f *Form) LinkDuals(dst LinkDuals, dual []float64, runner sparse.Runner) LinkDuals {
	linkDuals := buffer.Resized(dst, f.Links.Cols+1)
	chunk.Each(runner, f.Links.Cols, func(from, to int) {
		for link := from; link < to; link++ {
			rows, values := f.Links.Col(link)
			var sum float64
			for p, i := range rows {
				sum += values[p] * dual[i]
			}
			linkDuals[link+1] = sum
		}
	})
	return linkDuals
}

// LinkDuals holds a value for each link.
type LinkDuals []float64

// Of returns a link's dual; that of -1 is 0.
func (t LinkDuals) Of(link int32) float64 { return t[link+1] }

// Take subtracts amount times a link's entries from rhs.
func Take(rhs []float64, links *sparse.CSC, link int32, amount float64) {
	if link >= 0 && amount != 0 {
		rows, values := links.Col(int(link))
		for p, i := range rows {
			rhs[i] = Add(rhs[i], -amount*values[p])
		}
	}
}

// Add returns a + b, or 0 if only rounding error would be left.
func Add(a, b float64) float64 {
	const cancelled = 1e-14 // some tens of rounding errors
	if sum := a + b; sum*sum > cancelled*cancelled*a*a {
		return sum
	}
	return 0
}

// Kind says what a Form's values stand for.
type Kind int

const (
	// Rough is a point short of the optimum; merged demands keep only their main routes.
	Rough Kind = iota
	// Clean is a solution; it has no traces, and its flows balance as they are.
	Clean
	// Exact is a solution; merged demands keep all their routes.
	Exact
	// Ray is a direction: constants do not apply.
	Ray
	// Certificate is a dual direction.
	Certificate
)

// A Mapping ties a Form to the problem that it came from.
type Mapping interface {
	// Lift returns the problem's point for the form's values.
	Lift(*Values, Kind) *model.Point
	// Lower returns the form's values for a point of a problem with the same
	// shape. They may be out of bounds.
	Lower(*model.Point) *Values
}
