package colgen

import "math"

// gains counts, by their binary exponents, what flows would save on arcs that their
// subgraphs lack.
type gains struct {
	counts [1 << 11]int32
	total  int
}

func (g *gains) add(gain float64) {
	g.counts[math.Float64bits(gain)>>52]++
	g.total++
}

// take moves the counts of other to g.
func (g *gains) take(other *gains) {
	for e, count := range other.counts {
		g.counts[e] += count
	}
	g.total += other.total
	*other = gains{}
}

// threshold returns the gain that about so many reach, or 0 if there are fewer.
func (g *gains) threshold(count int) float64 {
	for e := len(g.counts) - 1; e > 0; e-- {
		if here := int(g.counts[e]); here < count {
			count -= here
		} else {
			return math.Float64frombits(uint64(e)<<52) * (2 - float64(count)/float64(here))
		}
	}
	return 0
}
