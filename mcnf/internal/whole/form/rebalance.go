package form

import (
	"math"
	"slices"

	"github.com/braid/braid/sparse"
)

const (
	// mostWaves bounds the time that a block takes to rebalance. A wave is about three passes over its arcs.
	mostWaves = 200
	// An excess below balanced times the largest supply or flow at its node is a rounding error.
	balanced = 1e-13
)

// Rebalance changes the flows, within their own bounds, so that each block meets its supplies
// and demands, as far as a bounded effort can. It takes no account of costs or linking rows.
// An interior-point iterate needs it, since that balances only as it converges.
func (f *Form) Rebalance(v *Values, runner sparse.Runner) {
	runner.Run(len(f.Blocks), func(_, k int) {
		p := newPreflow(&f.Blocks[k], v.Flow[k])
		for range mostWaves {
			p.label()
			if !p.push() {
				break
			}
		}

	})
}

// A preflow is the state of the push-relabel method (Goldberg and Tarjan, 1988), here with global
// relabelling alone. Its residual arc 2a raises the flow on arc a, and 2a+1 lowers it.
type preflow struct {
	*Block
	flow        []float64
	excess      []float64 // by node: what has yet to leave it
	noise       []float64 // by node: the excess that counts as none
	first, next []int32   // the residual arcs out of each node, as linked lists
	distance    []int32   // by node: the fewest residual arcs to a deficit, or -1
	reached     []int32   // the nodes that have a distance, nearest first
}

func newPreflow(b *Block, flow []float64) *preflow {
	nodes := len(b.Supply)
	p := &preflow{Block: b, flow: flow, excess: slices.Clone(b.Supply), noise: make([]float64, nodes),
		first: slices.Repeat([]int32{-1}, nodes), next: make([]int32, 2*len(b.Tail)), distance: make([]int32, nodes)}
	for v, supply := range b.Supply {
		p.noise[v] = balanced * math.Abs(supply)
	}
	for a, tail := range b.Tail {
		p.excess[tail] -= flow[a]
		p.noise[tail] = max(p.noise[tail], balanced*flow[a])
		p.next[2*a], p.first[tail] = p.first[tail], int32(2*a)
	}
	for a, head := range b.Head { // these come first in the lists, since to lower a flow crowds no capacity
		p.excess[head] += flow[a]
		p.noise[head] = max(p.noise[head], balanced*flow[a])
		p.next[2*a+1], p.first[head] = p.first[head], int32(2*a+1)
	}
	return p
}

// target returns the node that a residual arc leads to.
func (p *preflow) target(r int32) int32 {
	if r%2 == 0 {
		return p.Head[r/2]
	}
	return p.Tail[r/2]
}

// room returns what a residual arc can take.
func (p *preflow) room(r int32) float64 {
	if r%2 == 0 {
		return p.Upper[r/2] - p.flow[r/2]
	}
	return p.flow[r/2]
}

// label finds the distances, by a breadth-first search back from the deficits.
func (p *preflow) label() {
	p.reached = p.reached[:0]
	for v, excess := range p.excess {
		p.distance[v] = -1
		if excess < -p.noise[v] {
			p.distance[v] = 0
			p.reached = append(p.reached, int32(v))
		}
	}
	for i := 0; i < len(p.reached); i++ {
		v := p.reached[i]
		for r := p.first[v]; r >= 0; r = p.next[r] {
			if u := p.target(r); p.distance[u] < 0 && p.room(r^1) > 0 {
				p.distance[u] = p.distance[v] + 1
				p.reached = append(p.reached, u)
			}
		}
	}
}

// push moves the excesses towards the deficits, farthest first. It reports whether any moved.
func (p *preflow) push() (moved bool) {
	for _, v := range slices.Backward(p.reached) {
		for r := p.first[v]; r >= 0 && p.distance[v] > 0 && p.excess[v] > p.noise[v]; r = p.next[r] {
			if u := p.target(r); p.distance[u] == p.distance[v]-1 && p.room(r) > 0 {
				p.send(r, v, u, min(p.excess[v], p.room(r)))
				moved = true
			}
		}
	}
	return moved
}

func (p *preflow) send(r, from, to int32, amount float64) {
	if a := r / 2; r%2 == 0 {
		p.flow[a] = min(p.flow[a]+amount, p.Upper[a])
	} else {
		p.flow[a] -= amount
	}
	p.excess[from] -= amount
	p.excess[to] += amount
}
