package bush

import (
	"math"
	"slices"

	"github.com/braid/braid/internal/buffer"
)

// trace is the share of the flow into a node below which a way's is taken for a rounding error.
const trace = 1e-14

const none = -1

// A Tidier is one thread's memory for Tidy.
type Tidier struct {
	*Bush
	nodes []junction
	links []link  // by slot
	order []int32 // the first slot into each node, parents first
	stack []int32 // the slots by which the walk has come, against their direction
	kept  Bush    // the new flow, which grows from the end
}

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

// A link has the ends of a slot's way, and the next slot into the same node, or none.
type link struct{ tail, head, next int32 }

// Tidy cancels any cycles of flow, drops the ways that have none, and works out the flows
// from the demands and from the shares at the merges, so that rounding errors never add up.
// It returns false if flow fails to reach some demand. Plant mends that.
func (t *Tidier) Tidy(n *Network, b *Bush) (whole bool) {
	t.open(n, b)
	t.sort()
	whole = t.addDemands()
	b.take(&t.kept, t.spread())
	return whole
}

func (t *Tidier) open(n *Network, b *Bush) {
	if len(t.nodes) != int(n.Root)+1 {
		t.nodes = slices.Repeat([]junction{{entering: none}}, int(n.Root)+1)
	}
	t.Bush, t.links = b, buffer.Resized(t.links, len(b.ways))
	t.nodes[n.Root] = junction{entering: none, state: reached}
	nodes, links, ways, first := t.nodes, t.links, n.Ways, b.firstWay()
	for i, way := range slices.Backward(b.ways[first:]) {
		way, slot := &ways[way], first+i
		head := &nodes[way.Head]
		links[slot] = link{way.Tail, way.Head, head.entering}
		head.merge, head.entering = head.entering != none, int32(slot)
	}
}

// sort puts the nodes in topological order. Most already are, and need no walk.
func (t *Tidier) sort() {
	t.order = slices.Grow(t.order[:0], len(t.links))
	nodes, first := t.nodes, t.firstWay()
	for i, k := range t.links[first:] {
		if head := &nodes[k.head]; head.state != unseen {
			continue
		} else if !head.merge && nodes[k.tail].state == reached {
			head.state, t.order = reached, append(t.order, int32(first+i))
		} else {
			t.walk(k.head)
		}
	}
}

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
			v, slot = t.links[slot].head, t.links[slot].next
			continue
		}
		switch tail := &t.nodes[t.links[slot].tail]; {
		case tail.state >= reached || tail.entering == none || t.nodes[v].merge && t.amounts[slot] <= 0:
			slot = t.links[slot].next
		case tail.state == unseen:
			tail.state, t.stack = open, append(t.stack, slot)
			v, slot = t.links[slot].tail, tail.entering
		default:
			slot = t.cancel(slot)
			v, slot = t.links[slot].head, t.links[slot].next
		}
	}
}

// finish settles whether flow from the root reaches a node, and empties the ways by which none comes.
func (t *Tidier) finish(v int32) {
	j, state := &t.nodes[v], uint8(stranded)
	for slot := j.entering; slot != none; slot = t.links[slot].next {
		if t.nodes[t.links[slot].tail].state != reached {
			t.amounts[slot] = 0
		} else if !j.merge || t.amounts[slot] > 0 {
			state = reached
		}
	}
	j.state, t.order = state, append(t.order, j.entering)
}

// cancel takes all flow off the cycle that a slot closes. It takes the walk back to a slot that is then empty, and returns that.
func (t *Tidier) cancel(closing int32) (empty int32) {
	t.stack = append(t.stack, closing)
	first, at, least := len(t.stack), len(t.stack)-1, math.Inf(1)
	for head := int32(none); head != t.links[closing].tail; {
		first--
		slot := t.stack[first]
		head = t.links[slot].head
		if t.nodes[head].merge && t.amounts[slot] <= least {
			at, least = first, t.amounts[slot]
		}
	}
	for _, slot := range t.stack[first:] {
		t.amounts[slot] = max(t.amounts[slot]-least, 0)
	}
	for _, slot := range t.stack[at+1:] {
		t.nodes[t.links[slot].head].state = unseen
	}
	empty, t.stack = t.stack[at], t.stack[:at]
	return empty
}

// addDemands enters what stays at each node that flow reaches. It reports whether that is every sink.
func (t *Tidier) addDemands() (whole bool) {
	whole = true
	for _, s := range t.Sinks {
		if j := &t.nodes[s.Node]; j.state == reached {
			j.through += s.Amount
		} else {
			whole = false
		}
	}
	for i, o := range t.Options {
		served, unserved := t.Unserved(i)
		if served <= trace*o.Amount || t.nodes[o.Node].state != reached {
			unserved = o.Amount
		} else if unserved <= trace*o.Amount {
			unserved = 0
		}
		t.SetUnserved(i, unserved)
		t.nodes[o.Node].through += o.Amount - unserved
	}
	return whole
}

// spread passes the flow through each node back to those before it, and clears the node. It fills
// kept from its end, and returns the first place that it has filled.
func (t *Tidier) spread() (first int) {
	first = len(t.ways)
	t.kept.ways, t.kept.amounts = buffer.Resized(t.kept.ways, first), buffer.Resized(t.kept.amounts, first)
	nodes, links, ways, keptWays, keptAmounts := t.nodes, t.links, t.ways, t.kept.ways, t.kept.amounts
	for _, slot := range slices.Backward(t.order) {
		j := nodes[links[slot].head]
		nodes[links[slot].head] = junction{entering: none}
		if j.through == 0 {
			continue
		}
		if j.merge {
			slot, j.through, first = t.shareOut(j, first)
		}
		first--
		keptWays[first], keptAmounts[first] = ways[slot], j.through
		nodes[links[slot].tail].through += j.through
	}
	return first
}

// shareOut does spread's work for all the ways into a merge but the fullest. It returns that one, and the flow that is left for it.
func (t *Tidier) shareOut(j junction, end int) (fullest int32, rest float64, first int) {
	fullest, rest, first = j.entering, j.through, end
	total := 0.0
	for slot := j.entering; slot != none; slot = t.links[slot].next {
		total += t.amounts[slot]
		if t.amounts[slot] > t.amounts[fullest] {
			fullest = slot
		}
	}
	for slot := j.entering; slot != none; slot = t.links[slot].next {
		if share := t.amounts[slot] / total; slot != fullest && share > trace {
			amount := share * j.through
			first--
			t.kept.ways[first], t.kept.amounts[first] = t.ways[slot], amount
			t.nodes[t.links[slot].tail].through += amount
			rest -= amount
		} else if slot != fullest {
			t.spare = append(t.spare, t.ways[slot])
		}
	}
	return fullest, rest, first
}
