package tntp

import (
	"slices"
	"strconv"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
)

// A numbering gives the files' node numbers, or ids, their places in the network. Most ids are
// small, and a list finds those several times as fast as a map does.
type numbering struct {
	ids   []int32
	small []int32         // by id: the place plus one, or 0
	large map[int32]int32 // likewise
}

// place returns -1 for an unknown id.
func (x *numbering) place(id int32) int32 {
	if int(id) < len(x.small) {
		return x.small[id] - 1
	}
	return x.large[id] - 1
}

func (x *numbering) set(id, place int32) {
	const mostSmall = 1 << 18 // a megabyte
	if id >= mostSmall {
		x.large[id] = place + 1
		return
	}
	for int(id) >= len(x.small) {
		x.small = append(x.small, 0)
	}
	x.small[id] = place + 1
}

// addNode makes a node with an id, unless there is one.
func (t *parser) addNode(s *text.Scanner, id int32) {
	if t.nodes.place(id) < 0 && t.Affords(s, input.NameBytes) {
		t.nodes.set(id, int32(len(t.nodes.ids)))
		t.nodes.ids = append(t.nodes.ids, id)
	}
}

// numberNodes places the nodes in the order of their ids, and turns the arcs' ends from ids into places.
func (t *parser) numberNodes(firstThrough float64) {
	slices.Sort(t.nodes.ids)
	t.Nodes = len(t.nodes.ids)
	for v, id := range t.nodes.ids {
		t.nodes.set(id, int32(v))
		t.NodeNames = append(t.NodeNames, strconv.Itoa(int(id)))
		if float64(id) < firstThrough {
			t.Centroids = append(t.Centroids, int32(v))
		}
	}
	for a := range t.Arcs {
		arc := &t.Arcs[a]
		arc.From, arc.To = t.nodes.place(arc.From), t.nodes.place(arc.To)
	}
}
