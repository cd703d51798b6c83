package order

import "github.com/braid/braid/internal/scratch"

// A Tree is an order of elimination with its elimination tree.
type Tree struct {
	Order  []int32 // the node of each step
	Rank   []int32 // the step of each node
	Parent []int32 // of each step, or -1
}

func three(s *scratch.Stack, n int) (a, b, c []int32) {
	return scratch.Take[int32](s, n), scratch.Take[int32](s, n), scratch.Take[int32](s, n)
}

// Tree finds the elimination tree of an order (Liu, 1986), and keeps the order.
func (g Graph) Tree(s *scratch.Stack, order []int32) Tree {
	rank, parent, top := three(s, len(order))
	for j, v := range order {
		rank[v], parent[j], top[j] = int32(j), -1, -1
	}
	for j := range int32(len(order)) {
		for _, u := range g.Neighbours(order[j]) {
			for k := rank[u]; uint32(k) < uint32(j); {
				above := top[k]
				top[k] = j
				if above < 0 {
					parent[k] = j
				}
				k = above
			}
		}
	}
	return Tree{order, rank, parent}
}

// Postorder returns a tree with the same fill in which each subtree is contiguous.
// It also returns the new place of each step, and does not read t.Rank.
func (t Tree) Postorder(s *scratch.Stack) (post Tree, place []int32) {
	order, parents, n := t.Order, t.Parent, len(t.Order)
	post.Order, post.Rank, post.Parent = three(s, n)
	place = scratch.Take[int32](s, n)
	defer s.Release(s.Top())
	size := scratch.Zeroed[int32](s, n)
	for j, p := range parents {
		size[j]++
		if p >= 0 {
			size[p] += size[j]
		}
	}
	free, rootFree := size, int32(n) // the end of the room left below each step, once it is placed
	for j := n - 1; j >= 0; j-- {
		room, parent := &rootFree, parents[j]
		if parent >= 0 {
			room, parent = &free[parent], place[parent]
		}
		step := *room - 1
		*room -= size[j]
		free[j], place[j] = step, step
		post.Order[step], post.Rank[order[j]], post.Parent[step] = order[j], step, parent
	}
	return post, place
}

// Counts returns the number of entries below the diagonal in each column of the
// factor, for a tree in postorder (Gilbert, Ng and Peyton, 1994). A row of the factor
// is a subtree: each of its leaves adds one to a sum over descendants, and each place
// where two of its branches meet takes one away.
func (g Graph) Counts(s *scratch.Stack, t Tree) []int32 {
	n := len(t.Order)
	count := scratch.Zeroed[int32](s, n)
	defer s.Release(s.Top())
	first, set, lastLeaf := three(s, n)
	for j := range int32(n) {
		first[j], set[j], lastLeaf[j] = j, j, -1
	}
	for j, p := range t.Parent {
		if p >= 0 {
			first[p] = min(first[p], first[j])
		}
	}
	for step, p := range t.Parent {
		j, lowest := int32(step), first[step]
		for _, u := range g.Neighbours(t.Order[j]) {
			i := t.Rank[u]
			leaf := lastLeaf[i]
			if i < j || leaf >= lowest {
				continue
			}
			count[j]++
			lastLeaf[i] = j
			if leaf < 0 {
				count[i]--
				continue
			}
			for set[leaf] != leaf {
				set[leaf] = set[set[leaf]]
				leaf = set[leaf]
			}
			count[leaf]--
		}
		if p >= 0 {
			set[j] = p
			count[p] += count[j]
		}
	}
	return count
}

// Tree returns the tree of an ordering of g in postorder, and its Counts.
func (o Ordering) Tree(s *scratch.Stack, g Graph) (t Tree, count []int32) {
	if o.parent == nil {
		t, _ = g.Tree(s, o.Nodes).Postorder(s)
		return t, g.Counts(s, t)
	}
	t, place := Tree{Order: o.Nodes, Parent: o.parent}.Postorder(s)
	count = scratch.Take[int32](s, len(place))
	for j, step := range place {
		count[step] = o.count[j]
	}
	return t, count
}
