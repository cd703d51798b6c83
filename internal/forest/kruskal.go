package forest

import "github.com/braid/braid/internal/buffer"

// Kruskal grows a spanning forest from edges that are offered best first, and then roots it.
// If Outranks is set, each tree's root is the leader of its set.
type Kruskal struct {
	Sets
	nodes    []incidence
	branches []Branch
}

// An incidence sums up a node's edges in the forest. At a leaf, the exclusive ors are its
// only edge and its only neighbour.
type incidence struct{ degree, edges, neighbours int32 }

// A Branch is an edge of a rooted forest.
type Branch struct{ Node, Parent, Edge int32 }

// Reset starts a forest with n nodes and no edges.
func (k *Kruskal) Reset(n int) {
	k.Sets.Reset(n)
	k.nodes = buffer.Zeroed(k.nodes, n)
	k.branches = buffer.Resized(k.branches, n)
}

// Offer adds an edge between u and v unless it would close a cycle, and reports whether it did.
func (k *Kruskal) Offer(edge, u, v int32) bool {
	if !k.Union(u, v) {
		return false
	}
	k.nodes[u].toggle(edge, v, 1)
	k.nodes[v].toggle(edge, u, 1)
	return true
}

func (n *incidence) toggle(edge, neighbour, change int32) {
	n.degree += change
	n.edges ^= edge
	n.neighbours ^= neighbour
}

// Root ends the forest's growth and returns its branches, each node's before its parent's.
// It peels from each leaf in ascending order, for as long as that makes the parent a leaf.
// The branches last until the next Reset.
func (k *Kruskal) Root() []Branch {
	branches := k.branches[:0]
	for leaf := range int32(len(k.nodes)) {
		for v := leaf; k.nodes[v].degree == 1 && (k.Outranks == nil || k.parent[v] >= 0); {
			edge, parent := k.nodes[v].edges, k.nodes[v].neighbours
			branches = append(branches, Branch{v, parent, edge})
			k.nodes[v].degree = -1
			k.nodes[parent].toggle(edge, v, -1)
			v = parent
		}
	}
	return branches
}

// IsRoot reports, after Root, whether a node has no parent.
func (k *Kruskal) IsRoot(v int32) bool { return k.nodes[v].degree == 0 }

// A Sorter puts edges in order for Kruskal's method, in linear time.
type Sorter struct{ order, spare, start []int32 }

// Sort returns the indices of the keys by ascending key, and by ascending index among equal
// keys. Only the given number of low bits count. The result lasts until the next Sort.
func (s *Sorter) Sort(keys []uint32, bits int) []int32 {
	const digitBits = 11 // the counts of one radix pass fit the first-level cache
	s.order = buffer.Resized(s.order, len(keys))
	s.spare = buffer.Resized(s.spare, len(keys))
	for i := range s.order {
		s.order[i] = int32(i)
	}
	for shift := uint(0); shift < uint(bits); shift += digitBits {
		mask := uint32(1)<<min(digitBits, uint(bits)-shift) - 1
		s.start = buffer.Zeroed(s.start, int(mask)+2)
		start, sorted := s.start, s.spare
		for _, key := range keys {
			start[key>>shift&mask+1]++
		}
		for digit := range mask {
			start[digit+1] += start[digit]
		}
		for _, i := range s.order {
			at := &start[keys[i]>>shift&mask]
			sorted[*at] = i
			*at++
		}
		s.order, s.spare = sorted, s.order
	}
	return s.order
}
