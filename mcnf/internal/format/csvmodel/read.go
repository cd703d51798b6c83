// Package csvmodel reads and writes a network as CSV tables.
package csvmodel

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/traffic"
	"github.com/braid/braid/mcnf/internal/model"
)

// Read reads the model that a table is part of.
func Read(r *input.Reader, src *text.Source) error {
	p, paths := locate(r, src.Name)
	paths["arcs"] = cmp.Or(paths["arcs"], p.stem("arcs")+p.extension)
	tables := map[string]*text.Source{}
	for _, kind := range Kinds {
		if paths[kind] == "" {
			continue
		}
		var err error
		if tables[kind], err = r.Companion(src, paths[kind]); err != nil {
			return err
		}
	}
	if err := Parse(r, tables); err != nil {
		return err
	}
	strays := unread(r, p, paths)
	if !paths.whole() {
		advice := ""
		if strays != nil {
			advice = fmt.Sprintf("; if %s is one, rename it", strays[0])
		}
		return text.FileErrorf(src.Name, "the arcs need a table of demands or supplies beside them: %s or %s%s",
			p.stem("demands")+p.extension, p.stem("supplies")+p.extension, advice)
	}
	const shown = 10
	for i, path := range strays[:min(len(strays), shown)] {
		more := ""
		if i == shown-1 {
			more = text.Likewise(len(strays) - shown)
		}
		r.Warn("%s is not read%s: the model has one CSV table each of %s, named like %s", path, more, strings.Join(Kinds, ", "), filepath.Base(p.stem("costs")+p.extension))
	}
	return nil
}

// A layout is the columns of one kind of table, and how to read it.
type layout struct {
	headers  [][]string // each is enough columns for a table, and the usual one comes first
	optional []string
	read     func(*builder, *table.Table) error
}

var layouts = map[string]layout{
	"nodes":    {[][]string{{"node"}}, []string{"through", "capacity", "outflow", "x", "y", "lon", "lat"}, (*builder).readNodes},
	"arcs":     {[][]string{{"from", "to", "cost"}}, []string{"arc", "capacity", "lower", "two_way", "length", "toll"}, (*builder).readArcs},
	"groups":   {[][]string{{"group", "capacity"}}, []string{"arc", "from", "to"}, (*builder).readGroups},
	"classes":  {[][]string{{"class", "size"}, {"class", "toll_weight"}, {"name", "size"}, {"name", "toll_weight"}}, []string{"toll_weight", "group"}, (*builder).readClasses},
	"demands":  {[][]string{{"from", "to", "amount"}}, []string{"commodity", "penalty"}, (*builder).readDemands},
	"supplies": {[][]string{{"node"}}, []string{"commodity", "supply", "demand", "available", "penalty"}, (*builder).readSupplies},
	"costs":    {[][]string{{"commodity"}}, []string{"arc", "from", "to", "cost", "lower", "upper"}, (*builder).readTerms},
	"weights":  {[][]string{{"toll_weight"}, {"distance_weight"}}, []string{"distance_weight"}, (*builder).readWeights},
}

// open returns a file's table, or nil if the file has none of the headers.
func (l layout) open(r *input.Reader, src *text.Source) *table.Table {
	for _, required := range l.headers {
		optional := slices.DeleteFunc(slices.Clone(l.optional), func(name string) bool { return slices.Contains(required, name) })
		if t := table.Read(r, src, required, optional...); t != nil {
			return t
		}
	}
	return nil
}

// layoutOf adds to a kind's layout the columns that only some models have a use for.
func (p *builder) layoutOf(kind string, src *text.Source) layout {
	l := layouts[kind]
	if kind == "arcs" && p.CostsOptional {
		l.headers = slices.Concat(l.headers, [][]string{{"from", "to"}})
	}
	if kind == "arcs" && hasDelays(src) {
		l.optional = slices.Concat(l.optional, delayColumns)
	}
	if kind == "costs" && p.classes.used {
		l.headers = slices.Concat(l.headers, [][]string{{"class"}})
	}
	if p.classes.used && (kind == "demands" || kind == "supplies" || kind == "costs") {
		l.optional = slices.Concat(l.optional, []string{"class"})
	}
	return l
}

// Parse reads tables, given by their kinds.
func Parse(r *input.Reader, tables map[string]*text.Source) error {
	p := &builder{Reader: r, Network: r.NewNetwork(), nodes: nodeIndex{byName: map[string]int32{}}, spelt: spellings{}, commodities: map[string]int32{}, groups: map[string]int32{}}
	p.classes = classIndex{used: tables["costs"] != nil && hasClassCosts(tables["costs"]), numbers: map[string]int32{}, spelt: spellings{}}
	for _, kind := range Kinds {
		if tables[kind] == nil {
			continue
		}
		err := p.readTable(kind, tables[kind])
		_, named := patternOfFile(tables[kind].Name, false)
		if errors.As(err, new(headerError)) && (named == "" || slices.Contains(commonWords, kind)) && mayLack(tables, kind) {
			r.Warn("%v; it is not read", err) // only its name suggested that it is one
		} else if err != nil {
			return err
		}
	}
	for k := range p.Commodities {
		c := &p.Commodities[k]
		c.SortSupplies()
		slices.SortFunc(c.Terms, input.ByArc)
	}
	for i := range p.Classes {
		traffic.Sort(&p.Classes[i])
	}
	if src := tables["arcs"]; src != nil {
		p.warnOfIdleTolls(src.Name)
	}
	if src := tables["classes"]; src != nil {
		p.warnOfIdleClasses(src.Name)
	}
	if src := cmp.Or(tables["supplies"], tables["costs"]); src != nil {
		return p.warnOfSimilarCommodities(src.Name)
	}
	return nil
}

// mayLack reports whether a model would be whole without its table of some kind.
func mayLack(tables map[string]*text.Source, kind string) bool {
	switch kind {
	case "demands":
		return tables["supplies"] != nil
	case "supplies":
		return tables["demands"] != nil
	}
	return kind != "arcs"
}

// A headerError says that a file has no header for its kind of table.
type headerError struct{ error }

func (p *builder) readTable(kind string, src *text.Source) error {
	l := p.layoutOf(kind, src)
	if t := l.open(p.Reader, src); t != nil {
		return l.read(p, t)
	}
	required := l.headers[0]
	if kind == "arcs" { // the fewest that will do
		required = l.headers[len(l.headers)-1]
	}
	near := table.Nearest(src, required, l.optional...)
	needs := fmt.Sprintf("a table of %s needs the columns %s", kind, strings.Join(required, ", "))
	switch {
	case kind == "demands":
		// Under a list's faulty header, a row of data could pass for the header of a matrix.
		isList := len(near.Missing) == 1 && len(near.Cells) >= len(required) && !slices.Contains(near.Cells[1:], "") && !p.isMatrixHeader(near.Cells)
		if t := table.Search(p.Reader, src, p.isMatrixHeader); t != nil && !isList {
			return p.readMatrix(t)
		}
		byNode := p.layoutOf("supplies", src)
		byNode.headers = [][]string{{"node", "demand"}}
		if t := byNode.open(p.Reader, src); t != nil {
			return p.readSupplies(t)
		}
		needs += "; or node, demand; or a corner and then the destinations, for a matrix"
	case kind == "arcs" && slices.Contains(near.Missing, "cost"):
		needs += "; --objective congestion and max-flow can do without cost"
	}
	if !text.NewScanner(src).More() {
		return src.ErrorAt(0, headerError{fmt.Errorf("the file is empty: %s", needs)})
	} else if near.Cells == nil {
		return src.ErrorAt(0, headerError{fmt.Errorf("found no header: %s", needs)})
	}
	return src.ErrorAt(near.Offset, headerError{fmt.Errorf("%v: %s", near, needs)})
}

// A builder builds a network from tables that refer to its parts by name.
type builder struct {
	*input.Reader
	*model.Network
	nodes       nodeIndex
	commodities map[string]int32
	groups      map[string]int32
	classes     classIndex
	tollWeighed bool               // a table gives the network's weight of tolls, if only 0
	listed      bool               // a table of nodes has them all
	spelt       spellings          // of the nodes whose names are not plain, if they are not listed
	arcs        map[string]int32   // those with names
	between     map[[2]int32]int32 // the arc from one node to another, or -1 if there are several; nil until needed
	spare       []model.Supply     // room for the first supplies of new commodities
}

// keep returns a copy of a cell, so that its whole row need not stay in memory.
func keep(t *table.Table, cell string) string {
	t.Affords(input.NameBytes + int64(len(cell)))
	return strings.Clone(cell)
}

// roomFor returns for how many of some expected items to allocate at once, since growing a large
// map takes longer than filling it. The items count their memory only when they come, and may
// not come, so this takes a small part of the limit at most.
func (p *builder) roomFor(items int, bytesEach int64) int {
	const share = 16
	return int(min(int64(items), p.MaxMemory/share/bytesEach))
}
