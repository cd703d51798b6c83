// Package decompose does flow decomposition: it takes a flow apart into paths and cycles.
package decompose

import "github.com/braid/braid/internal/buffer"

// rounding is the share of an arc's flow, or of a demand, that counts as none.
const rounding = 1e-13

// A Tracer follows flow backwards. At each node it takes the fullest arc, so the
// routes that matter come first, and keeps to it until it is used up, so there are
// no more routes than arcs and ends. The zero value is ready for Reset.
type Tracer struct {
	// Cycle, if set, is shown each cycle that is met, before it is cancelled.
	Cycle func(arcs []int32, amount float64)

	tail         []int32
	flow         []float64
	left, supply []float64 // what is not yet on a route, by arc and by node
	chosen       []int32   // the entering arc that each node keeps to, plus one
	first, next  []int32   // each node's list of entering arcs, plus one
	depth        []int32   // a node's place on the present route, plus one
	route, main  []int32   // the present route, and Serve's first
}

// Reset starts on a nonnegative flow. Routes begin where supply is positive.
func (t *Tracer) Reset(tail, head []int32, flow, supply []float64) {
	t.tail, t.flow = tail, flow
	t.left, t.supply = append(t.left[:0], flow...), append(t.supply[:0], supply...)
	t.first, t.next = buffer.Zeroed(t.first, len(supply)), buffer.Zeroed(t.next, len(tail))
	t.depth, t.chosen = buffer.Zeroed(t.depth, len(supply)), buffer.Zeroed(t.chosen, len(supply))
	for a := len(tail) - 1; a >= 0; a-- {
		if flow[a] > 0 {
			t.next[a], t.first[head[a]] = t.first[head[a]], int32(a+1)
		}
	}
}

// Route removes a route of at most the wanted amount that ends at the node, and
// returns its arcs, last first, which are valid until the next call. The amount
// is 0 if no route is left.
func (t *Tracer) Route(end int32, wanted float64) (arcs []int32, amount float64) {
	t.route, t.depth[end] = t.route[:0], 1
	at := end
	for t.supply[at] <= 0 {
		a := t.entering(at)
		switch {
		case a < 0 && at == end:
			t.depth[end] = 0
			return nil, 0
		case a < 0: // rounding error: this flow comes from nowhere
			t.left[t.route[len(t.route)-1]] = 0
			at = t.retreat(end, len(t.route)-1)
		case t.depth[t.tail[a]] > 0:
			keep := int(t.depth[t.tail[a]] - 1)
			cycle := append(t.route, a)[keep:]
			amount := t.remove(cycle, t.left[a])
			if t.Cycle != nil {
				t.Cycle(cycle, amount)
			}
			at = t.retreat(end, keep)
		default:
			t.route, at = append(t.route, a), t.tail[a]
			t.depth[at] = int32(len(t.route) + 1)
		}
	}
	arcs, amount = t.route, t.remove(t.route, min(wanted, t.supply[at]))
	t.supply[at] -= amount
	t.retreat(end, 0)
	t.depth[end] = 0
	return arcs, amount
}

// Serve calls visit with routes that bring exactly the wanted amount to a node. It stops
// looking when no more than a share of the amount is left, or after most routes, and adds
// the rest to the first route. It reports false if there is no route at all.
func (t *Tracer) Serve(end int32, wanted, share float64, most int, visit func(arcs []int32, amount float64)) bool {
	route, amount := t.Route(end, wanted)
	if amount == 0 {
		return false
	}
	t.main = append(t.main[:0], route...)
	var others float64
	for count := 1; count < most && wanted-amount-others > wanted*max(share, rounding); count++ {
		route, more := t.Route(end, wanted-amount-others)
		if more == 0 {
			break
		}
		visit(route, more)
		others += more
	}
	visit(t.main, wanted-others)
	return true
}

// Cycles removes all the flow that is left, and calls Cycle with the cycles in it.
func (t *Tracer) Cycles() {
	clear(t.supply)
	for v := range t.supply {
		t.Route(int32(v), 0)
	}
}

// entering returns the arc by which a route comes to a node, or -1. It unlinks empty arcs.
func (t *Tracer) entering(v int32) int32 {
	if a := t.chosen[v] - 1; a >= 0 && t.left[a] > 0 {
		return a
	}
	best, most := int32(-1), 0.0
	for link := &t.first[v]; *link > 0; {
		a := *link - 1
		if t.left[a] <= 0 {
			*link = t.next[a]
			continue
		}
		if t.left[a] > most {
			best, most = a, t.left[a]
		}
		link = &t.next[a]
	}
	t.chosen[v] = best + 1
	return best
}

// remove takes as much as it can, up to limit, off the arcs.
func (t *Tracer) remove(arcs []int32, limit float64) float64 {
	for _, a := range arcs {
		if t.left[a] < limit {
			limit = t.left[a]
		}
	}
	for _, a := range arcs {
		t.left[a] -= limit
		if t.left[a] <= rounding*t.flow[a] {
			t.left[a] = 0
		}
	}
	return limit
}

// retreat shortens the route and returns the node that it then reaches.
func (t *Tracer) retreat(end int32, length int) int32 {
	for _, a := range t.route[length:] {
		t.depth[t.tail[a]] = 0
	}
	t.route = t.route[:length]
	if length == 0 {
		return end
	}
	return t.tail[t.route[length-1]]
}
