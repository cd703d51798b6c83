package form

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/trace"
	"github.com/braid/braid/sparse"
)

// networkMapping ties a form to a network. A block has all the network's nodes,
// and the linking rows are the finite capacities: the arcs', then the groups'.
type networkMapping struct {
	network *model.Network
	form    *Form
	runner  sparse.Runner
	members [][]int32   // each block's commodities
	arcs    [][]int32   // each block's arcs in the network
	lower   [][]float64 // and their lower bounds, or nil if all are 0
}

func fromNetwork(n *model.Network, tolerance float64, runner sparse.Runner) (*Form, Mapping) {
	f := new(Form)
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
		if len(c.Terms) == 0 && !c.Restricted && len(n.Terminals) == 0 {
			*b, m.arcs[k] = plain, allArcs
		} else {
			*b, m.arcs[k], m.lower[k] = expand(n, c, link)
		}
		b.Label, b.Supply = label, jointSupply(n, m.members[k])
	})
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

// eachPrice visits the place in a point of each linking row's price.
func (m *networkMapping) eachPrice(p *model.Point, visit func(row int, price *float64)) {
	row := 0
	next := func(capacity float64, price *float64) {
		if !math.IsInf(capacity, 1) {
			visit(row, price)
			row++
		}
	}
	for a, arc := range m.network.Arcs {
		next(arc.Capacity, &p.ArcPrices[a])
	}
	for g, group := range m.network.Groups {
		next(group.Capacity, &p.GroupPrices[g])
	}
}

func (m *networkMapping) Lift(v *Values, kind Kind) *model.Point {
	n := m.network
	p := &model.Point{Flows: make([]model.Flow, len(n.Commodities)), PotentialOf: make([]int32, len(n.Commodities)),
		Potentials: make([][]float64, len(m.members)), ArcPrices: make([]float64, len(n.Arcs)), GroupPrices: make([]float64, len(n.Groups))}
	m.eachPrice(p, func(row int, price *float64) { *price = max(0, -v.Dual[row]) })
	tracers := make([]trace.Tracer, m.runner.Workers())
	m.runner.Run(len(m.members), func(worker, k int) {
		p.Potentials[k] = v.Potential[k][:n.Nodes]
		for _, member := range m.members[k] {
			p.PotentialOf[member] = int32(k)
		}
		switch {
		case kind == Certificate:
		case kind == Ray || len(m.members[k]) == 1:
			p.Flows[m.members[k][0]] = m.wholeFlow(k, v.Flow[k], kind)
		default:
			m.split(p, k, v.Flow[k], kind, &tracers[worker])
		}
	})
	return p
}

func (m *networkMapping) wholeFlow(k int, x []float64, kind Kind) model.Flow {
	flow := model.Flow{Arcs: make([]int32, 0, len(m.arcs[k])), Amounts: make([]float64, 0, len(m.arcs[k]))}
	for a, arc := range m.arcs[k] {
		amount := x[a]
		if kind != Ray && m.lower[k] != nil {
			amount += m.lower[k][a]
		}
		if amount != 0 {
			flow.Arcs, flow.Amounts = append(flow.Arcs, arc), append(flow.Amounts, amount)
		}
	}
	return flow
}

// splitShare is the share of a demand that may be left untraced, and is then put
// on the demand's first route.
var splitShare = [...]float64{Rough: 0.05, Clean: 1e-6, Exact: 1e-13}

// roughRoutes bounds the time and memory of splitting a flow that is still spread
// over every arc.
const roughRoutes = 16

// split gives each commodity of a block its routes out of their joint flow x.
func (m *networkMapping) split(p *model.Point, k int, x []float64, kind Kind, tracer *trace.Tracer) {
	b := &m.form.Blocks[k]
	tracer.Reset(b.Tail, b.Head, x[:len(b.Tail)], b.Supply)
	amounts := make([]float64, len(b.Tail))
	var used, first []int32
	add := func(route []int32, amount float64) {
		for _, a := range route {
			if amounts[a] == 0 {
				used = append(used, a)
			}
			amounts[a] += amount
		}
	}
	for _, member := range m.members[k] {
		for _, s := range m.network.Commodities[member].Supplies {
			left := -s.Amount
			first = first[:0]
			for count := 0; left > 0 && left > -s.Amount*splitShare[kind] && (kind != Rough || count < roughRoutes); count++ {
				route, amount := tracer.Route(s.Node, left)
				if amount == 0 {
					break
				}
				if count == 0 {
					first = append(first, route...)
				}
				add(route, amount)
				left -= amount
			}
			add(first, left)
		}
		slices.Sort(used)
		flow := model.Flow{Arcs: make([]int32, len(used)), Amounts: make([]float64, len(used))}
		for i, a := range used {
			flow.Arcs[i], flow.Amounts[i], amounts[a] = m.arcs[k][a], amounts[a], 0
		}
		p.Flows[member], used = flow, used[:0]
	}
}

func (m *networkMapping) Lower(p *model.Point) *Values {
	f := m.form
	v := f.NewValues()
	m.eachPrice(p, func(row int, price *float64) { v.Dual[row] = -*price })
	total := make([]float64, len(m.network.Arcs))
	for k, members := range m.members {
		copy(v.Potential[k], p.Potentials[p.PotentialOf[members[0]]])
		clear(total)
		for _, member := range members {
			for i, a := range p.Flows[member].Arcs {
				total[a] += p.Flows[member].Amounts[i]
			}
		}
		for a, arc := range m.arcs[k] {
			if v.Flow[k][a] = total[arc]; m.lower[k] != nil {
				v.Flow[k][a] -= m.lower[k][a]
			}
		}
	}
	v.Loose = f.Unmet(v) // the slacks
	return v
}
