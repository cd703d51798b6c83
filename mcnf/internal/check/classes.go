package check

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// classOf returns the class of an aggregate's members.
func (n *network) classOf(b *model.Aggregate) int32 { return n.Commodities[b.Members[0]].Class }

// A cohort is some of a point's aggregates that pay alike for every capacity.
type cohort struct {
	class      int32 // the first of theirs
	places     []int // in the point
	aggregates []model.Aggregate
}

func (n *network) cohorts(aggregates []model.Aggregate) (cohorts []cohort) {
	for i := range aggregates {
		class := n.classOf(&aggregates[i])
		k := slices.IndexFunc(cohorts, func(c cohort) bool { return n.Class(class).SameSizes(n.Class(c.class)) })
		if k < 0 {
			k, cohorts = len(cohorts), append(cohorts, cohort{class: class})
		}
		cohorts[k].places, cohorts[k].aggregates = append(cohorts[k].places, i), append(cohorts[k].aggregates, aggregates[i])
	}
	return cohorts
}

// share returns what a unit pays of a price, for the size that it has under that capacity. A unit
// that counts several times in the objective pays that much less, and its tally is weighted instead.
// The result is rounded down, and a negative price is taken as 0.
func share(price, size, weight float64) float64 {
	if size == weight || !(price > 0) {
		return max(price, 0)
	}
	paid := price * size
	if math.FMA(price, size, -paid) < 0 {
		paid = math.Nextafter(paid, 0)
	}
	part := paid / weight
	if math.FMA(part, weight, -paid) > 0 {
		part = math.Nextafter(part, 0)
	}
	return part
}

func shares(prices []float64, size, weight float64) (paid []float64) {
	for _, price := range prices {
		paid = append(paid, share(price, size, weight))
	}
	return paid
}

// loads adds up the flows under each capacity, with each unit at its size.
type loads struct {
	*network
	rows  []sum   // by capacity
	units [][]sum // by class and arc; nil for a class with no size of its own in any group
}

func (n *network) newLoads() *loads {
	return &loads{n, make([]sum, n.CapacityCount()), make([][]sum, 1+len(n.Classes))}
}

// add enters some amounts on the arcs of an aggregate's flow.
func (l *loads) add(b *model.Aggregate, amounts []float64) {
	number := l.classOf(b)
	class, atNodes := l.Class(number), l.rows[len(l.Arcs)+len(l.Groups):]
	if len(class.GroupSizes) > 0 && l.units[number] == nil {
		l.units[number] = make([]sum, len(l.Arcs))
	}
	units := l.units[number]
	for j, a := range b.Flow.Arcs {
		tail, head, amount := l.Arcs[a].Along(amounts[j])
		l.rows[a].addTimes(class.Size, amount)
		if l.NodeCapacities != nil {
			atNodes[head].addTimes(class.Size, amount)
		}
		if l.Outflows != nil {
			atNodes[l.Nodes+int(tail)].addTimes(class.Size, amount)
		}
		if units != nil {
			units[a].add(amount)
		}
	}
}

// finish adds up the groups, and returns the loads.
func (l *loads) finish() []sum {
	groups := l.rows[len(l.Arcs):]
	for g, group := range l.Groups {
		for _, a := range group.Arcs {
			groups[g].addScaled(1, l.rows[a])
		}
	}
	for number, units := range l.units {
		class := l.Class(int32(number))
		for i := 0; i < len(class.GroupSizes) && units != nil; i++ {
			own := class.GroupSizes[i]
			for _, a := range l.Groups[own.Group].Arcs {
				groups[own.Group].addScaled(own.Size, units[a])
				groups[own.Group].addScaled(-class.Size, units[a])
			}
		}
	}
	return l.rows
}
