package form

import (
	"iter"
	"math"
	"slices"
	"sync"

	"github.com/braid/braid/internal/scratch"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

// networkMapping ties a form to a plain network. Each aggregate is a block, which has all
// the network's nodes, and after the network's arcs a bypass from the source for each demand
// that may go unserved.
type networkMapping struct {
	network  *plain.Network
	form     *Form
	runner   sparse.Runner
	rows     []int32     // each linking row's capacity row
	arcs     [][]int32   // each block's arcs in the network
	lower    [][]float64 // and their lower bounds, or nil if all are 0
	listed   bool        // the potentials are no larger than the network, so a point may as well list them
	cyclic   bool        // an optimum may send flow round cycles, and shortest paths cannot give its potentials
	unlisted bool
}

// Unlisted returns a network's mapping that leaves all potentials to shortest paths, which have no rounding errors.
func Unlisted(network Mapping) Mapping {
	m := *network.(*networkMapping)
	m.unlisted = true
	return &m
}

// FromNetwork returns the form of a whole network.
func FromNetwork(n *plain.Network, runner sparse.Runner) (*Form, Mapping) {
	blocks := len(n.Aggregates)
	m := &networkMapping{network: n, runner: runner, rows: n.Rows.Finite(), arcs: make([][]int32, blocks), lower: make([][]float64, blocks)}
	f, links := FromRows(n, m.rows)
	m.form, f.Offset, f.Blocks = f, n.Offset, make([]Block, blocks)
	label := scratch.Identity(nil, n.Nodes)
	common := make([]func() (Block, []int32), n.Classes()) // by class: the arcs of a commodity with no terms
	for class := range common {
		common[class] = sync.OnceValues(func() (Block, []int32) {
			b, arcs, _ := blockOf(n, &model.Commodity{Class: int32(class)}, links[class])
			return b, arcs
		})
	}
	runner.Run(blocks, func(_, k int) {
		b, c := &f.Blocks[k], n.Leader(k)
		if len(c.Terms) == 0 && !c.Restricted && len(n.Centroids) == 0 {
			*b, m.arcs[k] = common[c.Class]()
		} else {
			*b, m.arcs[k], m.lower[k] = blockOf(n, c, links[c.Class])
		}
		b.Label, b.Supply = label, jointSupply(n, n.Aggregates[k])
		b.addBypasses(n, n.Aggregates[k])
	})
	size := n.Arcs()
	for k, lower := range m.lower {
		b := &f.Blocks[k]
		size += len(n.Leader(k).Terms)
		for a, l := range lower {
			b.Send(b.Tail[a], b.Head[a], l)
			Take(f.RHS, f.Links, b.Link[a], l)
			f.Offset += l * b.Cost[a]
		}
	}
	m.listed = (blocks == 1 || blocks*n.Nodes <= size) && !n.IsReduced()
	m.cyclic = n.MayCycle()
	m.unlisted = n.Rows.HasLevel() && !m.cyclic // its duals will be rescaled, which would round them
	return f, m
}

func jointSupply(n *plain.Network, members []int32) []float64 {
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
func optionalDemands(n *plain.Network, members []int32) iter.Seq2[model.Shortfall, model.Supply] {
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

func (b *Block) addBypasses(n *plain.Network, members []int32) {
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

// FromRows returns a form with no blocks yet, whose linking rows are some of a network's
// finite capacity rows, and for each class each arc's link in it. Loose column i is the slack
// of linking row i, and the level's column comes after those.
func FromRows(n *plain.Network, rows []int32) (f *Form, links [][]int32) {
	f = new(Form)
	table := NewLinkTable(len(rows))
	links = slices.Repeat([][]int32{linksOf(n, 0, rows, table)}, n.Classes())
	for class := range int32(len(links)) {
		if n.Rows.Sized(class) {
			links[class] = linksOf(n, class, rows, table)
		}
	}
	var levelRows []int32
	var levelEntries []float64
	for i, row := range rows {
		f.RHS = append(f.RHS, n.Rows.RHS(row))
		f.Loose.Add(int32(i), 0, math.Inf(1))
		if entry := n.Rows.LevelEntry(row); entry != 0 {
			levelRows, levelEntries = append(levelRows, int32(i)), append(levelEntries, entry)
		}
	}
	if n.Rows.HasLevel() {
		f.Loose.Add(table.Find(levelRows, levelEntries), 1, math.Inf(1))
	}
	f.Links = table.Links
	return f, links
}

// linksOf returns the link of a class's flow on each arc, and adds those that are new to the table.
func linksOf(n *plain.Network, class int32, rows []int32, table *LinkTable) []int32 {
	link := slices.Repeat([]int32{-1}, n.Arcs())
	var arcs []int32
	for i, row := range rows {
		entry := n.Rows.Sign(row) * n.Rows.Size(class, row)
		arcs = n.Rows.AppendArcs(arcs[:0], row)
		for _, a := range arcs {
			if link[a] < 0 && entry == 1 {
				link[a] = int32(i)
			} else {
				link[a] = table.Sum(link[a], int32(i), entry)
			}
		}
	}
	return link
}

// blockOf returns a commodity's arcs as a block, with their numbers in the network and their lower bounds.
func blockOf(n *plain.Network, c *model.Commodity, link []int32) (b Block, arcs []int32, lower []float64) {
	most := n.Arcs()
	if c.Restricted {
		most = len(c.Terms)
	}
	b, arcs = NewBlock(nil, most), make([]int32, 0, most)
	for t := range n.Uses(c) {
		if t.Lower != 0 {
			if lower == nil {
				lower = make([]float64, most)
			}
			lower[len(arcs)] = t.Lower
		}
		b.AddArc(n.Tail[t.Arc], n.Head[t.Arc], link[t.Arc], t.Cost, t.Upper-t.Lower)
		arcs = append(arcs, t.Arc)
	}
	return b, arcs, lower[:min(len(lower), len(arcs))]
}
