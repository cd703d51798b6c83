package form

import (
	"fmt"
	"math"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// Program writes a network out as a linear program, with its demands merged. Row
// Nk_v balances node v and column Xk_a is the flow on arc a, of the block whose
// first commodity is k; rows Ca and Gg are the capacities of arc a and group g.
func Program(n *model.Network, tolerance float64) (*model.LP, error) {
	var capacities Form
	link, blocks := capacities.addCapacities(n), Merge(n, tolerance)
	lp := new(model.LP)
	addRow := func(name string, lower, upper float64) {
		lp.RowNames, lp.RowLower, lp.RowUpper = append(lp.RowNames, name), append(lp.RowLower, lower), append(lp.RowUpper, upper)
	}
	entries := sparse.NewTriplets(len(blocks)*n.Nodes+len(capacities.RHS), countUses(n, blocks))
	for b, members := range blocks {
		for v, supply := range jointSupply(n, members) {
			addRow(fmt.Sprintf("N%d_%d", members[0]+1, v+1), supply, supply)
		}
		for t := range n.Uses(&n.Commodities[members[0]]) {
			j, arc := len(lp.Cost), n.Arcs[t.Arc]
			lp.ColNames, lp.Cost = append(lp.ColNames, fmt.Sprintf("X%d_%d", members[0]+1, t.Arc+1)), append(lp.Cost, t.Cost)
			lp.Lower, lp.Upper = append(lp.Lower, t.Lower), append(lp.Upper, t.Upper)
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
	}
	for a, arc := range n.Arcs {
		if !math.IsInf(arc.Capacity, 1) {
			addRow(fmt.Sprintf("C%d", a+1), math.Inf(-1), arc.Capacity)
		}
	}
	for g, group := range n.Groups {
		if !math.IsInf(group.Capacity, 1) {
			addRow(fmt.Sprintf("G%d", g+1), math.Inf(-1), group.Capacity)
		}
	}
	var err error
	lp.A, err = entries.ToCSC()
	return lp, err
}

func countUses(n *model.Network, blocks [][]int32) (count int) {
	for _, members := range blocks {
		for range n.Uses(&n.Commodities[members[0]]) {
			count++
		}
	}
	return count
}
