package check

// A graph is a network laid out for searches. Its nodes are renumbered, depth first, so
// that those which a search meets together lie together in memory.
//
// An end is a node that no step leaves, or a centroid. Most steps of a timetable lead to
// ends, and matter only to a search that is aimed at them, so they are listed apart.
type graph struct {
	place, node []int32 // the place of each of the network's nodes, and the inverse
	first       []int32 // the steps from v start at first[2v], and those to ends at first[2v+1]
	steps       []step
	firstTail   []int32 // of each end, in tails
	tails       []int32 // of the steps to ends
	width       float64 // of the buckets of a search's queue
	flat        bool    // most steps have no length, so that very many nodes tie

	componentEnd []int32 // by node: where its strongly connected component ends; nil if they are large
}

// A step is one way along an arc.
type step struct {
	head, arc int32
	length    float64 // for a commodity that has no terms of its own
}

// eachWay visits the ways along the arcs.
func (n *network) eachWay(visit func(tail, head, arc int32)) {
	for a := range int32(len(n.Arcs)) {
		arc := &n.Arcs[a]
		visit(arc.From, arc.To, a)
		if arc.TwoWay {
			visit(arc.To, arc.From, a)
		}
	}
}

// grouped sorts what each yields into so many lists, and returns where each starts.
func grouped[T any](lists int, each func(yield func(list int32, item T))) (first []int32, items []T) {
	first = make([]int32, lists+2)
	each(func(list int32, _ T) { first[list+2]++ })
	for i := 1; i < len(first); i++ {
		first[i] += first[i-1]
	}
	items = make([]T, first[lists+1])
	each(func(list int32, item T) {
		items[first[list+1]] = item
		first[list+1]++
	})
	return first[:lists+1], items
}

func newGraph(p *cohortPaths) *graph {
	crossed := make([]bool, p.Nodes)
	p.eachWay(func(tail, _, _ int32) { crossed[tail] = !p.centroid[tail] })
	first, steps := grouped(p.Nodes, func(yield func(int32, step)) {
		p.eachWay(func(tail, head, a int32) { yield(tail, step{head, a, p.length(p.Arcs[a].Cost, a, head)}) })
	})
	g := &graph{first: make([]int32, 1, 2*p.Nodes+1), steps: make([]step, 0, len(steps)), width: bucketWidth(steps)}
	free := 0
	for _, s := range steps {
		if s.length == 0 {
			free++
		}
	}
	g.flat = 2*free > len(steps)
	g.number(first, steps, crossed)
	g.gatherComponents(p, crossed)
	for _, v := range g.node {
		for _, onward := range []bool{true, false} {
			for _, s := range steps[first[v]:first[v+1]] {
				if crossed[s.head] == onward {
					g.steps = append(g.steps, step{g.place[s.head], s.arc, s.length})
				}
			}
			g.first = append(g.first, int32(len(g.steps)))
		}
	}
	g.firstTail, g.tails = grouped(p.Nodes, func(yield func(int32, int32)) {
		for v := range int32(p.Nodes) {
			for _, s := range g.steps[g.first[2*v+1]:g.first[2*v+2]] {
				yield(s.head, v)
			}
		}
	})
	return g
}

// number numbers the nodes in the reverse of the order in which a depth-first walk
// leaves them.
func (g *graph) number(first []int32, steps []step, crossed []bool) {
	count := len(crossed)
	g.place, g.node = make([]int32, count), make([]int32, count)
	seen, next := make([]bool, count), append([]int32(nil), first...)
	var path []int32
	for root := range int32(count) {
		if !seen[root] {
			path, seen[root] = append(path, root), true
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if next[v] == first[v+1] {
				count--
				g.place[v], g.node[count], path = int32(count), v, path[:len(path)-1]
			} else if head := steps[next[v]].head; crossed[head] && !seen[head] {
				path, seen[head] = append(path, head), true
			} else {
				next[v]++
			}
		}
	}
}
