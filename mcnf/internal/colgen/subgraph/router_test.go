package subgraph

import (
	"slices"
	"testing"
)

func TestRouterFollowsChordsBackToEarlierNodes(t *testing.T) {
	// The tree has the branches 1-2-3 and 1-4-5. Chords lead from 5 to 2, and from 3 to 4.
	b := &Aggregate{Sinks: []Sink{{At: 3, Amount: 2}, {At: 2, Amount: 1}, {At: 5, Amount: 4}}, Subgraph: Subgraph{
		Arc: []int32{-1, 6, 0, 1, 2, 3}, Parent: []int32{0, 0, 1, 2, 1, 4},
		Chords: []Chord{{Arc: 4, Tail: 5, Head: 2}, {Arc: 5, Tail: 3, Head: 4}},
	}}
	var r Router
	for _, c := range []struct{ lengths, tree, chords []float64 }{
		{[]float64{9, 1, 1, 1, 1, 1}, []float64{7, 7, 0, 2, 7, 7}, []float64{3, 0}},
		{[]float64{1, 1, 9, 1, 1, 1}, []float64{7, 7, 7, 6, 0, 4}, []float64{0, 4}},
		{[]float64{1, 1, 1, 1, 1, 1}, []float64{7, 7, 3, 2, 4, 4}, []float64{0, 0}},
	} {
		r.Route(b, c.lengths)
		if tree, chords := b.TreeFlows(nil), []float64{b.Chords[0].X, b.Chords[1].X}; !slices.Equal(tree, c.tree) || !slices.Equal(chords, c.chords) {
			t.Errorf("under the lengths %v the tree has %v, and the chords %v", c.lengths, tree, chords)
		}
	}
}
