package testproblem

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/braid/braid/mcnf"
)

// Awkward returns a small network that may be degenerate, infeasible or unbounded.
// Its data are small multiples of a quarter, so ties and exact fits are common and
// another solver's tolerances cannot change the status.
func Awkward(seed uint64) *mcnf.Problem {
	random, p := rand.New(rand.NewPCG(seed, 3)), new(mcnf.Problem)
	chance := func(share float64) bool { return random.Float64() < share }
	quarters := func(most int) float64 { return float64(random.IntN(4*most+1)) / 4 }
	nodes, negative, tight, free := 2+random.IntN(14), chance(0.3), chance(0.5), chance(0.1)
	cost := func() float64 {
		if free {
			return 0
		} else if negative && chance(0.2) {
			return -quarters(4)
		}
		return quarters(6)
	}
	for range nodes {
		p.AddNode("")
	}
	arcs, leaving := nodes+random.IntN(3*nodes), make([][]mcnf.Arc, nodes)
	for range arcs {
		from := random.IntN(nodes)
		leaving[from] = append(leaving[from], p.AddArc(mcnf.Node(from), mcnf.Node(random.IntN(nodes)), cost(), mcnf.Unlimited))
	}
	load := make([]float64, arcs)
	for range 1 + random.IntN(12) {
		k, supply, flow := p.AddCommodity(""), make([]float64, nodes), make([]float64, arcs)
		for range 1 + random.IntN(3) { // a random walk is a flow that is known to fit
			at, amount := mcnf.Node(random.IntN(nodes)), quarters(5)
			supply[at] += amount
			for steps := random.IntN(6); steps > 0 && len(leaving[at]) > 0; steps-- {
				a := leaving[at][random.IntN(len(leaving[at]))]
				flow[a] += amount
				load[a] += amount
				_, at = p.Ends(a)
			}
			if chance(0.01) {
				at = mcnf.Node(random.IntN(nodes))
			}
			if !chance(0.003) {
				supply[at] -= amount
			}
		}
		for v, amount := range supply {
			if amount != 0 {
				p.SetSupply(k, mcnf.Node(v), amount)
			}
		}
		for a := range mcnf.Arc(arcs * random.IntN(2)) {
			if chance(0.3) {
				p.SetCommodityCost(k, a, cost())
			}
			if chance(0.3) {
				p.SetBounds(k, a, max(0, flow[a]-quarters(2)), flow[a]+quarters(1))
			}
		}
	}
	squeeze := chance(0.25)
	limit := func(load float64) float64 {
		if squeeze && chance(0.3) {
			return max(0, load-quarters(2))
		} else if tight {
			return load
		}
		return load + quarters(3)
	}
	for a, l := range load {
		if chance(0.7) {
			p.SetCapacity(mcnf.Arc(a), limit(l))
		}
	}
	for range random.IntN(3) {
		pair := random.Perm(arcs)
		p.AddGroup("", limit(load[pair[0]]+load[pair[1]]), mcnf.Arc(pair[0]), mcnf.Arc(pair[1]))
	}
	return p
}

// AwkwardMPS returns the text of a small linear program like Awkward's networks:
// some network blocks, or none, with general rows, ranges, and free, negative and
// unattached columns.
func AwkwardMPS(seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 4))
	blocks, nodes, general := random.IntN(4), 2+random.IntN(6), 1+random.IntN(6)
	rows, open := blocks*nodes+general, random.IntN(3) == 0
	activity, scale := make([]int, rows), make([]int, rows)
	for i := range scale {
		scale[i] = []int{1, 1, -1, 2}[random.IntN(4)]
	}
	var head, columns, rhs, ranges, bounds strings.Builder
	for j := range 3*blocks*nodes + 1 + random.IntN(10) {
		x := random.IntN(4)
		entry := func(i, v int) {
			activity[i] += v * x
			fmt.Fprintf(&columns, "    %-8s  %-8s  %d\n", fmt.Sprint("x", j), fmt.Sprint("r", i), v)
		}
		bound := func(kind string, v int) {
			fmt.Fprintf(&bounds, " %s B         %-8s  %d\n", kind, fmt.Sprint("x", j), v)
		}
		cost := random.IntN(9) - 3
		switch kind := random.IntN(10); {
		case kind == 0 && open:
			x -= 2
			bound("FR", 0)
		case kind == 1 && open:
			bound("MI", 0)
			bound("UP", x+random.IntN(2))
		case kind < 5:
			x -= 2
			bound("LO", x-random.IntN(3))
			bound("UP", x+random.IntN(3))
		case !open:
			cost += 3
		}
		fmt.Fprintf(&columns, "    %-8s  obj       %d\n", fmt.Sprint("x", j), cost)
		if block := j / (3 * nodes); block < blocks {
			for side, v := range random.Perm(nodes + 1)[:2] {
				if v < nodes { // else the ground
					entry(block*nodes+v, (1-2*side)*scale[block*nodes+v])
				}
			}
		}
		for i := rows - general; i < rows; i++ {
			if random.IntN(4) == 0 {
				entry(i, []int{1, 1, -1, 2, 3, -5}[random.IntN(6)])
			}
		}
	}
	for i, b := range activity {
		kind := "E"
		if i >= rows-general || random.IntN(8) == 0 {
			kind = []string{"E", "L", "G"}[random.IntN(3)]
		}
		if random.IntN(3*rows) == 0 {
			b += random.IntN(41) - 20
		}
		fmt.Fprintf(&head, " %s  r%d\n", kind, i)
		fmt.Fprintf(&rhs, "    RHS       %-8s  %d\n", fmt.Sprint("r", i), b)
		if random.IntN(10) == 0 {
			fmt.Fprintf(&ranges, "    RANGE     %-8s  %d\n", fmt.Sprint("r", i), random.IntN(7)-3)
		}
	}
	return fmt.Sprintf("NAME          awkward\nROWS\n N  obj\n%sCOLUMNS\n%sRHS\n%sRANGES\n%sBOUNDS\n%sENDATA\n", &head, &columns, &rhs, &ranges, &bounds)
}
