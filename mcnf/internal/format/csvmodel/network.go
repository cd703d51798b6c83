package csvmodel

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/traffic"
	"github.com/braid/braid/mcnf/internal/model"
)

func (p *builder) addNode(t *table.Table, name string) int32 {
	name = keep(t, name)
	p.nodes.add(name, int32(p.Nodes))
	p.NodeNames = append(p.NodeNames, name)
	p.Nodes++
	return int32(p.Nodes - 1)
}

// node finds a node by name. With no table of nodes any name makes a new one, but a second
// spelling is an error, since it would silently cut the network.
func (p *builder) node(t *table.Table, name string) int32 {
	if v, known := p.nodes.find(name); known {
		return v
	} else if p.listed {
		return p.knownNode(t, name)
	}
	v := p.addNode(t, name)
	if similar := p.similarNode(p.NodeNames[v]); t.Affords(input.NameBytes) && similar != "" {
		t.Fail("node %s looks like node %s: spell them alike, or list both in a table of nodes", text.Quote(name), text.Quote(similar))
	}
	return v
}

// supplyNode is node for the place of a supply or a demand, which no arc may have named.
func (p *builder) supplyNode(t *table.Table, name string) int32 {
	before := p.Nodes
	v := p.node(t, name)
	if p.Nodes > before && t.Affords(2*pairBytes) {
		p.FirstNamed[v] = t.Spot()
	}
	return v
}

// knownNode finds a node that an earlier table must have.
func (p *builder) knownNode(t *table.Table, name string) int32 {
	v, known := p.nodes.find(name)
	if known || !t.Affords(0) {
		return v
	}
	plain := plainName(name)
	if i := slices.IndexFunc(p.NodeNames, func(other string) bool { return plainName(other) == plain }); i >= 0 {
		t.Fail("node %s is unknown: it differs from node %s in case, spacing or Unicode form", text.Quote(name), text.Quote(p.NodeNames[i]))
	}
	if p.listed {
		t.Fail("node %s is unknown: the table of nodes does not list it", text.Quote(name))
	}
	t.Fail("node %s is unknown: no arc has it", text.Quote(name))
	return 0
}

func (p *builder) readNodes(t *table.Table) error {
	x, y := "x", "y"
	p.Geographic = t.Has("lon") && t.Has("lat")
	if p.Geographic {
		x, y = "lon", "lat"
	}
	if t.Has("x") != t.Has("y") || t.Has("lon") != t.Has("lat") {
		t.Note("a column of coordinates is not used: they come as x and y, or as lon and lat")
	}
	limited, placed := false, false
	err := t.Each(func() {
		name := t.Required("node")
		if p.nodes.has(name) {
			t.Fail("node %s is listed twice", text.Quote(name))
		}
		if v := p.addNode(t, name); !t.Flag("through", true) {
			p.Centroids = append(p.Centroids, v)
		}
		capacity, at := t.NumberOr("capacity", text.Capacity, math.Inf(1)), model.Place{X: t.Hint(x), Y: t.Hint(y)}
		if p.Geographic && math.Abs(at.Y) > 90 {
			t.Note("a latitude is beyond 90 degrees, and is left out: are lon and lat swapped?")
			at.Y = math.NaN()
		}
		if math.IsNaN(at.X + at.Y) {
			at = model.Place{X: math.NaN(), Y: math.NaN()}
		}
		limited, placed = limited || !math.IsInf(capacity, 1), placed || !math.IsNaN(at.X)
		p.NodeCapacities, p.Places = append(p.NodeCapacities, capacity), append(p.Places, at)
		p.Outflows = append(p.Outflows, t.NumberOr("outflow", text.Capacity, math.Inf(1)))
		t.Affords(input.Growth * 32)
	})
	p.listed = p.Nodes > 0
	if !limited {
		p.NodeCapacities = nil
	}
	if !p.HasOutflows() {
		p.Outflows = nil
	}
	if !placed {
		p.Places, p.Geographic = nil, false
	}
	return err
}

func (p *builder) readArcs(t *table.Table) error {
	priced, floored := t.Has("cost"), t.Has("lower")
	roads, bytesEach := t.Has("delay") || t.Has("length") || t.Has("toll"), input.ArcBytes
	if roads {
		bytesEach += traffic.RoadBytes
	}
	if rows := t.MostRows(3); t.Affords(int64(rows) * bytesEach) {
		p.Arcs = slices.Grow(p.Arcs, rows)
		if t.Has("arc") {
			p.arcs = make(map[string]int32, p.roomFor(rows, input.NameBytes))
		}
	}
	return t.Each(func() {
		arc := model.Arc{Name: t.Name("arc"), From: p.node(t, t.Required("from")), To: p.node(t, t.Required("to"))}
		if priced {
			arc.Cost = t.RequiredNumber("cost", text.Cost)
		}
		arc.Capacity, arc.TwoWay = t.NumberOr("capacity", text.Capacity, math.Inf(1)), t.Flag("two_way", false)
		if floored {
			arc.Lower = t.NumberOr("lower", text.NonNegative, 0)
		}
		if arc.TwoWay && arc.Lower > 0 {
			t.Fail("the arc is two-way and has the least load %g: flow could meet it by going back and forth", arc.Lower)
		}
		if arc.TwoWay && arc.Cost < 0 {
			t.Fail("the arc is two-way and has cost %g: flow would gain by going back and forth", arc.Cost)
		}
		if t.Has("arc") {
			name := cmp.Or(arc.Name, strconv.Itoa(len(p.Arcs)+1))
			if _, taken := p.arcNamed(name); taken {
				t.Fail("there is already an arc called %s", text.Quote(name))
			} else if arc.Name != "" {
				arc.Name = keep(t, name)
				p.arcs[arc.Name] = int32(len(p.Arcs))
			}
		}
		p.Arcs = append(p.Arcs, arc)
		if roads {
			p.readRoad(t)
		}
	})
}

// arcNamed finds an arc by its name, or by its number if it has none.
func (p *builder) arcNamed(name string) (int32, bool) {
	if a, known := p.arcs[name]; known || name[0] < '1' || name[0] > '9' {
		return a, known
	}
	number, err := strconv.Atoi(name)
	if err != nil || number > len(p.Arcs) || p.Arcs[number-1].Name != "" {
		return 0, false
	}
	return int32(number - 1), true
}

// requireArcColumns fails at a header whose columns cannot name an arc.
func requireArcColumns(t *table.Table) {
	switch from, to := t.Has("from"), t.Has("to"); {
	case t.Has("arc"), from && to:
	case from:
		t.Fail("the header has a column from, but no column to")
	case to:
		t.Fail("the header has a column to, but no column from")
	default:
		t.Fail("the header has no column arc, nor the columns from and to")
	}
}

// arc finds the arc of a row by its name, or else by its ends.
func (p *builder) arc(t *table.Table) int32 {
	name, from, to := t.Name("arc"), t.Text("from"), t.Text("to")
	if name == "" && t.Has("from") {
		return p.arcBetween(t, t.Required("from"), t.Required("to"))
	} else if name == "" {
		t.Fail("the arc is missing")
		return 0
	}
	a, known := p.arcNamed(name)
	if !known {
		t.Fail("arc %s is not in the table of arcs", text.Quote(name))
		return 0
	}
	arc := p.Arcs[a]
	runs := func(tail, head int32) bool {
		return (from == "" || from == p.NodeNames[tail]) && (to == "" || to == p.NodeNames[head])
	}
	if !runs(arc.From, arc.To) && !(arc.TwoWay && runs(arc.To, arc.From)) && !(t.Name("from") == "" && t.Name("to") == "") {
		t.Fail("the row names %s, but gives it other ends", p.DescribeArc(int(a)))
	}
	return a
}

func (p *builder) arcBetween(t *table.Table, from, to string) int32 {
	const entryBytes = 64
	if p.between == nil && t.Affords(int64(len(p.Arcs))*entryBytes) {
		p.between = map[[2]int32]int32{}
		for a, arc := range p.Arcs {
			ways := [][2]int32{{arc.From, arc.To}, {arc.To, arc.From}}
			if !arc.TwoWay || arc.From == arc.To {
				ways = ways[:1]
			}
			for _, ends := range ways {
				if _, parallel := p.between[ends]; parallel {
					p.between[ends] = -1
				} else {
					p.between[ends] = int32(a)
				}
			}
		}
	}
	a, known := p.between[[2]int32{p.knownNode(t, from), p.knownNode(t, to)}]
	if !known {
		t.Fail("there is no arc from %s to %s", text.Quote(from), text.Quote(to))
	} else if a < 0 {
		t.Fail("there are several arcs from %s to %s: name the one that is meant in a column arc", text.Quote(from), text.Quote(to))
	}
	return max(a, 0)
}

// pairBytes is the memory of a pair's entry in a set.
const pairBytes = 32

func (p *builder) readGroups(t *table.Table) error {
	requireArcColumns(t)
	members, spelt := map[[2]int32]bool{}, spellings{}
	return t.Each(func() {
		name := t.Required("group")
		g, known := p.groups[name]
		if !known {
			name = keep(t, name)
			g, p.groups[name] = int32(len(p.Groups)), int32(len(p.Groups))
			p.Groups = append(p.Groups, model.Group{Name: name, Capacity: t.NumberOr("capacity", text.Capacity, math.Inf(1))})
			if t.Affords(2*input.NameBytes) && spelt.add(name) != "" {
				t.Note("a group's name differs from an earlier one only in case or spacing, and they do not share their capacity")
			}
		}
		group, a := &p.Groups[g], p.arc(t)
		if t.NumberOr("capacity", text.Capacity, group.Capacity) != group.Capacity {
			t.Fail("group %s had another capacity in an earlier row", text.Quote(name))
		} else if members[[2]int32{g, a}] {
			t.Fail("group %s has this arc already", text.Quote(name))
		}
		t.Affords(pairBytes)
		members[[2]int32{g, a}] = true
		group.Arcs = append(group.Arcs, a)
	})
}

// An owner is the commodity or the class that a row of costs is for.
type owner struct {
	what, name string
	commodity  int32 // if class is 0
	class      int32
}

func (p *builder) owner(t *table.Table) owner {
	class := t.Name("class")
	if class != "" && t.Name("commodity") == "" {
		return owner{what: "class", name: class, class: p.knownClass(t, class)}
	} else if !t.Has("commodity") {
		t.Required("class")
	}
	name := t.Required("commodity")
	k, known := p.commodities[name]
	if !known {
		t.Fail("commodity %s has no demand or supply", text.Quote(name))
	} else if class != "" && p.ClassName(p.Commodities[k].Class) != class {
		t.Fail("commodity %s is not in class %s: leave the commodity empty to give the whole class these terms", text.Quote(name), text.Quote(class))
	}
	return owner{what: "commodity", name: name, commodity: k}
}

func (p *builder) readTerms(t *table.Table) error {
	requireArcColumns(t)
	seen := map[[3]int32]bool{}
	return t.Each(func() {
		o := p.owner(t)
		term := model.Term{Arc: p.arc(t), Lower: t.NumberOr("lower", text.AnyFinite, 0), Upper: t.NumberOr("upper", text.AnyBound, math.Inf(1))}
		term.Cost, term.OwnCost = t.Number("cost", text.Cost)
		key := [3]int32{o.commodity, o.class, term.Arc}
		switch {
		case !t.Affords(pairBytes + input.Growth*input.TermBytes):
		case term.Lower > term.Upper:
			t.Fail("the lower bound %g is above the upper bound %g", term.Lower, term.Upper)
		case p.Arcs[term.Arc].TwoWay && (term.Lower != 0 || term.Cost < 0):
			t.Fail("the arc is two-way, so it can have no lower bound and no negative cost")
		case seen[key] && p.Arcs[term.Arc].TwoWay:
			t.Fail("%s %s has a row for this two-way arc already, and that holds for both ways", o.what, text.Quote(o.name))
		case seen[key]:
			t.Fail("%s %s has a row for this arc already", o.what, text.Quote(o.name))
		case o.class != 0:
			p.addClassTerm(t, o.class, term)
		default:
			p.Commodities[o.commodity].Terms = append(p.Commodities[o.commodity].Terms, term)
		}
		seen[key] = true
	})
}
