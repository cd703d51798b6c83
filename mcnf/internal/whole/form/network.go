package form

import (
	"iter"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/sparse"
)

// networkMapping ties a form to a plain network. A block has all the network's nodes,
// and after the network's arcs a bypass from the source for each demand that may go
// unserved. The linking rows are the finite capacities: the arcs', then the groups'.
// The loose variables are their slacks, and then the level times its cost.
type networkMapping struct {
	network *model.Network
	form    *Form
	runner  sparse.Runner
	members [][]int32   // each block's commodities
	arcs    [][]int32   // each block's arcs in the network
	lower   [][]float64 // and their lower bounds, or nil if all are 0
	listed  bool        // the potentials are no larger than the network, so a point may as well list them
}

func fromNetwork(n *model.Network, tolerance float64, runner sparse.Runner) (*Form, Mapping) {
	f := &Form{Offset: n.Offset}
	link := f.addCapacities(n)
	m := &networkMapping{network: n, form: f, runner: runner, members: Merge(n, tolerance)}
	f.Blocks, m.arcs, m.lower = make([]Block, len(m.members)), make([][]int32, len(m.members)), make([][]float64, len(m.members))
	label := make([]int32, n.Nodes)
	for v := range label {
		label[v] = int32(v)
	}
	plain, allArcs, _ := expand(n, &model.Commodity{}, link)
	runner.Run(len(f.Blocks), func(_, k int) {
		b, c := &f.Blocks[k], &n.Commodities[m.members[k][0]]
		if len(c.Terms) == 0 && !c.Restricted && len(n.Centroids) == 0 {
			*b, m.arcs[k] = plain, allArcs
		} else {
			*b, m.arcs[k], m.lower[k] = expand(n, c, link)
		}
		b.Label, b.Supply = label, jointSupply(n, m.members[k])
		b.addBypasses(n, m.members[k])
	})
	size := len(n.Arcs)
	for _, members := range m.members {
		size += len(n.Commodities[members[0]].Terms)
	}
	m.listed = len(m.members) == 1 || len(m.members)*n.Nodes <= size
	for k, lower := range m.lower {
		b := &f.Blocks[k]
		for a, l := range lower {
			b.Send(b.Tail[a], b.Head[a], l)
			Take(f.RHS, f.Links, b.Link[a], l)
			f.Offset += l * b.Cost[a]
		}
	}
	return f, m
}

func jointSupply(n *model.Network, members []int32) []float64 {
	supply := make([]float64, n.Nodes)
	for _, k := range members {
		for _, s := range n.Commodities[k].Supplies {
			supply[s.Node] += s.Amount
		}
	}
	return supply
}

// optionalDemands yields the demands of some commodities that may go unserved. The
// amount of each shortfall is the whole demand.
func optionalDemands(n *model.Network, members []int32) iter.Seq2[model.Shortfall, model.Supply] {
	return func(yield func(model.Shortfall, model.Supply) bool) {
		for _, k := range members {
			for i, s := range n.Commodities[k].Supplies {
				if s.MayGoUnserved() && !yield(model.Shortfall{Commodity: k, Supply: int32(i), Amount: -s.Amount}, s) {
					return
				}
			}
		}
	}
}

// sourceOf returns the first source of a commodity, or -1.
func sourceOf(c *model.Commodity) int32 {
	for _, s := range c.Supplies {
		if s.Amount > 0 {
			return s.Node
		}
	}
	return -1
}

func (b *Block) addBypasses(n *model.Network, members []int32) {
	source := sourceOf(&n.Commodities[members[0]])
	// Blocks share their arcs, so the first bypass must make a copy.
	b.Tail, b.Head, b.Columns = slices.Clip(b.Tail), slices.Clip(b.Head), Columns{slices.Clip(b.Link), slices.Clip(b.Cost), slices.Clip(b.Upper)}
	for _, s := range optionalDemands(n, members) {
		b.AddArc(source, s.Node, -1, s.Penalty, -s.Amount)
	}
}

// Send takes a fixed flow out of the supplies.
func (b *Block) Send(tail, head int32, amount float64) {
	if tail != head && amount != 0 {
		b.Supply[tail], b.Supply[head] = Add(b.Supply[tail], -amount), Add(b.Supply[head], amount)
	}
}

// addCapacities makes the linking rows and their slacks, and returns each arc's link.
func (f *Form) addCapacities(n *model.Network) []int32 {
	addRow := func(capacity float64) int32 {
		if math.IsInf(capacity, 1) {
			return -1
		}
		row := int32(len(f.RHS))
		f.RHS = append(f.RHS, capacity)
		f.Loose.Add(row, 0, math.Inf(1))
		return row
	}
	var link, groupRow []int32
	for _, a := range n.Arcs {
		link = append(link, addRow(a.Capacity))
	}
	for _, g := range n.Groups {
		groupRow = append(groupRow, addRow(g.Capacity))
	}
	table := NewLinkTable(len(f.RHS))
	for g, group := range n.Groups {
		for _, a := range group.Arcs {
			link[a] = table.Sum(link[a], groupRow[g], 1)
		}
	}
	if n.LevelCost > 0 {
		var rows []int32
		var values []float64
		for row, capacity := range f.RHS {
			if f.RHS[row] = 0; capacity > 0 {
				rows, values = append(rows, int32(row)), append(values, -capacity/n.LevelCost)
			}
		}
		f.Loose.Add(table.Find(rows, values), 1, math.Inf(1))
	}
	f.Links = table.Links
	return link
}

func expand(n *model.Network, c *model.Commodity, link []int32) (b Block, arcs []int32, lower []float64) {
	most := len(n.Arcs)
	if c.Restricted {
		most = len(c.Terms)
	}
	b, arcs = NewBlock(most), make([]int32, 0, most)
	for t := range n.Uses(c) {
		if t.Lower != 0 {
			if lower == nil {
				lower = make([]float64, most)
			}
			lower[len(arcs)] = t.Lower
		}
		b.AddArc(n.Arcs[t.Arc].From, n.Arcs[t.Arc].To, link[t.Arc], t.Cost, t.Upper-t.Lower)
		arcs = append(arcs, t.Arc)
	}
	return b, arcs, lower[:min(len(lower), len(arcs))]
}
