package check

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// A ledger balances one aggregate after another at the nodes that it touches.
type ledger struct {
	place    []int32 // of each node in accounts, plus one
	accounts []account
	links    []link // one for each arc of the aggregate's flow
	order    []int32
	choices  heap
	misses   []imbalance
}

type account struct {
	out          sum     // what leaves the node or is served there, less what enters it or must be supplied
	available    sum     // out may be from 0 to this
	lower, upper float64 // the node's supply, at its least and its most, which errors are compared with
	wanted       float64 // the demand that is served there
	sourceless   float64 // what enters it from nodes that no source reaches
	node         int32
	entering     int32 // the number of links that end here
	leaving      int32 // the first link that starts here, plus one
	parent       int32 // its link in the tree, plus one
}

// residuals are what an aggregate's flows miss, however little.
type residuals struct {
	nodes []imbalance
	ends  []int32   // nodes where flow should not go on, and where there is no demand for it
	flows []float64 // as they were judged, if some are out of their bounds
}

// An imbalance is what leaves a node beyond what may, or minus what falls short.
type imbalance struct {
	node          int32
	fixed         bool // the node has no supply that may stay
	amount, drift float64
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
// amounts by which the costs, bounds and capacities are to be judged, and returns what those miss.
func (l *ledger) balance(n *network, t *primal, b *model.Aggregate, flows []float64) ([]float64, residuals) {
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
	if !t.ray {
		l.enterSupplies(n, t, b)
	}
	for i := range l.accounts {
		a := &l.accounts[i]
		if excess := a.excess().value(); excess > 0 {
			t.miss(excess, a.upper, a.out)
		} else {
			t.miss(excess, a.lower, a.out)
		}
	}
	flows = append(flows, b.Flow.Amounts...)
	if len(b.Members) > 1 && !t.ray {
		l.deliver(t, sourceOf(n.Network, b), flows)
	}
	return flows, l.close(n)
}

// excess returns how far out is beyond its bounds, or minus how far it is below 0.
func (a *account) excess() sum {
	if a.available.high == 0 || a.out.value() < 0 {
		return a.out
	}
	over := a.out
	over.addScaled(-1, a.available)
	if over.value() < 0 {
		return sum{drift: over.drift}
	}
	return over
}

// close empties the ledger, and returns what its accounts miss.
func (l *ledger) close(n *network) (left residuals) {
	l.misses = l.misses[:0]
	for i := range l.accounts {
		a := &l.accounts[i]
		if excess := a.excess(); excess.value() != 0 || excess.drift != 0 {
			l.misses = append(l.misses, imbalance{a.node, a.available.high == 0, excess.value(), excess.drift})
		}
		if a.lower == 0 && a.upper == 0 && (a.leaving == 0 || n.centroid[a.node]) {
			left.ends = append(left.ends, a.node)
		}
		l.place[a.node] = 0
	}
	left.nodes = slices.Clone(l.misses)
	return left
}

func (l *ledger) enterSupplies(n *network, t *primal, b *model.Aggregate) {
	unserved := b.Unserved
	for _, k := range b.Members {
		var delivered, lower, upper float64 // what the member's demands get, and what its supplies may give
		usable := usable{commodity: &n.trimmed[k]}
		for i, s := range n.trimmed[k].Supplies {
			at := l.open(s.Node)
			a, least := &l.accounts[at], s.Amount
			if s.Optional {
				least = min(least, 0)
			}
			a.lower, a.upper = a.lower+least, a.upper+s.Amount
			served := max(-s.Amount, 0)
			switch {
			case !s.Optional:
				a.out.add(-s.Amount)
			case s.Amount >= 0:
				a.available.add(usable.of(s))
			default:
				var short model.Shortfall
				if len(unserved) > 0 && unserved[0].Commodity == k && int(unserved[0].Supply) == i {
					short, unserved = unserved[0], unserved[1:]
				}
				exact := n.serve(t, n.Commodities[k].Supplies[i], short)
				a.out.addScaled(1, exact)
				served = exact.value()
			}
			if s.Amount > 0 {
				lower, upper = lower+least, upper+s.Amount
			}
			a.wanted += served
			delivered += served
		}
		if len(b.Members) > 1 {
			t.bound(delivered, lower, upper)
		}
	}
}

// serve tallies an optional demand, and returns what is served of it. It judges the
// shortfall, and then takes it to be within its bounds.
func (n *network) serve(t *primal, s model.Supply, short model.Shortfall) (served sum) {
	demand := -s.Amount
	var unserved sum
	if short.Served != 0 {
		served = sumOf(min(short.Served, demand))
		unserved = difference(demand, served.high)
	} else {
		unserved = sumOf(min(max(short.Amount, 0), demand))
		served = difference(demand, unserved.high)
	}
	t.miss(short.Amount-unserved.value(), unserved.value(), sum{})
	if n.Rewards {
		t.penalties.addScaled(-s.Penalty, served)
	} else {
		t.penalties.addScaled(s.Penalty, unserved)
	}
	return served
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
			t.bound(0, a.wanted, a.wanted)
			for i := a.leaving - 1; i >= 0; i = l.links[i].next - 1 { // this flow comes from no source
				if head := &l.accounts[l.links[i].head]; head.parent != 0 {
					head.sourceless += math.Abs(flows[i])
				}
			}
		}
	}
	for i := len(l.order) - 1; i > 0; i-- {
		a := &l.accounts[l.order[i]]
		arc := a.parent - 1
		before := math.Abs(flows[arc])
		amount := before + (a.out.value() + a.sourceless)
		if amount == before {
			continue
		}
		t.bound(amount, 0, math.Inf(1))
		amount = max(amount, 0)
		flows[arc] = math.Copysign(amount, flows[arc])
		tail := &l.accounts[l.links[arc].tail]
		tail.out = tail.out.less(before).less(-amount)
		a.out = a.out.less(amount).less(-before)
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
