package purify

import "slices"

// A rescuer gives back the flows of amounts so small that they were taken for traces.
type rescuer struct {
	before  []float64 // the flows of a block, with their traces
	served  []bool    // by node: some flow still leads to it
	fullest []int32   // by node: the arc that brought it most, plus one
}

// reconnect finds the nodes whose supply has the given sign and that no flow leads
// to, along arcs that go from far to near. From each it restores the fullest arcs, back
// to a node that has flow or a supply of the other sign.
func (r *rescuer) reconnect(far, near []int32, supply []float64, sign float64, x []float64) {
	r.served = append(r.served[:0], make([]bool, len(supply))...)
	for a, v := range near {
		if x[a] > 0 {
			r.served[v] = true
		}
	}
	r.fullest = r.fullest[:0]
	for start, amount := range supply {
		if sign*amount <= 0 || r.served[start] {
			continue
		}
		if len(r.fullest) == 0 {
			r.findFullest(near, len(supply))
		}
		for v := int32(start); !r.served[v] && sign*supply[v] >= 0 && r.fullest[v] > 0; {
			a := r.fullest[v] - 1
			x[a], r.served[v], v = r.before[a], true, far[a]
		}
	}
}

func (r *rescuer) findFullest(near []int32, nodes int) {
	r.fullest = slices.Grow(r.fullest, nodes)[:nodes]
	clear(r.fullest)
	for a, v := range near {
		if best := r.fullest[v]; r.before[a] > 0 && (best == 0 || r.before[a] > r.before[best-1]) {
			r.fullest[v] = int32(a + 1)
		}
	}
}
