// Package layout places a network's nodes in the plane, for a map.
package layout

import (
	"cmp"
	"math"
	"slices"
)

// A Point is a place on the map. One that is not known has X = NaN.
type Point struct{ X, Y float64 }

// Unknown is the place of a node that has none.
var Unknown = Point{math.NaN(), math.NaN()}

// Known reports whether the point is a place.
func (p Point) Known() bool { return !math.IsNaN(p.X) }

// Distance returns how far two points are apart.
func (p Point) Distance(q Point) float64 {
	return math.Sqrt((p.X-q.X)*(p.X-q.X) + (p.Y-q.Y)*(p.Y-q.Y))
}

// An Edge joins two nodes, and would like to have a positive length.
type Edge struct {
	From, To int
	Length   float64
}

// Place returns a point for each node, such that distances in the plane follow
// those in the network. Nodes with no edge stay Unknown. The work is bounded, and
// the same edges always give the same points.
func Place(nodes int, edges []Edge) []Point {
	g, points := newGraph(nodes, edges), slices.Repeat([]Point{Unknown}, nodes)
	var components []component
	for _, members := range g.components() {
		placed := stress(g.within(members), effortFor(nodes, len(edges)))
		components = append(components, component{members, placed, Bounds(placed)})
	}
	pack(components, points)
	return points
}

// Complete puts each node that has no place among its neighbours. It reports
// false, and leaves some Unknown, if a part of the network has no place at all.
func Complete(points []Point, edges []Edge) bool {
	g := newGraph(len(points), edges)
	var order []int
	for v, p := range points {
		if p.Known() {
			order = append(order, v)
		}
	}
	given := len(order)
	for i := 0; i < len(order); i++ {
		for _, n := range g[order[i]] {
			if !points[n.node].Known() {
				points[n.node] = points[order[i]]
				order = append(order, n.node)
			}
		}
	}
	const smoothings = 30
	for range smoothings {
		for _, v := range order[given:] {
			var mean Point
			for _, n := range g[v] {
				mean.X += points[n.node].X / float64(len(g[v]))
				mean.Y += points[n.node].Y / float64(len(g[v]))
			}
			points[v] = mean
		}
	}
	return given > 0 && !slices.ContainsFunc(edges, func(e Edge) bool { return !points[e.From].Known() })
}

// A Box holds some points.
type Box struct{ Min, Max Point }

// Bounds returns the least box around the known points.
func Bounds(points []Point) Box {
	b := Box{Point{math.Inf(1), math.Inf(1)}, Point{math.Inf(-1), math.Inf(-1)}}
	for _, p := range points {
		if p.Known() {
			b = Box{Point{min(b.Min.X, p.X), min(b.Min.Y, p.Y)}, Point{max(b.Max.X, p.X), max(b.Max.Y, p.Y)}}
		}
	}
	return b
}

// Size returns the box's width and height.
func (b Box) Size() (width, height float64) { return b.Max.X - b.Min.X, b.Max.Y - b.Min.Y }

// A component is a connected part of the network, laid out by itself.
type component struct {
	members []int
	points  []Point
	Box
}

// pack sets the components on shelves, the tallest first.
func pack(components []component, points []Point) {
	const gap, aspect = 1, 1.5
	slices.SortStableFunc(components, func(a, b component) int { return cmp.Compare(b.Max.Y-b.Min.Y, a.Max.Y-a.Min.Y) })
	var area float64
	for _, p := range components {
		width, height := p.Size()
		area += (width + gap) * (height + gap)
	}
	var at Point
	var shelf float64
	for _, p := range components {
		width, height := p.Size()
		if at.X > 0 && at.X+width > math.Sqrt(aspect*area) {
			at, shelf = Point{0, at.Y - shelf - gap}, 0
		}
		for i, v := range p.members {
			points[v] = Point{at.X + p.points[i].X - p.Min.X, at.Y + p.points[i].Y - p.Max.Y}
		}
		at.X, shelf = at.X+width+gap, max(shelf, height)
	}
}
