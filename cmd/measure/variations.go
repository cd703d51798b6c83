package main

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/braid/braid/mcnf"
)

// A network is an origin-destination instance, as the rows of a planner's tables.
type network struct {
	arcs     []arc
	demands  []demand
	ownCosts [][]string // commodity, arc and cost
}

type arc struct {
	from, to       mcnf.Node
	cost, capacity float64
}

type demand struct {
	commodity       string
	from, to        mcnf.Node
	amount, penalty float64 // the penalty is infinite if the demand must be served
}

// A variation changes a network in one way that planners often do.
type variation func(*network, *rand.Rand) error

func networkOf(p *mcnf.Problem) (*network, error) {
	n, size := new(network), p.Size()
	for a := range mcnf.Arc(size.Arcs) {
		from, to := p.Ends(a)
		n.arcs = append(n.arcs, arc{from, to, p.Cost(a), p.Capacity(a)})
	}
	for k := range mcnf.Commodity(size.Commodities) {
		d, ends := demand{penalty: math.Inf(1)}, 0
		for v, amount := range p.Supplies(k) {
			ends++
			if amount > 0 {
				d.from, d.amount = v, amount
			} else {
				d.to = v
			}
		}
		if ends > 2 {
			return nil, fmt.Errorf("commodity %s is not a demand from one origin to one destination", p.CommodityName(k))
		}
		if d.amount > 0 {
			n.demands = append(n.demands, d)
		}
	}
	if len(n.demands) == 0 {
		return nil, errors.New("it has no demands")
	}
	return n, nil
}

// writeVaried writes the tables of a changed copy into a folder. They are the same on every call.
func (n *network) writeVaried(folder string, vary variation) error {
	changed := &network{arcs: slices.Clone(n.arcs), demands: slices.Clone(n.demands)}
	if err := vary(changed, rand.New(rand.NewPCG(1, 1))); err != nil {
		return err
	}
	return changed.write(folder)
}

func (n *network) write(folder string) error {
	arcs := [][]string{{"arc", "from", "to", "cost", "capacity"}}
	for i, a := range n.arcs {
		arcs = append(arcs, []string{arcName(i), nodeName(a.from), nodeName(a.to), numeral(a.cost), numeral(a.capacity)})
	}
	demands := [][]string{{"commodity", "from", "to", "amount", "penalty"}}
	for _, d := range n.demands {
		demands = append(demands, []string{d.commodity, nodeName(d.from), nodeName(d.to), numeral(d.amount), numeral(d.penalty)})
	}
	files := map[string]sheet{"arcs.csv": arcs, "demands.csv": demands}
	if n.ownCosts != nil {
		files["costs.csv"] = append([][]string{{"commodity", "arc", "cost"}}, n.ownCosts...)
	}
	return writeSheets(folder, files)
}

func arcName(a int) string        { return fmt.Sprint("a", a) }
func nodeName(v mcnf.Node) string { return strconv.Itoa(int(v) + 1) }

// numeral leaves infinity blank.
func numeral(v float64) string {
	if math.IsInf(v, 1) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func (n *network) origins() (origins []mcnf.Node) {
	for _, d := range n.demands {
		origins = append(origins, d.from)
	}
	slices.Sort(origins)
	return slices.Compact(origins)
}

// sampleArcs returns distinct arcs, or all of them if there are too few.
func (n *network) sampleArcs(count int, random *rand.Rand) (sample []int) {
	for len(sample) < min(count, len(n.arcs)) {
		if a := random.IntN(len(n.arcs)); !slices.Contains(sample, a) {
			sample = append(sample, a)
		}
	}
	return sample
}

func unchanged(*network, *rand.Rand) error { return nil }

// zeroCosts asks only whether the demands fit.
func zeroCosts(n *network, _ *rand.Rand) error {
	for a := range n.arcs {
		n.arcs[a].cost = 0
	}
	return nil
}

// negativeCost lets one arc earn a little. Every way into it costs more, so it lies on no negative cycle.
func negativeCost(n *network, random *rand.Rand) error {
	const earning = 0.01
	cheapToEnter := map[mcnf.Node]bool{}
	for _, a := range n.arcs {
		cheapToEnter[a.to] = cheapToEnter[a.to] || a.cost <= 2*earning
	}
	for _, i := range random.Perm(len(n.arcs)) {
		if a := &n.arcs[i]; !cheapToEnter[a.from] && a.from != a.to {
			a.cost = -earning
			return nil
		}
	}
	return errors.New("every arc follows one that is nearly free")
}

// ownCosts makes each origin a commodity, for which three arcs cost up to twice as much.
func ownCosts(n *network, random *rand.Rand) error {
	for i, d := range n.demands {
		n.demands[i].commodity = "o" + nodeName(d.from)
	}
	for _, origin := range n.origins() {
		for _, a := range n.sampleArcs(3, random) {
			n.ownCosts = append(n.ownCosts, []string{"o" + nodeName(origin), arcName(a), numeral(n.arcs[a].cost * (1 + random.Float64()))})
		}
	}
	return nil
}

// severalSources makes every three origins one commodity, so that any of them may serve its destinations.
func severalSources(n *network, random *rand.Rand) error {
	origins, commodity := n.origins(), map[mcnf.Node]string{}
	for place, i := range random.Perm(len(origins)) {
		commodity[origins[i]] = fmt.Sprint("m", place/3)
	}
	for i, d := range n.demands {
		n.demands[i].commodity = commodity[d.from]
	}
	return nil
}

// penalties lets every demand go unserved at 1,000 a unit.
func penalties(n *network, _ *rand.Rand) error {
	for i := range n.demands {
		n.demands[i].penalty = 1000
	}
	return nil
}

// closedArcs gives one arc in each hundred a parallel one of half the cost and no capacity.
func closedArcs(n *network, random *rand.Rand) error {
	for _, i := range n.sampleArcs(len(n.arcs)/100, random) {
		a := n.arcs[i]
		n.arcs = append(n.arcs, arc{a.from, a.to, a.cost / 2, 0})
	}
	return nil
}
