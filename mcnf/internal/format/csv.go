package format

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/braid/braid/mcnf/internal/model"
)

// tableKinds are a model's tables, in the order in which they are read.
var (
	tableKinds = []string{"nodes", "arcs", "groups", "demands", "supplies", "costs"}
	tableName  = regexp.MustCompile(`(?i)^(.*)(` + strings.Join(tableKinds, "|") + `)([^a-z]*)$`)
)

// tablePath returns where a model's table of some kind is, given its folder or
// another of its tables.
func tablePath(path, kind string) string {
	if isFolder(path) {
		return filepath.Join(path, kind+".csv")
	}
	stem, extension := splitExtension(path)
	folder, base := filepath.Split(stem)
	switch {
	case tableName.MatchString(base):
		return folder + tableName.ReplaceAllString(base, "${1}"+kind+"${3}") + extension
	case kind == "arcs":
		return stem + extension
	}
	return stem + "." + kind + extension
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || path != "" && os.IsPathSeparator(path[len(path)-1])
}

func csvFiles(path string) (paths []string) {
	for _, kind := range tableKinds {
		if found := locate(tablePath(path, kind)); exists(found) {
			paths = append(paths, found)
		}
	}
	return paths
}

func readCSV(r *reader, src *source) error {
	tables := map[string]*source{}
	for _, kind := range tableKinds {
		if path := locate(tablePath(src.name, kind)); kind == "arcs" || r.fromFile && exists(path) {
			var err error
			if tables[kind], err = r.companion(src, path); err != nil {
				return err
			}
		}
	}
	if err := r.parseCSV(tables); err != nil {
		return err
	}
	if tables["demands"] == nil && tables["supplies"] == nil {
		return &Error{File: src.name, Err: fmt.Errorf("the arcs need a table of demands or supplies beside them: %s or %s",
			tablePath(src.name, "demands"), tablePath(src.name, "supplies"))}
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

func (r *reader) parseCSV(tables map[string]*source) error {
	p := planner{r.newNetwork(), map[string]int32{}, map[string]int32{}, map[string]int32{}, map[string]int32{}, map[[2]int32]int32{}, map[[2]int32]bool{}, map[string]string{}, false}
	layouts := map[string]struct {
		required, optional []string
		read               func(*table)
	}{
		"nodes":    {[]string{"node"}, []string{"through"}, p.readNode},
		"arcs":     {[]string{"from", "to", "cost"}, []string{"arc", "capacity"}, p.readArc},
		"groups":   {[]string{"group", "capacity"}, []string{"arc", "from", "to"}, p.readGroup},
		"demands":  {[]string{"from", "to", "amount"}, []string{"commodity"}, p.readDemand},
		"supplies": {[]string{"node"}, []string{"commodity", "supply", "demand"}, p.readSupply},
		"costs":    {[]string{"commodity"}, []string{"arc", "from", "to", "cost", "lower", "upper"}, p.readTerm},
	}
	for _, kind := range tableKinds {
		src, layout := tables[kind], layouts[kind]
		if src == nil {
			continue
		}
		t := r.readTable(src, layout.required, layout.optional...)
		if t == nil {
			return src.errorAt(0, fmt.Errorf("found no header for a table of %s: it needs the columns %s", kind, strings.Join(layout.required, ", ")))
		}
		if kind == "supplies" && !t.has("supply") && !t.has("demand") {
			return src.errorAt(0, errors.New("a table of supplies needs a column supply or demand"))
		}
		if err := t.each(func() { layout.read(t) }); err != nil {
			return err
		}
		p.closed = p.Nodes > 0
	}
	for _, c := range p.Commodities {
		slices.SortFunc(c.Terms, func(a, b model.Term) int { return cmp.Compare(a.Arc, b.Arc) })
	}
	return nil
}

func (p *planner) node(t *table, column string, mayAdd bool) int32 {
	name := t.required(column)
	v, known := p.nodes[name]
	if !known && !mayAdd {
		t.fail("node %s is unknown: it is not among the nodes of the earlier tables", quote(name))
	} else if !known {
		v, p.nodes[name], p.NodeNames = int32(p.Nodes), int32(p.Nodes), append(p.NodeNames, name)
		p.Nodes++
	}
	return v
}

// end finds an arc's node. With no table of nodes any name makes a new one, so a
// second spelling would silently cut the network.
func (p *planner) end(t *table, column string) int32 {
	before := p.Nodes
	v := p.node(t, column, !p.closed)
	if p.Nodes > before {
		name := p.NodeNames[v]
		if other, found := p.spelt[plainName(name)]; found {
			t.fail("node %s looks like node %s: spell them alike, or list both in a table of nodes", quote(name), quote(other))
		}
		p.spelt[plainName(name)] = name
	}
	return v
}

// plainName leaves out the differences that are usually slips of typing.
func plainName(name string) string {
	return strings.TrimRight(strings.Join(strings.Fields(strings.ToLower(norm.NFKC.String(name))), " "), ".,;")
}

func (p *planner) readNode(t *table) {
	before := p.Nodes
	v := p.node(t, "node", true)
	if p.Nodes == before {
		t.fail("node %s is listed twice", quote(t.text("node")))
	}
	switch through := t.text("through"); strings.ToLower(through) {
	case "", "yes", "y", "true", "1":
	case "no", "n", "false", "0":
		p.Terminals = append(p.Terminals, v)
	default:
		t.fail("through is %s: it must be yes or no", quote(through))
	}
}

func (p *planner) readArc(t *table) {
	a := int32(len(p.Arcs))
	arc := model.Arc{Name: t.text("arc"), From: p.end(t, "from"), To: p.end(t, "to"),
		Cost: t.number("cost", anyFinite, math.NaN()), Capacity: t.number("capacity", capacity, math.Inf(1))}
	p.Arcs = append(p.Arcs, arc)
	if _, taken := p.arcs[p.ArcName(int(a))]; taken {
		t.fail("there is already an arc called %s", quote(p.ArcName(int(a))))
	}
	p.arcs[p.ArcName(int(a))] = a
	if _, parallel := p.between[[2]int32{arc.From, arc.To}]; parallel {
		a = -1
	}
	p.between[[2]int32{arc.From, arc.To}] = a
}

// arc finds an arc by its name, or else by its ends.
func (p *planner) arc(t *table) int32 {
	if name := t.text("arc"); name != "" || !t.has("from") {
		a, known := p.arcs[t.required("arc")]
		if !known {
			t.fail("arc %s is not in the table of arcs", quote(name))
		}
		return a
	}
	a, known := p.between[[2]int32{p.node(t, "from", false), p.node(t, "to", false)}]
	if !known {
		t.fail("there is no arc from %s to %s", quote(t.text("from")), quote(t.text("to")))
	} else if a < 0 {
		t.fail("there are several arcs from %s to %s: name the one that is meant in a column arc", quote(t.text("from")), quote(t.text("to")))
	}
	return a
}

func (p *planner) readGroup(t *table) {
	name := t.required("group")
	g, known := p.groups[name]
	if !known {
		g, p.groups[name] = int32(len(p.Groups)), int32(len(p.Groups))
		p.Groups = append(p.Groups, model.Group{Name: name, Capacity: t.number("capacity", capacity, math.Inf(1))})
	}
	group, a := &p.Groups[g], p.arc(t)
	if t.number("capacity", capacity, group.Capacity) != group.Capacity {
		t.fail("group %s had another capacity in an earlier row", quote(name))
	} else if slices.Contains(group.Arcs, a) {
		t.fail("group %s has this arc already", quote(name))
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
func (p *planner) readDemand(t *table) {
	name := cmp.Or(t.text("commodity"), t.text("from")+">"+t.text("to"))
	d, c := model.Demand(name, p.node(t, "from", false), p.node(t, "to", false), t.number("amount", nonNegative, math.NaN())), p.commodity(name)
	c.Supplies = append(c.Supplies, d.Supplies...)
}

func (p *planner) readSupply(t *table) {
	name := "1"
	if t.has("commodity") {
		name = t.required("commodity")
	}
	if t.text("supply") == "" && t.text("demand") == "" {
		t.required("supply")
	}
	c := p.commodity(name)
	c.Supplies = append(c.Supplies, model.Supply{Node: p.node(t, "node", false), Amount: t.number("supply", anyFinite, 0) - t.number("demand", anyFinite, 0)})
}

func (p *planner) readTerm(t *table) {
	name := t.required("commodity")
	k, known := p.commodities[name]
	term := model.Term{Arc: p.arc(t), OwnCost: t.text("cost") != "", Cost: t.number("cost", anyFinite, 0),
		Lower: t.number("lower", anyFinite, 0), Upper: t.number("upper", anyBound, math.Inf(1))}
	switch key := [2]int32{k, term.Arc}; {
	case !known:
		t.fail("commodity %s has no demand or supply", quote(name))
	case term.Lower > term.Upper:
		t.fail("the lower bound %g is above the upper bound %g", term.Lower, term.Upper)
	case p.termSeen[key]:
		t.fail("commodity %s has a row for this arc already", quote(name))
	default:
		p.termSeen[key], p.Commodities[k].Terms = true, append(p.Commodities[k].Terms, term)
	}
}
