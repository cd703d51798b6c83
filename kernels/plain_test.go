package kernels

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/kernel/shape"
)

// Each function here is the plain twin of a kernel: it says what the kernel computes.

func plainDot(x, y []float64) (sum float64) {
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}

func plainMaxAbs(x []float64) (top float64) {
	for _, v := range x {
		top = max(top, math.Abs(v))
	}
	return top
}

// each sets dst[i] = f(i).
func each(dst []float64, f func(i int) float64) {
	for i := range dst {
		dst[i] = f(i)
	}
}

// ifPositive is v where test is positive, and 0 elsewhere.
func ifPositive(test, v float64) float64 {
	if test > 0 {
		return v
	}
	return 0
}

func plainWeigh(p Pair, dst []float64) float64 {
	each(dst, func(i int) float64 { return dst[i] + ifPositive(p.Value[i], p.Dual[i]/p.Value[i]) })
	return plainDot(p.Value, p.Dual)
}

func plainGoal(p Pair, dst, goal []float64, f func(x, z, dx, dz float64) float64) {
	for i, x := range p.Value {
		goal[i] = f(x, p.Dual[i], p.Sign*p.Step[i], p.DualStep[i])
		dst[i] += ifPositive(x, p.Sign*goal[i]/x)
	}
}

func plainAim(p Pair, dst, goal []float64, target, second float64) {
	plainGoal(p, dst, goal, func(x, z, dx, dz float64) float64 { return target - x*z - second*dx*dz })
}

func plainRecentre(p Pair, dst, goal []float64, primal, dual, low, high float64) {
	plainGoal(p, dst, goal, func(x, z, dx, dz float64) float64 {
		product := (x + primal*dx) * (z + dual*dz)
		return z*dx + x*dz + max(min(max(product, low), high)-product, -high)
	})
}

func plainComplete(p Pair) (l Limits) {
	for i, x := range p.Value {
		z, dx := p.Dual[i], p.Sign*p.Step[i]
		dz := ifPositive(x, (p.DualStep[i]-z*dx)/x)
		if p.DualStep[i] = dz; x > 0 {
			l = l.Join(Limits{-dx / x, -dz / z, z * dx, x * dz, dx * dz})
		}
	}
	return l
}

func plainRatios(value, from, to []float64, sign, spacing float64) (ratios [Blends]float64) {
	for k := range ratios {
		for i, v := range value {
			ratios[k] = max(ratios[k], ifPositive(v, -sign*(from[i]+float64(k+1)*spacing*(to[i]-from[i]))/v))
		}
	}
	return ratios
}

// eachArc visits every lane of every arc: its element, those of its ends, and its price.
func eachArc(g Graph, price []float64, visit func(a, j, tail, head int, price float64)) {
	for a := range g.Tail {
		for lane := range g.Width {
			var own float64
			if a < len(price) {
				own = price[a]
			}
			visit(a, a*g.Width+lane, int(g.Tail[a])*g.Width+lane, int(g.Head[a])*g.Width+lane, own)
		}
	}
}

func plainDrain(g Graph, balance, flow, weight, price []float64) {
	eachArc(g, price, func(_, j, tail, head int, price float64) {
		balance[tail] -= flow[j] + weight[j]*price
		balance[head] += flow[j] + weight[j]*price
	})
}

func plainConduct(g Graph, flow, sums, weight, price, y []float64) {
	clear(sums)
	eachArc(g, price, func(a, j, tail, head int, price float64) {
		if flow[j] += weight[j] * (price + y[tail] - y[head]); a < len(sums) {
			sums[a] += flow[j]
		}
	})
}

func plainReduce(g Graph, dst, cost, price, y []float64) {
	eachArc(g, price, func(_, j, tail, head int, price float64) { dst[j] = cost[j] - price - y[tail] + y[head] })
}

func plainLaplace(g Graph, dst, weight, y []float64) {
	clear(dst)
	eachArc(g, nil, func(_, j, tail, head int, _ float64) {
		dst[tail] += weight[j] * (y[tail] - y[head])
		dst[head] -= weight[j] * (y[tail] - y[head])
	})
}

func plainPullLeast(values []float64, start, row []int32, length []float64) {
	for e := (len(start)-1)*Lanes - 1; e >= 0; e-- {
		for p := start[e/Lanes]; p < start[e/Lanes+1]; p++ {
			values[e] = min(values[e], values[int(row[p])*Lanes+e%Lanes]+length[p])
		}
	}
}

func plainRelaxArcs(values []float64, tail, head []int32, length []float64) {
	for p := range tail {
		for l := range Lanes {
			to := &values[int(head[p])*Lanes+l]
			*to = min(*to, values[int(tail[p])*Lanes+l]+length[p])
		}
	}
}

// plainFactor eliminates one node after another from a dense matrix of weights,
// whose lower triangle becomes L. It returns D⁻¹.
func plainFactor(w [][]float64) (inverse []float64) {
	degree := make([]float64, len(w))
	for i := range w {
		for j, v := range w[i][:i] {
			degree[i], degree[j] = degree[i]+v, degree[j]+v
		}
	}
	gathered := slices.Clone(degree)
	for j := range w {
		var pivot float64
		for i := j + 1; i < len(w); i++ {
			pivot += w[i][j]
		}
		if pivot == 0 {
			pivot = shape.Anchor * degree[j]
		}
		pivot += shape.Leak * gathered[j]
		inverse = append(inverse, ifPositive(pivot, 1/pivot))
		for i := len(w) - 1; i > j; i-- {
			for k := j + 1; k < i; k++ {
				w[i][k] += w[i][j] * w[k][j] * inverse[j]
			}
			w[i][j] *= inverse[j]
			gathered[i] += w[i][j] * gathered[j]
		}
	}
	return inverse
}

// plainSolve solves with the result of plainFactor.
func plainSolve(l [][]float64, inverse, b []float64) {
	for i := range b {
		b[i] += plainDot(l[i][:i], b)
	}
	for j := len(b) - 1; j >= 0; j-- {
		b[j] *= inverse[j]
		for i := j + 1; i < len(b); i++ {
			b[j] += l[i][j] * b[i]
		}
	}
}

// plainUpdateTile subtracts left·rightᵀ.
func plainUpdateTile(tile, left, right []float64) {
	for e := range tile {
		for k := 0; k < len(left); k += Tile {
			tile[e] -= left[k+e%Tile] * right[k+e/Tile]
		}
	}
}

// blockAt is where a block has the entry in row i and column j.
func blockAt(i, j, columns int) int { return i/Tile*Tile*columns + j*Tile + i%Tile }

func blockRow(block []float64, i, columns int) []float64 {
	row := make([]float64, columns)
	each(row, func(j int) float64 { return block[blockAt(i, j, columns)] })
	return row
}

func plainApply(u *BlockUpdate, from, to int) {
	for p := from; p < to; p++ {
		for q := u.First; q < u.End; q++ {
			u.Target[u.Place[u.Rows[p]]+(u.Rows[q]-u.Base)*Tile] -= plainDot(blockRow(u.Left, p, u.Depth), blockRow(u.Right, q, u.Depth))
		}
	}
}

func plainForwardLanes(x, l []float64, rows []int32, columns int) {
	for e := range columns * Lanes {
		j, lane := e/Lanes, int32(e%Lanes)
		x[rows[j]*Lanes+lane] *= l[blockAt(j, j, columns)]
		for p := j + 1; p < len(rows); p++ {
			x[rows[p]*Lanes+lane] -= l[blockAt(p, j, columns)] * x[rows[j]*Lanes+lane]
		}
	}
}

func plainBackwardLanes(x, l []float64, rows []int32, columns int) {
	for e := columns*Lanes - 1; e >= 0; e-- {
		j, lane := e/Lanes, int32(e%Lanes)
		for p := j + 1; p < len(rows); p++ {
			x[rows[j]*Lanes+lane] -= l[blockAt(p, j, columns)] * x[rows[p]*Lanes+lane]
		}
		x[rows[j]*Lanes+lane] *= l[blockAt(j, j, columns)]
	}
}
