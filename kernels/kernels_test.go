package kernels

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/braid/braid/internal/kernel"
)

// A trial compares kernels with their plain twins on seeded data. It reaches those of
// the factors through their released forwarders, and so tests both.
type trial struct {
	*testing.T
	*rand.Rand
}

func eachVariant(t *testing.T, test func(trial)) {
	defer func(v kernel.Variant) { kernel.Active = v }(kernel.Active)
	for _, kernel.Active = range kernel.Usable() {
		t.Run(kernel.Active.Name, func(t *testing.T) { test(trial{t, rand.New(rand.NewPCG(1, 2))}) })
	}
}

func (t trial) vector(n int) []float64 {
	x := make([]float64, n)
	each(x, func(int) float64 { return t.NormFloat64() })
	return x
}

// sparsePositive returns positive values, with a zero now and then.
func (t trial) sparsePositive(n int) []float64 {
	x := make([]float64, n)
	each(x, func(int) float64 { return float64(min(1, t.IntN(5))) * (0.1 + t.Float64()) })
	return x
}

func (t trial) same(what string, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-11*(1+math.Abs(b)) }) {
		t.Fatalf("%s:\n got %v\nwant %v", what, got, want)
	}
}

// both runs a kernel and its twin on copies of start, and compares what they leave.
func (t trial) both(what string, start []float64, kernel, twin func(dst []float64)) {
	t.Helper()
	got, want := slices.Clone(start), slices.Clone(start)
	kernel(got)
	twin(want)
	t.same(what, got, want)
}

func TestVectors(t *testing.T) {
	eachVariant(t, func(t trial) {
		for n := range 70 {
			x, y, test := t.vector(n), t.vector(n), t.sparsePositive(n)
			t.same("Dot and MaxAbs", []float64{Dot(x, y), MaxAbs(x)}, []float64{plainDot(x, y), plainMaxAbs(x)})
			for name, c := range map[string]struct {
				kernel func(dst []float64)
				twin   func(i int) float64
			}{
				"Combine":  {func(d []float64) { Combine(d, 2, x, -3, y) }, func(i int) float64 { return 2*x[i] - 3*y[i] }},
				"Mul":      {func(d []float64) { Mul(d, x, y) }, func(i int) float64 { return x[i] * y[i] }},
				"AddMul":   {func(d []float64) { AddMul(d, x, y) }, func(i int) float64 { return test[i] + x[i]*y[i] }},
				"Sqrt":     {func(d []float64) { Sqrt(d, d) }, func(i int) float64 { return math.Sqrt(test[i]) }},
				"Invert":   {func(d []float64) { Invert(d, 0.5) }, func(i int) float64 { return ifPositive(test[i], 1/(test[i]+0.5)) }},
				"AddWhere": {func(d []float64) { AddWhere(d, x, y, 2) }, func(i int) float64 { return ifPositive(y[i], test[i]+2*x[i]) }},
			} {
				t.both(name, test, c.kernel, func(d []float64) { each(d, c.twin) })
			}
			for i := range x {
				for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
					if x[i] = bad; !math.IsNaN(MaxAbs(x)) {
						t.Fatalf("MaxAbs misses %v at %d of %d", bad, i, n)
					}
				}
				x[i] = 0
			}
		}
	})
}

func TestPairs(t *testing.T) {
	eachVariant(t, func(t trial) {
		for n := range 40 {
			p := Pair{t.sparsePositive(n), make([]float64, n), t.vector(n), t.vector(n), float64(1 - n%2*2)}
			each(p.Dual, func(i int) float64 { return ifPositive(p.Value[i], 0.1+t.Float64()) })
			start := t.vector(2*n + 5) // room for dst, goal and a result
			t.both("Weigh", start, func(d []float64) { d[n] = p.Weigh(d[:n]) }, func(d []float64) { d[n] = plainWeigh(p, d[:n]) })
			t.both("Aim", start, func(d []float64) { p.Aim(d[:n], d[n:], 0.3, 0.7) }, func(d []float64) { plainAim(p, d[:n], d[n:], 0.3, 0.7) })
			t.both("Recentre", start, func(d []float64) { p.Recentre(d[:n], d[n:], 0.5, 0.8, 0.1, 0.4) },
				func(d []float64) { plainRecentre(p, d[:n], d[n:], 0.5, 0.8, 0.1, 0.4) })
			got, want := Ratios(p.Value, p.Step, start, p.Sign, 0.3), plainRatios(p.Value, p.Step, start, p.Sign, 0.3)
			t.same("Ratios", got[:], want[:])
			complete := func(f func(Pair) Limits) func([]float64) {
				return func(d []float64) {
					p.DualStep = d[:n]
					l := f(p)
					copy(d[n:], []float64{l.Primal, l.Dual, l.Linear, l.Cross, l.Mixed})
				}
			}
			t.both("Complete", start, complete(Pair.Complete), complete(plainComplete))
		}
	})
}

func (t trial) graph(nodes, arcs, width int) Graph {
	g := Graph{Width: width}
	for range arcs {
		g.Tail, g.Head = append(g.Tail, t.Int32N(int32(nodes))), append(g.Head, t.Int32N(int32(nodes)))
	}
	return g
}

func TestIncidence(t *testing.T) {
	eachVariant(t, func(t trial) {
		for arcs := range 20 {
			for _, width := range []int{1, Lanes} {
				g, n, priced := t.graph(6, arcs, width), arcs*width, t.IntN(arcs+1)
				x, w, y, price := t.vector(n), t.vector(n), t.vector(6*width), t.vector(priced)
				t.both("Drain", y, func(d []float64) { g.Drain(d, x, w, price) }, func(d []float64) { plainDrain(g, d, x, w, price) })
				t.both("Drain of nil", y, func(d []float64) { g.Drain(d, nil, w, price) }, func(d []float64) { plainDrain(g, d, make([]float64, n), w, price) })
				t.both("Conduct", t.vector(n+priced), func(d []float64) { g.Conduct(d[:n], d[n:], w, price, y) }, func(d []float64) { plainConduct(g, d[:n], d[n:], w, price, y) })
				t.both("Conduct of nil", price, func(d []float64) { g.Conduct(nil, d, w, price, y) }, func(d []float64) { plainConduct(g, make([]float64, n), d, w, price, y) })
				t.both("Reduce", x, func(d []float64) { g.Reduce(d, w, price, y) }, func(d []float64) { plainReduce(g, d, w, price, y) })
				t.both("Laplace", y, func(d []float64) { g.Laplace(d, w, y) }, func(d []float64) { plainLaplace(g, d, w, y) })
				t.both("SumLanes", price, func(d []float64) { SumLanes(d, x, width) }, func(d []float64) { plainConduct(g, x, d, make([]float64, n), nil, y) })
			}
		}
	})
}

func TestPullLeast(t *testing.T) {
	eachVariant(t, func(t trial) {
		for nodes := range int32(30) {
			start, row := []int32{0}, []int32(nil)
			for j := range nodes { // the node after the last is read and never visited
				for range t.IntN(5) {
					row = append(row, j+1+t.Int32N(nodes-j))
				}
				start = append(start, int32(len(row)))
			}
			got, length := t.sparsePositive(int(nodes+1)*Lanes), t.sparsePositive(len(row))
			each(got, func(i int) float64 { return 1 / got[i] })
			want := slices.Clone(got)
			PullLeast(got, start, row, length)
			if plainPullLeast(want, start, row, length); !slices.Equal(got, want) {
				t.Fatalf("got %v\nwant %v", got, want)
			}
		}
	})
}

func TestRelaxArcs(t *testing.T) {
	eachVariant(t, func(t trial) {
		const nodes = 12
		var tail, head []int32
		for range 40 {
			tail, head = append(tail, t.Int32N(nodes)), append(head, t.Int32N(nodes))
			got, length := t.sparsePositive(nodes*Lanes), t.sparsePositive(len(tail))
			each(got, func(i int) float64 { return 1 / got[i] })
			want := slices.Clone(got)
			kernel.Active.RelaxArcs(got, tail, head, length)
			if plainRelaxArcs(want, tail, head, length); !slices.Equal(got, want) {
				t.Fatalf("got %v\nwant %v", got, want)
			}
		}
	})
}

func lane(x []float64, width, l int) (values []float64) {
	for ; l < len(x); l += width {
		values = append(values, x[l])
	}
	return values
}

func TestTiles(t *testing.T) {
	const size = Tile * Tile
	eachVariant(t, func(t trial) {
		for tiles := range 4 {
			left, right, x, v := t.vector(tiles*size), t.vector(tiles*size), t.vector(tiles*Tile), t.vector(Tile)
			t.both("UpdateTile", t.vector(size), func(d []float64) { UpdateTile(d, left, right) }, func(d []float64) { plainUpdateTile(d, left, right) })
			t.both("SubStrip", v, func(d []float64) { SubStrip(d, left, x) }, func(d []float64) {
				each(d, func(i int) float64 { return d[i] - plainDot(x, lane(left, Tile, i)) })
			})
			t.both("DotStrip", x, func(d []float64) { DotStrip(d, left, v) }, func(d []float64) {
				each(d, func(k int) float64 { return plainDot(v, left[k*Tile:]) })
			})
		}
		// From A = LLᵀ and B = XLᵀ, FactorTile must find L and SolveTile X.
		l, x, a, b := t.vector(size), t.vector(size), make([]float64, size), make([]float64, size)
		each(l, func(e int) float64 {
			return ifPositive(float64(e%Tile-e/Tile), l[e]) + ifPositive(float64(1-e%(Tile+1)), 5)
		})
		plainUpdateTile(a, l, l)
		plainUpdateTile(b, x, l)
		Combine(a, -1, a, 0, a)
		Combine(b, -1, b, 0, b)
		if dropped := FactorTile(a, make([]float64, Tile)); dropped != 0 {
			t.Fatalf("dropped %d columns", dropped)
		}
		SolveTile(b, a)
		t.same("FactorTile and SolveTile", b, x)
	})
}

// signedBlock returns a block of a factor with random signs, the same times its signs, and those.
func (t trial) signedBlock(strips, columns int) (l, signed, signs []float64) {
	l, signed, signs = t.vector(strips*Tile*columns), make([]float64, strips*Tile*columns), make([]float64, columns)
	each(signs, func(int) float64 { return float64(1 - 2*t.IntN(2)) })
	for j := range columns {
		for i := range j {
			l[blockAt(i, j, columns)] = 0
		}
		l[blockAt(j, j, columns)] = 4 + t.Float64()
	}
	for k := range strips {
		ScaleColumns(signed[k*Tile*columns:], l[k*Tile*columns:], signs)
	}
	return l, signed, signs
}

// From A = LSLᵀ the kernels must find L, and with it undo products by L and Lᵀ.
func TestBlockFactor(t *testing.T) {
	eachVariant(t, func(t trial) {
		for columns := 1; columns < 2*Tile; columns += 1 + columns/5 {
			l, signed, signs := t.signedBlock(3, columns)
			a, work, rows := make([]float64, len(l)), make([]float64, len(l)), make([]int32, 3*Tile)
			for i := range rows {
				rows[i] = int32(i)
				for j := range columns {
					a[blockAt(i, j, columns)] = plainDot(blockRow(l, i, columns), blockRow(signed, j, columns))
				}
			}
			p := Pivots{Floors: make([]float64, Tile)}
			for k := range 3 {
				for first := 0; first < columns && first <= k*Tile; first += Tile {
					strip, own := a[k*Tile*columns:][:min(columns, first+Tile)*Tile], work[first*columns:]
					if first < k*Tile {
						SolveColumns(strip, own, first)
						continue
					}
					ScaleColumns(own, strip, signs[:first])
					p.Signs = signs[first:]
					FactorColumns(strip, own, first, &p)
				}
			}
			for j := range columns {
				l[blockAt(j, j, columns)] = 1 / l[blockAt(j, j, columns)]
				for i := range j {
					a[blockAt(i, j, columns)] = 0
				}
			}
			if t.same("FactorColumns and SolveColumns", a, l); p.Replaced != 0 || p.Lost {
				t.Fatalf("%+v", p)
			}
			x := t.vector(len(rows) * Lanes)
			t.both("ForwardLanes", x, func(d []float64) { ForwardLanes(d, l, rows, columns) }, func(d []float64) { plainForwardLanes(d, l, rows, columns) })
			t.both("BackwardLanes", x, func(d []float64) { BackwardLanes(d, l, rows, columns) }, func(d []float64) { plainBackwardLanes(d, l, rows, columns) })
		}
	})
}

func TestBadPivots(t *testing.T) {
	eachVariant(t, func(t trial) {
		for _, pivot := range []float64{0.5, 0, -3, math.NaN(), math.Inf(1)} {
			for spare, want := range map[float64]float64{0: 0, 4: 0.5} {
				strip, p := slices.Repeat([]float64{1}, Tile), Pivots{Floors: []float64{0.5}, Spare: spare}
				strip[0] = pivot
				FactorColumns(strip, strip, 0, &p)
				if t.same("the column", strip, slices.Repeat([]float64{want}, Tile)); p.Replaced != 1 || p.Lost != !(pivot < 1) {
					t.Errorf("the pivot %v gives %+v", pivot, p)
				}
			}
		}
	})
}

func TestBlockUpdate(t *testing.T) {
	const height, base = 6 * Tile, 5
	eachVariant(t, func(t trial) {
		for round := range 42 {
			width, share := 1+t.IntN(40), []float64{0.3, 0.8, 1}[round%3]
			u := BlockUpdate{Base: base, Place: make([]int32, base+height), Depth: 1 + t.IntN(11), First: t.IntN(base) * (round % 2)}
			for i := base - u.First; i < base+height; i++ {
				if i <= base || t.Float64() < share {
					if u.Rows = append(u.Rows, int32(i)); i < base+width {
						u.End++
					}
				}
				u.Place[i] = int32(blockAt(max(0, i-base), 0, width))
			}
			u.Left, u.Right, u.Work = t.vector((height+Tile)*u.Depth), t.vector((height+Tile)*u.Depth), t.vector((u.End-u.First+8)*Tile)
			middle := u.First + t.IntN(len(u.Rows)-u.First)
			lower := func(apply func(from, to int)) func([]float64) {
				return func(d []float64) {
					u.Target = d
					apply(u.First, middle)
					apply(middle, len(u.Rows))
					for e := range width * width {
						if e%width < e/width {
							d[blockAt(e%width, e/width, width)] = 0
						}
					}
				}
			}
			t.both("Apply", t.vector(height*width), lower(u.Apply), lower(func(from, to int) { plainApply(&u, from, to) }))
		}
	})
}
