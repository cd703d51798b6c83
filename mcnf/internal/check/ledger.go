package check

import (
	"math"

	"github.com/braid/braid/mcnf/internal/model"
)

// A ledger balances one aggregate after another at the nodes that it touches.
type ledger struct {
	place    []int32 // of each node in accounts, plus one
	accounts []account
	links    []link // one for each arc of the aggregate's flow
	order    []int32
	choices  heap
}

type account struct {
	node         int32
	out          sum     // what leaves the node, less what enters it or goes unserved there
	lower, upper float64 // for out
	wanted       float64 // the demand that is served there
	entering     int32   // the number of links that end here
	leaving      int32   // the first link that starts here, plus one
	parent       int32   // its link in the tree, plus one
}

type link struct{ tail, head, next int32 }

func (l *ledger) open(node int32) int32 {
	if l.place[node] == 0 {
		l.accounts = append(l.accounts, account{node: node})
		l.place[node] = int32(len(l.accounts))
	}
	return l.place[node] - 1
}

// balance tallies an aggregate's rows and its unserved amounts. It appends to flows the
// amounts by which the costs, bounds and capacities are to be judged.
func (l *ledger) balance(n *network, t *primal, b *model.Aggregate, flows []float64) []float64 {
	if l.place == nil {
		l.place = make([]int32, n.Nodes)
	}
	l.accounts, l.links = l.accounts[:0], l.links[:0]
	for i, a := range b.Flow.Arcs {
		from, to, amount := n.Arcs[a].Along(b.Flow.Amounts[i])
		k := link{tail: l.open(from), head: l.open(to)}
		if tail, head := &l.accounts[k.tail], &l.accounts[k.head]; from != to {
			tail.out.add(amount)
			head.out.add(-amount)
			if amount > 0 {
				k.next, tail.leaving = tail.leaving, int32(i+1)
				head.entering++
			}
		}
		l.links = append(l.links, k)
	}
	l.enterSupplies(n, t, b)
	for i := range l.accounts {
		a := &l.accounts[i]
		t.bound(a.out.value, a.out.size, a.lower, a.upper)
	}
	flows = append(flows, b.Flow.Amounts...)
	if len(b.Members) > 1 && !t.ray {
		l.deliver(t, sourceOf(n.Network, b), flows)
	}
	for i := range l.accounts {
		l.place[l.accounts[i].node] = 0
	}
	return flows
}

func (l *ledger) enterSupplies(n *network, t *primal, b *model.Aggregate) {
	unserved := b.Unserved
	for _, k := range b.Members {
		var served sum
		var lower, upper float64 // of the member's supplies
		for i, s := range n.Commodities[k].Supplies {
			at := l.open(s.Node)
			a, least := &l.accounts[at], s.Amount
			if s.Optional {
				least = min(least, 0)
			}
			a.lower, a.upper = a.lower+least, a.upper+s.Amount
			if s.Amount > 0 {
				lower, upper = lower+least, upper+s.Amount
				continue
			}
			var short float64
			if len(unserved) > 0 && unserved[0].Commodity == k && int(unserved[0].Supply) == i {
				short, unserved = unserved[0].Amount, unserved[1:]
				t.column(short, s.Penalty, 0, -s.Amount)
				a.out.add(-short)
			}
			a.wanted += -s.Amount - short
			served.add(-s.Amount - short)
		}
		if len(b.Members) > 1 && !t.ray {
			t.bound(served.value, served.size, lower, upper)
		}
	}
}

// deliver guards a small demand among large ones, since an error that their joint
// rows allow could be all of it. It takes each node's error back to the source along
// the fullest arcs. The flows that result split into exact flows of each member, and
// it is they that must fit the capacities and close the gap.
func (l *ledger) deliver(t *primal, source int32, flows []float64) {
	root := int32(-1)
	l.order = l.order[:0]
	if source >= 0 {
		root = l.place[source] - 1
		l.span(root, flows)
	}
	for v := range l.accounts {
		if a := &l.accounts[v]; a.parent == 0 {
			t.bound(0, 0, a.wanted, a.wanted)
			for i := a.leaving - 1; i >= 0; i = l.links[i].next - 1 { // this flow comes from no source
				if head := &l.accounts[l.links[i].head]; head.parent != 0 {
					head.out.value += math.Abs(flows[i])
				}
			}
		}
	}
	for i := len(l.order) - 1; i > 0; i-- {
		a := &l.accounts[l.order[i]]
		missing, arc := a.out.value-a.lower, a.parent-1
		l.accounts[l.links[arc].tail].out.value += missing
		amount := math.Abs(flows[arc]) + missing
		t.bound(amount, 0, 0, math.Inf(1))
		flows[arc] = math.Copysign(max(amount, 0), flows[arc])
	}
}

// span grows a tree from the root, always by the fullest link that leaves it.
func (l *ledger) span(root int32, flows []float64) {
	l.order, l.accounts[root].parent = append(l.order, root), -1
	attach := func(i int32) {
		if head := l.links[i].head; l.accounts[head].parent == 0 {
			l.order, l.accounts[head].parent = append(l.order, head), i+1
		}
	}
	for next := 0; next < len(l.order) || len(l.choices) > 0; {
		if next == len(l.order) {
			attach(l.choices.pop().item)
			continue
		}
		for i := l.accounts[l.order[next]].leaving - 1; i >= 0; i = l.links[i].next - 1 {
			if l.accounts[l.links[i].head].entering == 1 {
				attach(i)
			} else {
				l.choices.push(entry{-math.Abs(flows[i]), i})
			}
		}
		next++
	}
}
