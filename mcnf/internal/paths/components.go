package paths

import "slices"

// components is the strongly connected components of some arcs, in topological order.
type components struct {
	of    []int32 // by node: its component
	start []int32 // of each component in nodes
	nodes []int32 // a component's are in the order in which a depth-first search met them
}

func (c *components) count() int              { return len(c.start) - 1 }
func (c *components) members(k int32) []int32 { return c.nodes[c.start[k]:c.start[k+1]] }

// newComponents is Tarjan's method, given the steps out of each node.
func newComponents(out adjacency) components {
	n := len(out.start) - 1
	c := components{of: make([]int32, n), start: []int32{int32(n)}, nodes: make([]int32, n)}
	// An open node's height is its place in open plus one, and low is the least that it is known to reach.
	height, low, next := make([]int32, n), make([]int32, n), slices.Clone(out.start)
	var path, open []int32
	enter := func(v int32) {
		path, open = append(path, v), append(open, v)
		height[v], low[v] = int32(len(open)), int32(len(open))
	}
	for root := range int32(n) {
		if height[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if next[v] < out.start[v+1] {
				if head := out.steps[next[v]].node; height[head] == 0 {
					enter(head)
				} else {
					low[v] = min(low[v], low[head])
					next[v]++
				}
				continue
			}
			path = path[:len(path)-1]
			if low[v] < height[v] {
				continue
			}
			members := open[height[v]-1:]
			open = open[:height[v]-1]
			first := c.start[len(c.start)-1] - int32(len(members))
			c.start = append(c.start, first)
			copy(c.nodes[first:], members)
			for _, u := range members {
				low[u] = int32(n)
			}
		}
	}
	slices.Reverse(c.start)
	for k := range int32(c.count()) {
		for _, v := range c.members(k) {
			c.of[v] = k
		}
	}
	return c
}

// byTime returns a topological order of the components that is near that of time in a
// time-expanded network: by the mean of the earliest and the latest level that each could have.
func (c *components) byTime(out adjacency) []int32 {
	before, after := make([]int32, c.count()), make([]int32, c.count()) // the most arcs on a path
	for _, v := range c.nodes {
		for _, step := range out.list(v) {
			if from, to := c.of[v], c.of[step.node]; from != to {
				before[to] = max(before[to], before[from]+1)
			}
		}
	}
	for _, v := range slices.Backward(c.nodes) {
		for _, step := range out.list(v) {
			if from, to := c.of[v], c.of[step.node]; from != to {
				after[from] = max(after[from], after[to]+1)
			}
		}
	}
	levels, level := slices.Max(before)+1, before
	for k := range level {
		level[k] += levels - after[k]
	}
	order := make([]int32, c.count())
	for i, step := range newAdjacency(2*int(levels), level, level).steps {
		order[i] = step.arc
	}
	return order
}
