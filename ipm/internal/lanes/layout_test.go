package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/braid/braid/sparse"
)

// grid returns a square grid with some further arcs between random nodes.
func grid(side int32, shortcuts int, seed uint64) (b Block) {
	add := func(tail, head int32) {
		b.Tail, b.Head, b.Link = append(b.Tail, tail), append(b.Head, head), append(b.Link, -1)
	}
	for v := range side * side {
		if b.Label = append(b.Label, v); v%side > 0 {
			add(v-1, v)
		}
		if v >= side {
			add(v-side, v)
		}
	}
	random := rand.New(rand.NewPCG(seed, 1))
	for range shortcuts {
		add(random.Int32N(side*side), random.Int32N(side*side))
	}
	return b
}

func TestLanesAreChosenByTheWorkOfTheFactor(t *testing.T) {
	for name, c := range map[string]struct {
		blocks uint64
		block  func(k uint64) Block
		widths []int
	}{
		"alike":                      {8, func(uint64) Block { return grid(40, 100, 0) }, []int{8}},
		"few arcs that fill a union": {8, func(k uint64) Block { return grid(40, 150, k) }, slices.Repeat([]int{1}, 8)},
		"one too many":               {9, func(uint64) Block { return grid(10, 0, 0) }, []int{8, 1}},
		"two sizes in turn":          {8, func(k uint64) Block { return grid(3+37*int32(k%2), 100*int(1-k%2), 0) }, []int{8, 8}},
	} {
		var blocks []Block
		for k := range c.blocks {
			blocks = append(blocks, c.block(k))
		}
		l, err := New(t.Context(), blocks, Options{MaxWork: func(int) float64 { return math.Inf(1) }, Runner: sparse.NewRunner(1)})
		if err != nil {
			t.Fatal(err)
		}
		var widths []int
		for _, g := range l.Groups {
			widths = append(widths, g.Graph.Width)
		}
		if !slices.Equal(widths, c.widths) {
			t.Errorf("%s: the widths are %v, not %v", name, widths, c.widths)
		}
	}
}
