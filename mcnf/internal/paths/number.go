package paths

import "slices"

// clusterSize fills a few cache lines with each array.
const clusterSize = 32

// number returns a number for each node such that neighbours tend to be close: it grows
// one small cluster after another, each from the edge of the last. Files often number
// their nodes at random, and a search then waits on memory for most of its time.
func number(nodes int, tail, head []int32) []int32 {
	neighbours := newAdjacency(nodes, tail, head)
	numbers, next := slices.Repeat([]int32{-1}, nodes), int32(0)
	var seeds, cluster []int32
	for first := range int32(nodes) {
		for seeds = append(seeds, first); len(seeds) > 0; {
			seed := seeds[len(seeds)-1]
			seeds = seeds[:len(seeds)-1]
			if numbers[seed] >= 0 {
				continue
			}
			cluster, numbers[seed], next = append(cluster[:0], seed), next, next+1
			for i := 0; i < len(cluster); i++ {
				for _, step := range neighbours.steps[neighbours.start[cluster[i]]:neighbours.start[cluster[i]+1]] {
					if v := step.node; numbers[v] < 0 && len(cluster) < clusterSize {
						cluster, numbers[v], next = append(cluster, v), next, next+1
					} else if numbers[v] < 0 {
						seeds = append(seeds, v)
					}
				}
			}
		}
	}
	return numbers
}
