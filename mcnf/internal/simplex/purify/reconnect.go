package purify

import "github.com/braid/braid/internal/buffer"

// A reconnector restores the routes of supplies and demands so small that all their flow
// was taken for traces.
type reconnector struct {
	before  []float64 // the flows of a block, with their traces
	served  []bool    // by node: some flow still leads to it
	fullest []int32   // by node: the arc that brought it most, plus one; empty until needed
}

// reconnect finds the nodes whose supply has the given sign and that no flow leads
// to, along arcs that go from far to near. From each it restores the fullest arcs, back
// to a node that has flow or a supply of the other sign.
func (r *reconnector) reconnect(far, near []int32, supply []float64, sign float64, x []float64) {
	r.served = buffer.Zeroed(r.served, len(supply))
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
			x[a] = r.before[a]
			r.served[v] = true
			v = far[a]
		}
	}
}

func (r *reconnector) findFullest(near []int32, nodes int) {
	r.fullest = buffer.Zeroed(r.fullest, nodes)
	for a, v := range near {
		if best := r.fullest[v]; r.before[a] > 0 && (best == 0 || r.before[a] > r.before[best-1]) {
			r.fullest[v] = int32(a + 1)
		}
	}
}
