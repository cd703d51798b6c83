package bush

import (
	"math"

	"github.com/braid/braid/internal/buffer"
)

// trace is the share of the flow into a node below which a way's is taken for a rounding error.
const trace = 1e-14

// A Tidier is one thread's memory for Tidy.
type Tidier struct {
	*Network
	*Bush
	nodes []junction
	next  []int32 // by slot: the next that enters the same node, or none
	order []int32 // of the nodes that the root reaches, parents first
	stack []int32 // the slots by which the walk has come, against their direction
	kept  Bush    // the new flow, from its end
}

const none = -1

// A junction is a node of the bush in hand.
type junction struct {
	through  float64 // the flow that leaves it or stays
	entering int32   // its first slot, or none
	merge    bool    // several ways enter it, so their amounts hold
	state    uint8
}

// The states of a junction.
const (
	unseen   = iota
	open     // the walk is looking behind it
	reached  // flow from the root arrives
	stranded // none does
)

// Tidy cancels any cycles of flow, drops the ways that have none, and works out the flows
// from the demands and from the shares at the merges, so that rounding errors never add up.
// It returns false if flow fails to reach some demand. Plant mends that.
func (t *Tidier) Tidy(n *Network, b *Bush) (whole bool) {
	t.open(n, b)
	whole = true
	for _, s := range b.Sinks {
		whole = t.demand(s.Node, s.Amount) && whole
	}
	for i, o := range b.Options {
		served, unserved := b.Unserved(i)
		if served <= trace*o.Amount || !t.demand(o.Node, 0) {
			unserved = o.Amount
		} else if unserved <= trace*o.Amount {
			unserved = 0
		}
		b.SetUnserved(i, unserved)
		served, _ = b.Unserved(i)
		t.nodes[o.Node].through += served
	}
	t.spread()
	t.close()
	return whole
}

func (t *Tidier) open(n *Network, b *Bush) {
	if len(t.nodes) != int(n.Root)+1 {
		t.nodes = make([]junction, n.Root+1)
		for v := range t.nodes {
			t.nodes[v].entering = none
		}
	}
	t.Network, t.Bush, t.order = n, b, t.order[:0]
	t.nodes[n.Root].state = reached
	t.next = buffer.Resized(t.next, len(b.ways))
	for slot := len(b.ways) - 1; slot >= b.firstWay(); slot-- {
		head := &t.nodes[n.Ways[b.ways[slot]].Head]
		t.next[slot], head.merge, head.entering = head.entering, head.entering != none, int32(slot)
	}
}

// demand adds to what stays at a node, unless no flow arrives there.
func (t *Tidier) demand(v int32, amount float64) bool {
	j := &t.nodes[v]
	if j.entering != none && j.state == unseen {
		t.walk(v)
	}
	if j.state == reached {
		j.through += amount
	}
	return j.state == reached
}

func (t *Tidier) tail(slot int32) int32 { return t.Ways[t.ways[slot]].Tail }
func (t *Tidier) head(slot int32) int32 { return t.Ways[t.ways[slot]].Head }

// walk searches depth first against the flow, and puts the nodes that it finishes in order.
func (t *Tidier) walk(v int32) {
	t.nodes[v].state, t.stack = open, t.stack[:0]
	for slot := t.nodes[v].entering; ; {
		if slot == none {
			t.finish(v)
			if len(t.stack) == 0 {
				return
			}
			slot, t.stack = t.stack[len(t.stack)-1], t.stack[:len(t.stack)-1]
			v, slot = t.head(slot), t.next[slot]
			continue
		}
		u := t.tail(slot)
		switch tail := &t.nodes[u]; {
		case tail.state >= reached || tail.entering == none || t.nodes[v].merge && t.amounts[slot] <= 0:
			slot = t.next[slot]
		case tail.state == unseen:
			tail.state, t.stack = open, append(t.stack, slot)
			v, slot = u, tail.entering
		default:
			slot = t.cancel(slot)
			v, slot = t.head(slot), t.next[slot]
		}
	}
}

// finish settles whether flow from the root reaches a node, and empties the ways by which none comes.
func (t *Tidier) finish(v int32) {
	j := &t.nodes[v]
	j.state = stranded
	for slot := j.entering; slot != none; slot = t.next[slot] {
		if t.nodes[t.tail(slot)].state != reached || t.tail(slot) == v {
			t.amounts[slot] = 0
		} else if !j.merge || t.amounts[slot] > 0 {
			j.state = reached
		}
	}
	if j.state == reached {
		t.order = append(t.order, v)
	}
}

// cancel takes all flow off the cycle that a slot closes. It takes the walk back to a slot that is then empty, and returns that.
func (t *Tidier) cancel(closing int32) (empty int32) {
	t.stack = append(t.stack, closing)
	first, at, least := len(t.stack), len(t.stack)-1, math.Inf(1)
	for found := false; !found; {
		first--
		slot := t.stack[first]
		if t.nodes[t.head(slot)].merge && t.amounts[slot] <= least {
			at, least = first, t.amounts[slot]
		}
		found = t.head(slot) == t.tail(closing)
	}
	for _, slot := range t.stack[first:] {
		t.amounts[slot] = max(t.amounts[slot]-least, 0)
	}
	for _, slot := range t.stack[at+1:] {
		t.nodes[t.head(slot)].state = unseen
	}
	empty, t.stack = t.stack[at], t.stack[:at]
	return empty
}

// spread passes the flow through each node back to those before it. The fullest way into a merge takes what the others leave.
func (t *Tidier) spread() {
	t.kept.ways, t.kept.amounts = t.kept.ways[:0], t.kept.amounts[:0]
	for i := len(t.order) - 1; i >= 0; i-- {
		j := &t.nodes[t.order[i]]
		if j.through == 0 {
			continue
		}
		fullest, rest := j.entering, j.through
		if j.merge {
			total := 0.0
			for slot := j.entering; slot != none; slot = t.next[slot] {
				total += t.amounts[slot]
				if t.amounts[slot] > t.amounts[fullest] {
					fullest = slot
				}
			}
			for slot := j.entering; slot != none; slot = t.next[slot] {
				if share := t.amounts[slot] / total; slot != fullest && share > trace {
					t.keep(slot, share*j.through)
					rest -= share * j.through
				}
			}
		}
		t.keep(fullest, rest)
	}
}

func (t *Tidier) keep(slot int32, amount float64) {
	t.kept.Add(t.ways[slot], amount)
	t.nodes[t.tail(slot)].through += amount
}

// close gives the bush its new flow, in which the fullest way into each node is the first.
func (t *Tidier) close() {
	b, first, count := t.Bush, t.firstWay(), len(t.kept.ways)
	for _, way := range b.ways[first:] {
		t.nodes[t.Ways[way].Head] = junction{entering: none}
	}
	t.nodes[t.Root].through = 0
	b.ways, b.amounts = b.ways[:first+count], b.amounts[:first+count]
	for i, way := range t.kept.ways {
		b.ways[first+count-1-i], b.amounts[first+count-1-i] = way, t.kept.amounts[i]
	}
}
