package colgen

import (
	"slices"
	"testing"
)

func TestRouterFollowsChordsBackToEarlierNodes(t *testing.T) {
	// The tree has the branches 1-2-3 and 1-4-5. Chords lead from 5 to 2, and from 3 to 4.
	b := &aggregate{sinks: []sink{{at: 3, amount: 2}, {at: 2, amount: 1}, {at: 5, amount: 4}}, subgraph: subgraph{
		arc: []int32{-1, 6, 0, 1, 2, 3}, parent: []int32{0, 0, 1, 2, 1, 4},
		chords: []chord{{arc: 4, tail: 5, head: 2}, {arc: 5, tail: 3, head: 4}},
	}}
	var r router
	for _, c := range []struct{ lengths, tree, chords []float64 }{
		{[]float64{9, 1, 1, 1, 1, 1}, []float64{7, 7, 0, 2, 7, 7}, []float64{3, 0}},
		{[]float64{1, 1, 9, 1, 1, 1}, []float64{7, 7, 7, 6, 0, 4}, []float64{0, 4}},
		{[]float64{1, 1, 1, 1, 1, 1}, []float64{7, 7, 3, 2, 4, 4}, []float64{0, 0}},
	} {
		r.measure(b, c.lengths)
		r.send(b)
		if tree, chords := b.treeFlows(nil), []float64{b.chords[0].x, b.chords[1].x}; !slices.Equal(tree, c.tree) || !slices.Equal(chords, c.chords) {
			t.Errorf("under the lengths %v the tree has %v, and the chords %v", c.lengths, tree, chords)
		}
	}
}
