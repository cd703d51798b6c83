package subgraph

import "math"

// Gains is a histogram, by binary exponent, of what flows would save on arcs that their
// subgraphs lack.
type Gains struct {
	counts [1 << 11]int32
}

func (g *Gains) add(gain float64) {
	g.counts[math.Float64bits(gain)>>52]++
}

// Take moves the counts of other to g.
func (g *Gains) Take(other *Gains) {
	for e, count := range other.counts {
		g.counts[e] += count
	}
	*other = Gains{}
}

// Threshold returns the gain that about so many reach, or 0 if there are fewer.
func (g *Gains) Threshold(count int) float64 {
	for e := len(g.counts) - 1; e > 0; e-- {
		here := int(g.counts[e])
		if here >= count {
			return math.Float64frombits(uint64(e)<<52) * (2 - float64(count)/float64(here))
		}
		count -= here
	}
	return 0
}
