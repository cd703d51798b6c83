// Package bush holds the flow of one origin as an acyclic subgraph, which traffic assignment
// calls a bush. It finds the pairs of alternative segments between which that flow may move
// (Bar-Gera, 2010), moves it, and makes the bush whole again.
package bush

import (
	"iter"

	"github.com/braid/braid/internal/buffer"
)

// A Network is a graph with one more node, the root, from which an arc leads to each other node.
// All flow starts there, and enters the graph at its origin's sources.
type Network struct {
	Ways []Way // the graph's arcs, and then those from the root by node
	// Keys are random numbers by way. Two origins' keys for a way are the same if they pay alike there.
	Keys []uint64
	Arcs int32 // of the graph
	Root int32
}

// A Way is an arc and its present length.
type Way struct {
	Tail, Head int32
	Length     float64
}

// An Own way has its own length and key for one bush.
type Own struct {
	Way    int32
	Length float64
	Key    uint64
}

// A Sink is a demand that must be served.
type Sink struct {
	Node   int32
	Amount float64
}

// An Option is a demand that may go unserved.
type Option struct {
	Sink
	Penalty float64
	paired  bool // by the last Survey
}

// A Bush is the flow from one origin.
type Bush struct {
	Sinks   []Sink
	Options []Option
	Own     []Own
	Pairs   []Pair // as the last Survey found them

	// Each amount has a slot. An option has two, for what is served and for what is not, and the
	// ways follow those. After Tidy the ways are grouped by head, in topological order, and the fullest of each group is its first.
	amounts []float64
	ways    []int32 // by slot
	slots   []int32 // those that bound the pairs
	spare   []int32 // the ways into merges that Tidy has dropped since the last Survey
}

// Clear removes all flow, and leaves every option unserved.
func (b *Bush) Clear() {
	b.amounts, b.ways = buffer.Resized(b.amounts, b.firstWay()), buffer.Resized(b.ways, b.firstWay())
	for i, o := range b.Options {
		b.SetUnserved(i, o.Amount)
	}
}

func (b *Bush) firstWay() int { return 2 * len(b.Options) }

// Unserved returns what is served of an option, and what is not.
func (b *Bush) Unserved(option int) (served, unserved float64) {
	return b.amounts[2*option], b.amounts[2*option+1]
}

// SetUnserved sets how much of an option is. Call Tidy afterwards.
func (b *Bush) SetUnserved(option int, amount float64) {
	amount = min(max(amount, 0), b.Options[option].Amount)
	b.amounts[2*option], b.amounts[2*option+1] = b.Options[option].Amount-amount, amount
}

// Add puts flow on a way that has none, and returns its slot. Call Tidy afterwards.
func (b *Bush) Add(way int32, amount float64) int32 {
	b.ways, b.amounts = append(b.ways, way), append(b.amounts, amount)
	return int32(len(b.ways) - 1)
}

// take replaces the ways and their amounts by another bush's from some slot on. It leaves a little room to grow.
func (b *Bush) take(from *Bush, first int) {
	const room = 16 // a part in so many
	options := b.firstWay()
	if size := options + len(from.ways) - first; size > cap(b.ways) {
		b.ways = append(make([]int32, 0, size+size/room), b.ways[:options]...)
		b.amounts = append(make([]float64, 0, size+size/room), b.amounts[:options]...)
	}
	b.ways, b.amounts = append(b.ways[:options], from.ways[first:]...), append(b.amounts[:options], from.amounts[first:]...)
}

// Flows yields the ways and their amounts, some of which may be 0.
func (b *Bush) Flows() iter.Seq2[int32, float64] {
	return func(yield func(int32, float64) bool) {
		amounts := b.amounts[b.firstWay():]
		for i, way := range b.ways[b.firstWay():] {
			if !yield(way, amounts[i]) {
				return
			}
		}
	}
}

// Size returns the number of slots.
func (b *Bush) Size() int { return len(b.ways) }

// Bytes returns about the memory that the flow and the pairs take.
func (b *Bush) Bytes() int64 { return int64(12*cap(b.ways) + 4*cap(b.slots) + 32*cap(b.Pairs)) }
