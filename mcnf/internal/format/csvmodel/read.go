// Package csvmodel reads and writes a network as CSV tables.
package csvmodel

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// Kinds are a model's tables, in the order in which they are read.
var (
	Kinds     = []string{"nodes", "arcs", "groups", "demands", "supplies", "costs"}
	tableName = regexp.MustCompile(`(?i)^(.*)(` + strings.Join(Kinds, "|") + `)([^a-z]*)$`)
)

// TablePath returns where a model's table of some kind is, given its folder or
// another of its tables.
func TablePath(path, kind string) string {
	if input.IsFolder(path) {
		return filepath.Join(path, kind+".csv")
	}
	stem, extension := input.SplitExtension(path)
	folder, base := filepath.Split(stem)
	switch {
	case tableName.MatchString(base):
		return folder + tableName.ReplaceAllString(base, "${1}"+kind+"${3}") + extension
	case kind == "arcs":
		return stem + extension
	}
	return stem + "." + kind + extension
}

// Files returns the tables that exist of the model that path is part of.
func Files(path string) (paths []string) {
	for _, kind := range Kinds {
		if found := input.Locate(TablePath(path, kind)); input.Exists(found) {
			paths = append(paths, found)
		}
	}
	return paths
}

// Read reads the model that a table is part of.
func Read(r *input.Reader, src *text.Source) error {
	tables := map[string]*text.Source{}
	for _, kind := range Kinds {
		if path := input.Locate(TablePath(src.Name, kind)); kind == "arcs" || r.FromFile && input.Exists(path) {
			var err error
			if tables[kind], err = r.Companion(src, path); err != nil {
				return err
			}
		}
	}
	if err := Parse(r, tables); err != nil {
		return err
	}
	if tables["demands"] == nil && tables["supplies"] == nil {
		return &text.Error{File: src.Name, Err: fmt.Errorf("the arcs need a table of demands or supplies beside them: %s or %s",
			TablePath(src.Name, "demands"), TablePath(src.Name, "supplies"))}
	}
	return nil
}

// planner builds a network from named things.
type planner struct {
	*model.Network
	nodes, arcs, groups, commodities map[string]int32
	between                          map[[2]int32]int32 // the arc from one node to another; -1 if there are several
	termSeen                         map[[2]int32]bool
	spelt                            map[string]string // the nodes that arcs brought in, by their plainName
	closed                           bool              // a table of nodes lists them all
}

// Parse reads tables, given by their kinds.
func Parse(r *input.Reader, tables map[string]*text.Source) error {
	p := planner{r.NewNetwork(), map[string]int32{}, map[string]int32{}, map[string]int32{}, map[string]int32{}, map[[2]int32]int32{}, map[[2]int32]bool{}, map[string]string{}, false}
	layouts := map[string]struct {
		required, optional []string
		read               func(*table.Table)
	}{
		"nodes":    {[]string{"node"}, []string{"through"}, p.readNode},
		"arcs":     {[]string{"from", "to", "cost"}, []string{"arc", "capacity"}, p.readArc},
		"groups":   {[]string{"group", "capacity"}, []string{"arc", "from", "to"}, p.readGroup},
		"demands":  {[]string{"from", "to", "amount"}, []string{"commodity"}, p.readDemand},
		"supplies": {[]string{"node"}, []string{"commodity", "supply", "demand"}, p.readSupply},
		"costs":    {[]string{"commodity"}, []string{"arc", "from", "to", "cost", "lower", "upper"}, p.readTerm},
	}
	for _, kind := range Kinds {
		src, layout := tables[kind], layouts[kind]
		if src == nil {
			continue
		}
		t := table.Read(r, src, layout.required, layout.optional...)
		if t == nil {
			return src.ErrorAt(0, fmt.Errorf("found no header for a table of %s: it needs the columns %s", kind, strings.Join(layout.required, ", ")))
		}
		if kind == "supplies" && !t.Has("supply") && !t.Has("demand") {
			return src.ErrorAt(0, errors.New("a table of supplies needs a column supply or demand"))
		}
		if err := t.Each(func() { layout.read(t) }); err != nil {
			return err
		}
		p.closed = p.Nodes > 0
	}
	for k, c := range p.Commodities {
		p.Commodities[k].SortSupplies()
		slices.SortFunc(c.Terms, func(a, b model.Term) int { return cmp.Compare(a.Arc, b.Arc) })
	}
	return nil
}

func (p *planner) node(t *table.Table, column string, mayAdd bool) int32 {
	name := t.Required(column)
	v, known := p.nodes[name]
	if !known && !mayAdd {
		t.Fail("node %s is unknown: it is not among the nodes of the earlier tables", text.Quote(name))
	} else if !known {
		v, p.nodes[name], p.NodeNames = int32(p.Nodes), int32(p.Nodes), append(p.NodeNames, name)
		p.Nodes++
	}
	return v
}

// end finds an arc's node. With no table of nodes any name makes a new one, so a
// second spelling would silently cut the network.
func (p *planner) end(t *table.Table, column string) int32 {
	before := p.Nodes
	v := p.node(t, column, !p.closed)
	if p.Nodes > before {
		name := p.NodeNames[v]
		if other, found := p.spelt[plainName(name)]; found {
			t.Fail("node %s looks like node %s: spell them alike, or list both in a table of nodes", text.Quote(name), text.Quote(other))
		}
		p.spelt[plainName(name)] = name
	}
	return v
}

// plainName leaves out the differences that are usually slips of typing.
func plainName(name string) string {
	return strings.TrimRight(strings.Join(strings.Fields(strings.ToLower(norm.NFKC.String(name))), " "), ".,;")
}

func (p *planner) readNode(t *table.Table) {
	before := p.Nodes
	v := p.node(t, "node", true)
	if p.Nodes == before {
		t.Fail("node %s is listed twice", text.Quote(t.Text("node")))
	}
	switch through := t.Text("through"); strings.ToLower(through) {
	case "", "yes", "y", "true", "1":
	case "no", "n", "false", "0":
		p.Terminals = append(p.Terminals, v)
	default:
		t.Fail("through is %s: it must be yes or no", text.Quote(through))
	}
}

func (p *planner) readArc(t *table.Table) {
	a := int32(len(p.Arcs))
	arc := model.Arc{Name: t.Text("arc"), From: p.end(t, "from"), To: p.end(t, "to"),
		Cost: t.Number("cost", text.Cost, math.NaN()), Capacity: t.Number("capacity", text.Capacity, math.Inf(1))}
	p.Arcs = append(p.Arcs, arc)
	if _, taken := p.arcs[p.ArcName(int(a))]; taken {
		t.Fail("there is already an arc called %s", text.Quote(p.ArcName(int(a))))
	}
	p.arcs[p.ArcName(int(a))] = a
	if _, parallel := p.between[[2]int32{arc.From, arc.To}]; parallel {
		a = -1
	}
	p.between[[2]int32{arc.From, arc.To}] = a
}

// arc finds an arc by its name, or else by its ends.
func (p *planner) arc(t *table.Table) int32 {
	if name := t.Text("arc"); name != "" || !t.Has("from") {
		a, known := p.arcs[t.Required("arc")]
		if !known {
			t.Fail("arc %s is not in the table of arcs", text.Quote(name))
		}
		return a
	}
	a, known := p.between[[2]int32{p.node(t, "from", false), p.node(t, "to", false)}]
	if !known {
		t.Fail("there is no arc from %s to %s", text.Quote(t.Text("from")), text.Quote(t.Text("to")))
	} else if a < 0 {
		t.Fail("there are several arcs from %s to %s: name the one that is meant in a column arc", text.Quote(t.Text("from")), text.Quote(t.Text("to")))
	}
	return a
}

func (p *planner) readGroup(t *table.Table) {
	name := t.Required("group")
	g, known := p.groups[name]
	if !known {
		g, p.groups[name] = int32(len(p.Groups)), int32(len(p.Groups))
		p.Groups = append(p.Groups, model.Group{Name: name, Capacity: t.Number("capacity", text.Capacity, math.Inf(1))})
	}
	group, a := &p.Groups[g], p.arc(t)
	if t.Number("capacity", text.Capacity, group.Capacity) != group.Capacity {
		t.Fail("group %s had another capacity in an earlier row", text.Quote(name))
	} else if slices.Contains(group.Arcs, a) {
		t.Fail("group %s has this arc already", text.Quote(name))
	}
	group.Arcs = append(group.Arcs, a)
}

// commodity finds a commodity by name, or makes it.
func (p *planner) commodity(name string) *model.Commodity {
	k, known := p.commodities[name]
	if !known {
		k, p.commodities[name] = int32(len(p.Commodities)), int32(len(p.Commodities))
		p.Commodities = append(p.Commodities, model.Commodity{Name: name})
	}
	return &p.Commodities[k]
}

// readDemand adds to a commodity: rows with one name pool their origins and destinations.
func (p *planner) readDemand(t *table.Table) {
	name := cmp.Or(t.Text("commodity"), t.Text("from")+">"+t.Text("to"))
	d, c := model.Demand(name, p.node(t, "from", false), p.node(t, "to", false), t.Number("amount", text.NonNegative, math.NaN())), p.commodity(name)
	c.Supplies = append(c.Supplies, d.Supplies...)
}

func (p *planner) readSupply(t *table.Table) {
	name := "1"
	if t.Has("commodity") {
		name = t.Required("commodity")
	}
	if t.Text("supply") == "" && t.Text("demand") == "" {
		t.Required("supply")
	}
	c := p.commodity(name)
	c.Supplies = append(c.Supplies, model.Supply{Node: p.node(t, "node", false), Amount: t.Number("supply", text.AnyFinite, 0) - t.Number("demand", text.AnyFinite, 0)})
}

func (p *planner) readTerm(t *table.Table) {
	name := t.Required("commodity")
	k, known := p.commodities[name]
	term := model.Term{Arc: p.arc(t), OwnCost: t.Text("cost") != "", Cost: t.Number("cost", text.Cost, 0),
		Lower: t.Number("lower", text.AnyFinite, 0), Upper: t.Number("upper", text.AnyBound, math.Inf(1))}
	switch key := [2]int32{k, term.Arc}; {
	case !known:
		t.Fail("commodity %s has no demand or supply", text.Quote(name))
	case term.Lower > term.Upper:
		t.Fail("the lower bound %g is above the upper bound %g", term.Lower, term.Upper)
	case p.termSeen[key]:
		t.Fail("commodity %s has a row for this arc already", text.Quote(name))
	default:
		p.termSeen[key], p.Commodities[k].Terms = true, append(p.Commodities[k].Terms, term)
	}
}
