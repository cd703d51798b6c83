package csvmodel

import (
	"cmp"
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// commodity finds a commodity by name, or makes it.
func (p *builder) commodity(t *table.Table, name string) int32 {
	const batch = 512
	k, known := p.commodities[name]
	if !known {
		if len(p.spare) == 0 {
			p.spare = make([]model.Supply, 2*batch)
		}
		if len(p.Commodities) == cap(p.Commodities) && t.Affords(int64(len(p.Commodities))*input.CommodityBytes) {
			p.Commodities = slices.Grow(p.Commodities, len(p.Commodities))
		}
		name, k = keep(t, name), int32(len(p.Commodities))
		p.commodities[name] = k
		p.Commodities = append(p.Commodities, model.Commodity{Name: name, Supplies: p.spare[:0:2]})
		p.spare = p.spare[2:]
		t.Affords(input.DemandBytes)
	}
	return k
}

// supply adds a supply to commodity k. Before a full list grows, its supplies at the same node
// are added up, so that repeated rows cost no memory.
func (p *builder) supply(t *table.Table, k int32, s model.Supply) {
	c := &p.Commodities[k]
	if room := cap(c.Supplies); len(c.Supplies) == room {
		c.SortSupplies()
		if 2*len(c.Supplies) > room && t.Affords(2*int64(room)*input.SupplyBytes) {
			c.Supplies = slices.Grow(c.Supplies, room)
		}
	}
	c.Supplies = append(c.Supplies, s)
}

// demand adds an amount to go from one node to another. An infinite penalty means
// that it must be served.
func (p *builder) demand(t *table.Table, k, from, to int32, amount, penalty float64) {
	if from == to {
		p.supply(t, k, model.Supply{Node: from})
		return
	}
	d := model.Commodity{Supplies: []model.Supply{{Node: from, Amount: amount}, {Node: to, Amount: -amount}}}
	if !math.IsInf(penalty, 1) {
		d.AllowShortfall(penalty)
	}
	p.supply(t, k, d.Supplies[0])
	p.supply(t, k, d.Supplies[1])
}

// A pool follows the rows of one commodity, to tell when they have both several origins and
// several destinations. A destination with another penalty counts as another.
type pool struct {
	from, to                             int32
	penalty                              float64
	begun, origins, destinations, warned bool
}

// add records a row, and reports whether it is the first to give the commodity both several
// origins and several destinations.
func (p *pool) add(from, to int32, penalty float64) bool {
	if !p.begun {
		*p = pool{from: from, to: to, penalty: penalty, begun: true}
	}
	p.origins = p.origins || from != p.from
	p.destinations = p.destinations || to != p.to || penalty != p.penalty
	mixes := p.origins && p.destinations && !p.warned
	p.warned = p.warned || mixes
	return mixes
}

// readDemands reads a list of demands. Rows with the same commodity name become one commodity,
// in which any origin may serve any destination.
func (p *builder) readDemands(t *table.Table) error {
	p.explainUnusedClass(t)
	var pools []pool
	var pooled text.Tally[string]
	err := t.Each(func() {
		from, to := p.supplyNode(t, t.Required("from")), p.supplyNode(t, t.Required("to"))
		amount, penalty := t.RequiredNumber("amount", text.NonNegative), t.NumberOr("penalty", text.Capacity, math.Inf(1))
		name := t.Name("commodity")
		if name == "" {
			name = t.Text("from") + ">" + t.Text("to") + classSuffix(t.Name("class"))
			if len(p.Commodities) == 0 { // most likely each row is a commodity
				rows := p.roomFor(t.MostRows(3), input.NameBytes+input.CommodityBytes)
				p.commodities, p.Commodities, pools = make(map[string]int32, rows), make([]model.Commodity, 0, rows), make([]pool, 0, rows)
			}
		}
		k := p.commodity(t, name)
		p.joinClass(t, k)
		p.demand(t, k, from, to, amount, penalty)
		if int(k) == len(pools) {
			pools = append(pools, pool{})
			t.Affords(input.Growth * 24)
		}
		if amount > 0 && from != to && pools[k].add(from, to, penalty) {
			pooled.Add(p.Commodities[k].Name)
		}
	})
	if pooled.Count > 0 {
		p.Warn("%s: the rows of commodity %s are pooled%s, so any of its origins may serve any of its destinations; "+
			"to keep the pairs apart, give each row its own commodity name, or leave the column commodity out", t.File(), text.Quote(pooled.First), pooled.Others())
	}
	return err
}

func (p *builder) readSupplies(t *table.Table) error {
	if !t.Has("supply") && !t.Has("demand") && !t.Has("available") {
		t.Fail("a table of supplies needs a column supply, demand or available")
	}
	p.explainUnusedClass(t)
	return t.Each(func() {
		name := cmp.Or(t.Name("class"), "1")
		if t.Has("commodity") {
			name = t.Required("commodity")
		}
		k, v := p.commodity(t, name), p.supplyNode(t, t.Required("node"))
		p.joinClass(t, k)
		supply, hasSupply := t.Number("supply", text.AnyFinite)
		demand, hasDemand := t.Number("demand", text.AnyFinite)
		available, hasAvailable := t.Number("available", text.Capacity)
		penalty := t.NumberOr("penalty", text.Capacity, math.Inf(1))
		if !hasSupply && !hasDemand && !hasAvailable {
			t.Fail("the row has no amount: give a supply, a demand or what is available")
		} else if hasAvailable && available < supply {
			t.Fail("the supply %g is more than the %g that is available", supply, available)
		}
		fixed, optional := supply-demand, make([]model.Supply, 0, 2)
		if wanted := max(demand, 0) + max(-supply, 0); wanted > 0 && !math.IsInf(penalty, 1) {
			fixed = max(supply, 0) + max(-demand, 0)
			optional = append(optional, model.Supply{Node: v, Optional: true, Amount: -wanted, Penalty: penalty})
		}
		if rest := available - max(supply, 0); rest > 0 {
			optional = append(optional, model.Supply{Node: v, Optional: true, Amount: rest})
		} else if hasAvailable && supply > 0 {
			t.Note("all that is available is also given as supply, so it must all be sent: leave the supply empty to let some stay")
		}
		if fixed != 0 || len(optional) == 0 {
			p.supply(t, k, model.Supply{Node: v, Amount: fixed})
		}
		for _, s := range optional {
			p.supply(t, k, s)
		}
	})
}

// isMatrixHeader reports whether a row heads an origin-destination matrix: after its corner
// cell, most cells name nodes.
func (p *builder) isMatrixHeader(row []string) bool {
	nodes, others := 0, 0
	for _, cell := range row[1:] {
		if p.nodes.has(table.Unguard(cell)) {
			nodes++
		} else if cell != "" && !p.isTotal(cell) {
			others++
		}
	}
	cornerIsNode := p.nodes.has(row[0]) // then it is a row of a list with no header
	return nodes > others && !cornerIsNode
}

// isTotal reports whether a matrix's row or column is one of sums.
func (p *builder) isTotal(name string) bool {
	return !p.nodes.has(name) && slices.Contains([]string{"total", "totals", "grandtotal", "sum", "all"}, table.Key(name))
}

// byDestination matches a corner which says that the rows are destinations.
var byDestination = text.NewPattern(`(?i)^(to|d|dest|destinations?)\b`)

// readMatrix reads a row for each origin, with a column for each destination.
func (p *builder) readMatrix(t *table.Table) error {
	const total = -1
	t.UseAll()
	if byDestination().MatchString(t.Header[0]) {
		t.Fail("the corner says %s, but the rows of a matrix are its origins: if they are, write origin there, and if not, transpose it", text.Quote(t.Header[0]))
	}
	distinct := func(seen map[int32]bool, what, name string) int32 {
		if name == "" {
			t.Fail("the %s is missing", what)
		} else if p.isTotal(name) {
			return total
		}
		v := p.supplyNode(t, name)
		if seen[v] {
			t.Fail("%s %s is in the matrix twice", what, text.Quote(name))
		}
		seen[v] = true
		return v
	}
	origins, destinations, columns := map[int32]bool{}, map[int32]bool{}, []int32{total}
	for _, name := range t.Header[1:] {
		columns = append(columns, distinct(destinations, "destination", table.Unguard(name)))
	}
	err := t.Each(func() {
		from := distinct(origins, "origin", t.Cell(0))
		for i, to := range columns {
			if from == total || to == total || t.Cell(i) == "-" {
				continue
			}
			if amount, _ := t.NumberIn(t.Cell(i), "amount", text.NonNegative); amount > 0 && from != to && t.Affords(0) {
				p.demand(t, p.commodity(t, p.NodeNames[from]+">"+p.NodeNames[to]), from, to, amount, math.Inf(1))
			}
		}
	})
	if err == nil && len(origins) == 0 {
		return text.FileErrorf(t.File(), "the matrix has no rows; a list of demands needs the header from, to, amount")
	}
	return err
}
