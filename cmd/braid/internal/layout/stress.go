package layout

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// An effort keeps the work on a large network to a second or so.
type effort struct{ pivots, sweeps int }

func effortFor(nodes, edges int) effort {
	const searched, pulls = 3_000_000, 60_000_000
	pivots := min(120, max(6, searched/(1+nodes+edges)))
	return effort{pivots, min(300, max(3, pulls/(1+nodes*pivots+edges)))}
}

// A pivot stands for the nodes that are nearer to it than to any other.
type pivot struct {
	node      int
	distances []float64
	region    float64 // how many those are
}

// stress lays out a connected graph by sparse stress majorisation. Pivot MDS gives the start.
// Then each node in turn moves to where its distances to its neighbours and to the pivots are
// best kept.
func stress(g graph, e effort) []Point {
	pivots := choosePivots(g, min(e.pivots, len(g)))
	points := pivotMDS(pivots)
	random := rand.New(rand.NewPCG(1, 1))
	for v := range points { // nodes that the pivots cannot tell apart must not start as one
		points[v].X += 0.2 * (random.Float64() - 0.5)
		points[v].Y += 0.2 * (random.Float64() - 0.5)
	}
	for range e.sweeps {
		for v, p := range points {
			var sum Point
			var total float64
			pull := func(to Point, length, count float64) {
				weight, stretch := count/(length*length), length/max(p.Distance(to), 1e-9)
				sum.X += weight * (to.X + stretch*(p.X-to.X))
				sum.Y += weight * (to.Y + stretch*(p.Y-to.Y))
				total += weight
			}
			for _, n := range g[v] {
				pull(points[n.node], n.length, 1)
			}
			for _, k := range pivots {
				// A region of r nodes is about √r wide. From nearer than that, the pivot
				// stands for only part of it.
				if d := k.distances[v]; d > 0 {
					pull(points[k.node], d, min(k.region, max(1, d*d/4)))
				}
			}
			if total > 0 {
				points[v] = Point{sum.X / total, sum.Y / total}
			}
		}
	}
	return points
}

// choosePivots samples farthest first: each pivot is the node farthest from those before it.
func choosePivots(g graph, count int) []pivot {
	pivots, owner := make([]pivot, count), make([]int, len(g))
	nearest := slices.Repeat([]float64{math.Inf(1)}, len(g))
	for k := range pivots {
		far := slices.Index(nearest, slices.Max(nearest))
		pivots[k] = pivot{node: far, distances: g.distances(far)}
		for v, d := range pivots[k].distances {
			if d < nearest[v] {
				nearest[v], owner[v] = d, k
			}
		}
	}
	for _, k := range owner {
		pivots[k].region++
	}
	return pivots
}

// pivotMDS is classical multidimensional scaling from a few pivots: it projects the doubly
// centred squares of the distances on their two principal axes.
func pivotMDS(pivots []pivot) []Point {
	n, k := len(pivots[0].distances), len(pivots)
	points, squares := make([]Point, n), mat.NewDense(k, n, nil)
	nodeMean := make([]float64, n)
	for i, p := range pivots {
		var mean float64
		for _, d := range p.distances {
			mean += d * d / float64(n)
		}
		for v, d := range p.distances {
			squares.Set(i, v, d*d-mean)
			nodeMean[v] += (d*d - mean) / float64(k)
		}
	}
	squares.Apply(func(_, v int, x float64) float64 { return x - nodeMean[v] }, squares)
	var gram mat.SymDense
	var eigen mat.EigenSym
	gram.SymOuterK(1, squares)
	if k < 2 || !eigen.Factorize(&gram, true) {
		return points
	}
	var axes, projected mat.Dense
	eigen.VectorsTo(&axes)
	projected.Mul(axes.Slice(0, k, k-2, k).T(), squares)
	values := eigen.Values(nil) // these grow with the fourth power of an axis, and the projection with the second
	flatness := math.Pow(max(values[k-2]/values[k-1], 1e-8), 0.25)
	for v := range points {
		points[v] = Point{projected.At(1, v), projected.At(0, v) / flatness}
	}
	var wanted, drawn float64
	for v, d := range pivots[0].distances {
		wanted, drawn = wanted+d, drawn+points[v].Distance(points[pivots[0].node])
	}
	for v, p := range points {
		points[v] = Point{p.X * wanted / drawn, p.Y * wanted / drawn}
	}
	return points
}
