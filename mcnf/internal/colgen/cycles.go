package colgen

import "slices"

// cancelCycles takes the flow that goes round cycles out of a subgraph. Interior
// points have some wherever two routes cross in opposite ways; it only costs and loads.
func (w *sweeper) cancelCycles(b *aggregate) {
	if len(b.chords) == 0 {
		return
	}
	b.chords = w.feasibleChords(b)
	// Arc v is the tree's into node v, and the chords follow.
	nodes := len(b.arc)
	flow, tail, next, first := slices.Clone(w.flow), slices.Clone(b.parent), make([]int32, nodes), make([]int32, nodes)
	for v := range first {
		first[v] = int32(v)
	}
	for _, c := range b.chords {
		flow, tail, next = append(flow, c.x), append(tail, c.tail), append(next, first[c.head])
		first[c.head] = int32(len(flow) - 1)
	}
	// The search goes against the flow. first[v] is v's next arc to try, or 0 once it has none.
	depth := make([]int, nodes) // a node's place on the path, plus one
	for start := range int32(nodes) {
		path := []int32{start}
		for depth[start] = 1; len(path) > 0; {
			v := path[len(path)-1]
			switch a := first[v]; {
			case a == 0:
				path, depth[v] = path[:len(path)-1], 0
			case flow[a] <= 0 || first[tail[a]] == 0:
				first[v] = next[a]
			case depth[tail[a]] == 0:
				path, depth[tail[a]] = append(path, tail[a]), len(path)+1
			default:
				cycle, least := path[depth[tail[a]]-1:], infinity
				for _, u := range cycle {
					least = min(least, flow[first[u]])
				}
				for _, u := range cycle {
					flow[first[u]] -= least
					depth[u] = 0
				}
				path = path[:len(path)-len(cycle)+1]
				depth[cycle[0]] = len(path)
			}
		}
	}
	for i := range b.chords {
		b.chords[i].x = flow[nodes+i]
	}
}
