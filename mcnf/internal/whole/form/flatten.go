package form

import (
	"fmt"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

// Program writes a network out as a linear program. Row Nk_v balances node v and column
// Xk_a is the flow on arc a, of the aggregate whose first commodity is k; rows Ca and Gg are
// the capacities of arc a and group g, and La is arc a's least load. Column Uk_i is what goes
// unserved of supply i of commodity k, and LEVEL is the level times its cost. A flow's entry in
// a capacity is its class's size.
func Program(n *plain.Network) (*model.LP, error) {
	lp := &model.LP{Offset: n.Offset}
	addColumn := func(name string, cost, lower, upper float64) int {
		lp.ColNames, lp.Cost, lp.Lower, lp.Upper = append(lp.ColNames, name), append(lp.Cost, cost), append(lp.Lower, lower), append(lp.Upper, upper)
		return len(lp.Cost) - 1
	}
	addRow := func(name string, lower, upper float64) {
		lp.RowNames, lp.RowLower, lp.RowUpper = append(lp.RowNames, name), append(lp.RowLower, lower), append(lp.RowUpper, upper)
	}
	rows, firstLink := n.Rows.Finite(), len(n.Aggregates)*n.Nodes
	linking, links := FromRows(n, rows)
	entries := sparse.NewTriplets(firstLink+len(rows), countColumns(n))
	addEntries := func(j, firstNode int, tail, head, link int32) {
		if tail != head {
			entries.Add(firstNode+int(tail), j, 1)
			entries.Add(firstNode+int(head), j, -1)
		}
		if link >= 0 {
			index, values := linking.Links.Col(int(link))
			for p, i := range index {
				entries.Add(firstLink+int(i), j, n.Rows.Sign(rows[i])*values[p])
			}
		}
	}
	for k, members := range n.Aggregates {
		for v, supply := range jointSupply(n, members) {
			addRow(fmt.Sprintf("N%d_%d", members[0]+1, v+1), supply, supply)
		}
		for t := range n.Uses(n.Leader(k)) {
			j := addColumn(fmt.Sprintf("X%d_%d", members[0]+1, t.Arc+1), t.Cost, t.Lower, t.Upper)
			addEntries(j, k*n.Nodes, n.Tail[t.Arc], n.Head[t.Arc], links[n.Leader(k).Class][t.Arc])
		}
		for short, s := range optionalDemands(n, members) {
			j := addColumn(fmt.Sprintf("U%d_%d", short.Commodity+1, short.Supply+1), s.Penalty, 0, short.Amount)
			addEntries(j, k*n.Nodes, sourceOf(n.Leader(k)), s.Node, -1)
		}
	}
	if n.Rows.HasLevel() {
		addEntries(addColumn("LEVEL", 1, 0, math.Inf(1)), 0, 0, 0, linking.Loose.Link[len(rows)])
	}
	for i, row := range rows {
		switch group := int(row) - n.Arcs(); {
		case group < 0:
			addRow(fmt.Sprintf("C%d", row+1), math.Inf(-1), linking.RHS[i])
		case n.Rows.Sign(row) > 0:
			addRow(fmt.Sprintf("G%d", group+1), math.Inf(-1), linking.RHS[i])
		default:
			addRow(fmt.Sprintf("L%d", n.Rows.AppendArcs(nil, row)[0]+1), -linking.RHS[i], math.Inf(1))
		}
	}
	var err error
	lp.A, err = entries.ToCSC()
	return lp, err
}

func countColumns(n *plain.Network) (count int) {
	for k, members := range n.Aggregates {
		for range n.Uses(n.Leader(k)) {
			count++
		}
		for range optionalDemands(n, members) {
			count++
		}
	}
	if n.Rows.HasLevel() {
		count++
	}
	return count
}

// ProgramBytes returns about how much memory Program takes.
func ProgramBytes(n *plain.Network) (bytes int64) {
	const columnBytes, rowBytes = 300, 120
	for _, members := range n.Aggregates {
		arcs := n.Arcs()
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
