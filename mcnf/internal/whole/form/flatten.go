package form

import (
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// Program writes a plain network out as a linear program, with its demands merged.
// Row Nk_v balances node v and column Xk_a is the flow on arc a, of the block whose
// first commodity is k; rows Ca and Gg are the capacities of arc a and group g.
// Column Uk_i is what goes unserved of supply i of commodity k, and LEVEL is the level.
func Program(n *model.Network, tolerance float64) (*model.LP, error) {
	var capacities Form
	link, blocks := capacities.addCapacities(n), Merge(n, tolerance)
	lp := &model.LP{Offset: n.Offset}
	addColumn := func(name string, cost, lower, upper float64) int {
		lp.ColNames, lp.Cost, lp.Lower, lp.Upper = append(lp.ColNames, name), append(lp.Cost, cost), append(lp.Lower, lower), append(lp.Upper, upper)
		return len(lp.Cost) - 1
	}
	addRow := func(name string, lower, upper float64) {
		lp.RowNames, lp.RowLower, lp.RowUpper = append(lp.RowNames, name), append(lp.RowLower, lower), append(lp.RowUpper, upper)
	}
	entries := sparse.NewTriplets(len(blocks)*n.Nodes+len(capacities.RHS), countColumns(n, blocks))
	for b, members := range blocks {
		for v, supply := range jointSupply(n, members) {
			addRow(fmt.Sprintf("N%d_%d", members[0]+1, v+1), supply, supply)
		}
		for t := range n.Uses(&n.Commodities[members[0]]) {
			j, arc := addColumn(fmt.Sprintf("X%d_%d", members[0]+1, t.Arc+1), t.Cost, t.Lower, t.Upper), n.Arcs[t.Arc]
			if arc.From != arc.To {
				entries.Add(b*n.Nodes+int(arc.From), j, 1)
				entries.Add(b*n.Nodes+int(arc.To), j, -1)
			}
			if link[t.Arc] >= 0 {
				rows, _ := capacities.Links.Col(int(link[t.Arc]))
				for _, i := range rows {
					entries.Add(len(blocks)*n.Nodes+int(i), j, 1)
				}
			}
		}
		for short, s := range optionalDemands(n, members) {
			j := addColumn(fmt.Sprintf("U%d_%d", short.Commodity+1, short.Supply+1), s.Penalty, 0, short.Amount)
			entries.Add(b*n.Nodes+int(sourceOf(&n.Commodities[short.Commodity])), j, 1)
			entries.Add(b*n.Nodes+int(s.Node), j, -1)
		}
	}
	if n.LevelCost > 0 {
		addColumn("LEVEL", n.LevelCost, 0, math.Inf(1))
	}
	addCapacity := func(name string, capacity float64) {
		if math.IsInf(capacity, 1) {
			return
		} else if n.LevelCost > 0 && capacity > 0 {
			entries.Add(len(lp.RowNames), len(lp.Cost)-1, -capacity)
			capacity = 0
		}
		addRow(name, math.Inf(-1), capacity)
	}
	for a, arc := range n.Arcs {
		addCapacity(fmt.Sprintf("C%d", a+1), arc.Capacity)
	}
	for g, group := range n.Groups {
		addCapacity(fmt.Sprintf("G%d", g+1), group.Capacity)
	}
	var err error
	lp.A, err = entries.ToCSC()
	return lp, err
}

func countColumns(n *model.Network, blocks [][]int32) (count int) {
	for _, members := range blocks {
		for range n.Uses(&n.Commodities[members[0]]) {
			count++
		}
		for range optionalDemands(n, members) {
			count++
		}
	}
	if n.LevelCost > 0 {
		count++
	}
	return count
}

// ProgramBytes returns about how much memory Program takes.
func ProgramBytes(n *model.Network, tolerance float64) (bytes int64) {
	const columnBytes, rowBytes = 300, 120
	for _, members := range Merge(n, tolerance) {
		arcs := len(n.Arcs)
		if c := &n.Commodities[members[0]]; c.Restricted {
			arcs = len(c.Terms)
		}
		bytes += columnBytes*int64(arcs+len(members)) + rowBytes*int64(n.Nodes)
	}
	return bytes
}

// CountServed turns the program of leaving the least unserved, at a cost of 1 a unit,
// into that of serving the most. Each such column becomes what is left of its bound,
// and takes the name Sk_i.
func CountServed(lp *model.LP) {
	lp.Maximize, lp.Offset = true, 0
	for j, cost := range lp.Cost {
		if cost == 0 {
			continue
		}
		rows, values := lp.A.Col(j)
		for p, i := range rows {
			lp.RowLower[i] = Add(lp.RowLower[i], -values[p]*lp.Upper[j])
			lp.RowUpper[i], values[p] = lp.RowLower[i], -values[p]
		}
		lp.ColNames[j] = "S" + lp.ColNames[j][1:]
	}
}

// BalanceLevel counts the flows of a program with a level in larger units, a power of
// two near the root of the median capacity. With capacities in the millions the duals
// would be below other solvers' tolerances, which then stop short of the optimum.
func BalanceLevel(lp *model.LP) {
	const large = 1 << 10
	_, entries := lp.A.Col(lp.A.Cols - 1)
	capacities := slices.Sorted(slices.Values(entries))
	if len(capacities) == 0 || -capacities[len(capacities)/2] < large {
		return
	}
	_, exponent := math.Frexp(capacities[len(capacities)/2])
	for _, amounts := range [][]float64{entries, lp.Lower, lp.Upper, lp.RowLower, lp.RowUpper} {
		for i, amount := range amounts {
			amounts[i] = math.Ldexp(amount, -exponent/2)
		}
	}
}
