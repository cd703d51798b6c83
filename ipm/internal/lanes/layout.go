// Package lanes stores similar graphs side by side, so that one vector instruction
// serves eight of them. Graphs that overlap form a family, with one ordering and one
// factor pattern, and up to eight of a family form a group.
package lanes

import (
	"cmp"
	"context"
	"slices"

	"github.com/braid/braid/ipm/internal/newton"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// Block is ipm.Block.
type Block struct {
	Label      []int32
	Tail, Head []int32
	Link       []int32
}

// Equal reports whether two blocks are the same.
func (b Block) Equal(c Block) bool {
	return slices.Equal(b.Label, c.Label) && slices.Equal(b.Tail, c.Tail) && slices.Equal(b.Head, c.Head) && slices.Equal(b.Link, c.Link)
}

// A Layout gives the blocks' nodes their rows, and their arcs their columns.
type Layout struct {
	Rows, Cols int
	Groups     []*Group
	Links      []int32 // the link of each linked slot, family by family
	places     []place
}

// place locates a block: element i is at first + stride·position[index[i]].
type place struct {
	stride, firstRow, firstCol int
	member
	rank, position []int32
}

// Options limits the factors.
type Options struct {
	// MaxWork returns the most work for which a graph with so many arcs is ordered.
	MaxWork  func(arcs int) float64
	MaxBytes int64
	Runner   sparse.Runner // not nil
}

// New finds the families, orders them and allocates their factors.
func New(ctx context.Context, blocks []Block, options Options) (*Layout, error) {
	l := &Layout{places: make([]place, len(blocks))}
	families, err := orderAll(ctx, findFamilies(ctx, blocks), blocks, options)
	if err := cmp.Or(ctx.Err(), err, newton.Afford(factorBytes(families), options.MaxBytes)); err != nil {
		return nil, err
	}
	transfers := make([]transfer, options.Runner.Workers())
	for _, f := range families {
		l.addGroups(f, transfers)
	}
	options.Runner.Run(len(l.Groups), func(_, i int) {
		if g := l.Groups[i]; g.pattern != nil {
			g.Laplacian = g.pattern.NewFactor(g.Graph.Width)
		}
	})
	return l, nil
}

func factorBytes(families []*family) (bytes int) {
	for _, f := range families {
		if f.laplacian != nil {
			bytes += 8 * f.laplacian.Entries() * (1 + f.groups()*f.width)
		}
	}
	return bytes
}

// addGroups lays out a family. Each group starts on a cache line.
func (l *Layout) addGroups(f *family, transfers []transfer) {
	align := func(i int) int { return (i + kernels.Lanes - 1) / kernels.Lanes * kernels.Lanes }
	for members := range slices.Chunk(f.members, f.width) {
		at := Span{l.Cols, l.Cols + len(f.tail)*f.width, l.Rows, l.Rows + f.nodes*f.width}
		for lane, m := range members {
			l.places[m.block] = place{f.width, at.rowLo + lane, at.colLo + lane, m, f.rank, f.position}
		}
		l.Cols, l.Rows = align(at.colHi), align(at.rowHi)
		l.Groups = append(l.Groups, newGroup(f, len(l.Links), at, transfers))
	}
	l.Links = append(l.Links, f.link[:f.linked]...)
}

// Row returns the row of a block's node.
func (l *Layout) Row(block, node int) int {
	p := &l.places[block]
	return p.firstRow + p.stride*int(p.rank[p.node[node]])
}

// Column returns the column of a block's arc.
func (l *Layout) Column(block, arc int) int {
	p := &l.places[block]
	return p.firstCol + p.stride*int(p.position[p.slot[arc]])
}
