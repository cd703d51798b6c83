package layout

import (
	"math"
	"slices"
	"testing"
)

func TestGridComesOutFlat(t *testing.T) {
	const side = 20
	var edges []Edge
	for v := range side * side {
		if v%side > 0 {
			edges = append(edges, Edge{v - 1, v, 1})
		}
		if v >= side {
			edges = append(edges, Edge{v, v - side, 1})
		}
	}
	points := Place(side*side, edges)
	for u, p := range points {
		for v, q := range points[:u] {
			if ratio := p.Distance(q) / math.Hypot(float64(u%side-v%side), float64(u/side-v/side)); !(ratio > 0.5 && ratio < 2) {
				t.Fatalf("nodes %d and %d are at %.2f times their distance", u, v, ratio)
			}
		}
	}
}

func TestAwkwardGraphsKeepTheirNodesApart(t *testing.T) {
	// A star, a path, a pair with parallel edges, a loop, and node 12 with no edge.
	edges := []Edge{{0, 1, 1}, {0, 2, 1}, {0, 3, 1}, {0, 4, 1}, {0, 5, 1}, {6, 7, 1}, {7, 8, 1}, {9, 10, 1}, {10, 9, 2}, {11, 11, 1}}
	points := Place(13, edges)
	for u, p := range points[:12] {
		for v, q := range points[:u] {
			if !(p.Distance(q) > 0.5) {
				t.Errorf("node %d is at %v, and node %d at %v", u, p, v, q)
			}
		}
	}
	if points[12].Known() || !slices.Equal(points[:12], Place(13, edges)[:12]) {
		t.Error("a lone node has a place, or a second layout differs")
	}
}

func TestCompleteKeepsWhatIsGiven(t *testing.T) {
	points := []Point{{0, 0}, Unknown, {4, 2}, Unknown, Unknown}
	edges := []Edge{{0, 1, 1}, {1, 2, 1}, {3, 4, 1}}
	if !Complete(points, edges[:2]) || !slices.Equal(points[:3], []Point{{0, 0}, {2, 1}, {4, 2}}) || Complete(points, edges) {
		t.Errorf("got %v", points)
	}
}
