package lanes

import (
	"context"
	"math"
	"slices"

	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/kernels"
	"github.com/braid/braid/sparse"
)

// A family is the union of the graphs of some blocks, which then share its
// ordering and index streams. Its arcs are called slots.
type family struct {
	members          []member
	nodes            int
	tail, head, link []int32
	linked           int // the slots with a link, which come first
	width            int

	// These are set by order.
	rank, position []int32 // the new number of each node and of each slot
	laplacian      *sparse.Laplacian
}

// A member says where a block's nodes and arcs are in its family.
type member struct {
	block      int
	node, slot []int32
}

type slotKey struct{ tail, head, link int32 }

// union grows a family block by block.
type union struct {
	family
	arcs   int
	nodeOf []int32 // by label, plus one
	labels []int32
	first  map[slotKey]int32
	slots  []slotState
}

// A slotState chains the parallel slots of one key, so that a member takes each at most once.
type slotState struct {
	next   int32 // a parallel slot with the same key, or -1
	user   int32 // the last member to use this key, plus one; -1 on all but its first slot
	cursor int32 // the parallel slot that it used last
}

// newUnion leaves room for a second block like the first.
func newUnion(nodeOf []int32, arcs int) *union {
	u := &union{nodeOf: nodeOf, first: make(map[slotKey]int32, arcs), slots: make([]slotState, 0, 2*arcs)}
	u.tail, u.head, u.link = make([]int32, 0, 2*arcs), make([]int32, 0, 2*arcs), make([]int32, 0, 2*arcs)
	return u
}

// findFamilies takes the blocks from the largest down, and puts them together for as
// long as their arcs overlap. It stops short if ctx ends.
func findFamilies(ctx context.Context, blocks []Block) (families []*family) {
	var queue []int
	labels, class := int32(0), make([]int, len(blocks))
	for k, b := range blocks {
		if len(b.Label) > 0 {
			labels = max(labels, slices.Max(b.Label)+1)
			queue = append(queue, k)
			class[k] = int(math.Log(float64(len(b.Label))) / math.Log(sizeClass))
		}
	}
	slices.SortStableFunc(queue, func(j, k int) int { return class[k] - class[j] })
	nodeOf := make([]int32, labels)
	for len(queue) > 0 && ctx.Err() == nil {
		u := newUnion(nodeOf, len(blocks[queue[0]].Tail))
		for len(queue) > 0 && ctx.Err() == nil && u.join(blocks, queue[0]) {
			queue = queue[1:]
		}
		for _, label := range u.labels {
			nodeOf[label] = 0
		}
		u.width = kernels.Lanes
		if float64(u.groups()*kernels.Lanes*len(u.tail)) <= maxPadding*float64(u.arcs) {
			families = append(append(families, &u.family), u.shed(blocks)...)
		} else {
			families = append(families, u.apart(blocks)...)
		}
	}
	return families
}

func (f *family) groups() int { return (len(f.members) + f.width - 1) / f.width }

// shed removes the members of a last group that would be nearly empty, and returns a
// family for each.
func (f *family) shed(blocks []Block) []*family {
	whole := len(f.members) / f.width * f.width
	if whole == 0 || len(f.members)-whole >= fewestMembers {
		return nil
	}
	rest := family{members: f.members[whole:]}
	f.members = f.members[:whole]
	return rest.apart(blocks)
}

// apart returns a family for each member.
func (f *family) apart(blocks []Block) (families []*family) {
	for _, m := range f.members {
		families = append(families, alone(blocks[m.block], m.block))
	}
	return families
}

func alone(b Block, k int) *family {
	return &family{members: []member{{k, scratch.Identity(nil, len(b.Label)), scratch.Identity(nil, len(b.Tail))}}, nodes: len(b.Label),
		tail: b.Tail, head: b.Head, link: b.Link, width: 1}
}

// join adds block k, unless that would leave the lanes too empty; then the union
// is as it was, but closed to further blocks.
func (u *union) join(blocks []Block, k int) bool {
	b, m := blocks[k], member{block: k}
	nodes, slots := u.nodes, len(u.tail)
	if last := len(u.members) - 1; last >= 0 && b.Equal(blocks[u.members[last].block]) {
		m.node, m.slot = u.members[last].node, u.members[last].slot
	} else {
		m.node, m.slot = u.placeNodes(b), make([]int32, len(b.Tail))
		slot := int32(-1)
		for a := range b.Tail {
			slot = u.placeArc(slotKey{m.node[b.Tail[a]], m.node[b.Head[a]], b.Link[a]}, slot+1)
			m.slot[a] = slot
		}
	}
	fresh, count := len(u.tail)-slots, len(u.members)+1
	if count > 1 && (leastOverlap*(len(b.Tail)-fresh) < len(b.Tail) || float64(len(u.tail)*count) > maxPadding*float64(u.arcs+len(b.Tail))) {
		u.nodes, u.tail, u.head, u.link = nodes, u.tail[:slots], u.head[:slots], u.link[:slots]
		return false
	}
	u.members = append(u.members, m)
	u.arcs += len(b.Tail)
	return true
}

func (u *union) placeNodes(b Block) []int32 {
	node := make([]int32, len(b.Label))
	for v, label := range b.Label {
		if u.nodeOf[label] == 0 {
			u.nodes++
			u.nodeOf[label] = int32(u.nodes)
			u.labels = append(u.labels, label)
		}
		node[v] = u.nodeOf[label] - 1
	}
	return node
}

// placeArc returns a slot with the key that the new member has not used yet.
// Blocks tend to list their arcs alike, so it tries the guess before the map.
func (u *union) placeArc(key slotKey, guess int32) int32 {
	first, fresh, user := guess, int32(len(u.tail)), int32(len(u.members)+1)
	if guess >= fresh || u.slots[guess].user < 0 || key != (slotKey{u.tail[guess], u.head[guess], u.link[guess]}) {
		var known bool
		first, known = u.first[key]
		if !known {
			u.first[key] = fresh
			u.addSlot(key, slotState{-1, user, fresh})
			return fresh
		}
	}
	state := &u.slots[first]
	if state.user != user {
		state.user, state.cursor = user, first
		return first
	}
	if u.slots[state.cursor].next < 0 {
		u.slots[state.cursor].next = fresh
		u.addSlot(key, slotState{-1, -1, -1})
	}
	state = &u.slots[first]
	state.cursor = u.slots[state.cursor].next
	return state.cursor
}

func (u *union) addSlot(key slotKey, state slotState) {
	u.tail, u.head, u.link = append(u.tail, key.tail), append(u.head, key.head), append(u.link, key.link)
	u.slots = append(u.slots, state)
}
