package csvmodel

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/format/traffic"
	"github.com/braid/braid/mcnf/internal/model"
)

// A classIndex finds classes by name.
type classIndex struct {
	// used says that some table gives classes a meaning. Without that, a column class holds
	// the user's own labels, and is unused like any other.
	used    bool
	listed  bool             // a table of classes has them all
	numbers map[string]int32 // from 1
	spelt   spellings
}

// hasClassCosts reports whether a table of costs has rows for classes.
func hasClassCosts(src *text.Source) bool {
	t := table.Probe(src, []string{"class"}, "commodity", "arc", "from")
	if t == nil || !t.Has("arc") && !t.Has("from") {
		return false
	}
	return !t.Has("commodity") || t.Any(func() bool { return t.Name("commodity") == "" && t.Name("class") != "" })
}

// addClass makes a class of size 1, and returns its number.
func (p *builder) addClass(t *table.Table, name string) int32 {
	name = keep(t, name)
	if t.Affords(input.NameBytes+input.Growth*traffic.ClassBytes) && p.classes.spelt.add(name) != "" {
		t.Note("a class's name differs from an earlier one only in case or spacing, and they are kept apart")
	}
	p.Classes = append(p.Classes, model.Class{Name: name, Size: 1})
	p.classes.numbers[name] = int32(len(p.Classes))
	return int32(len(p.Classes))
}

// knownClass returns the number of a class that an earlier table must have.
func (p *builder) knownClass(t *table.Table, name string) int32 {
	number, known := p.classes.numbers[name]
	if !known && p.classes.listed {
		t.Fail("class %s is unknown: the table of classes does not list it", text.Quote(name))
	} else if !known {
		t.Fail("class %s has no demand or supply", text.Quote(name))
	}
	return number
}

// classSuffix ends the name of a demand that has none of its own, so that each class's are kept apart.
func classSuffix(class string) string {
	if class == "" {
		return ""
	}
	return ":" + class
}

// explainUnusedClass says why a column class is not read, if the table has one.
func (p *builder) explainUnusedClass(t *table.Table) {
	if !p.classes.used && slices.ContainsFunc(t.Header, func(cell string) bool { return table.Key(cell) == "class" }) {
		p.Warn("%s: the column class counts only beside a table of classes, or with rows for classes in the table of costs", t.File())
	}
}

// joinClass puts commodity k into the class that its row names, if it names one.
func (p *builder) joinClass(t *table.Table, k int32) {
	name := t.Name("class")
	if name == "" {
		return
	}
	if !p.classes.listed && p.classes.numbers[name] == 0 {
		p.addClass(t, name)
	}
	c, number := &p.Commodities[k], p.knownClass(t, name)
	if c.Class != 0 && c.Class != number {
		t.Fail("commodity %s is in class %s in an earlier row, and can be in only one", text.Quote(c.Name), text.Quote(p.ClassName(c.Class)))
	}
	c.Class = number
}

// readClasses reads a row for each class, and one more for each group in which it has its own size.
func (p *builder) readClasses(t *table.Table) error {
	const noGroup = -1
	column := "class"
	if !t.Has(column) {
		column = "name"
	}
	p.classes.used, p.classes.listed = true, true
	seen := map[[2]int32]bool{}
	return t.Each(func() {
		name, group := t.Required(column), t.Name("group")
		if p.classes.numbers[name] == 0 {
			p.addClass(t, name)
		}
		number := p.classes.numbers[name]
		c := p.Class(number)
		g, known := p.groups[group]
		if group == "" {
			g = noGroup
		}
		weight, weighs := t.Number("toll_weight", text.AnyFinite)
		switch key := [2]int32{number, g}; {
		case !t.Affords(2 * pairBytes):
		case group != "" && !known:
			t.Fail("group %s is not in the table of groups", text.Quote(group))
		case seen[key] && group != "":
			t.Fail("class %s has a row for this group already", text.Quote(name))
		case seen[key]:
			t.Fail("class %s is listed twice", text.Quote(name))
		case group != "" && weighs:
			t.Fail("a row with a group gives only the size there: put the toll_weight in the class's row with no group")
		case group != "":
			c.GroupSizes = append(c.GroupSizes, model.GroupSize{Group: g, Size: t.RequiredNumber("size", text.NonNegative)})
		default:
			c.Size, c.OwnTollWeight, c.TollWeight = t.NumberOr("size", text.NonNegative, 1), weighs, weight
		}
		if c.Size == 0 {
			t.Fail("the size must be positive, and is 0")
		}
		seen[[2]int32{number, g}] = true
	})
}

// addClassTerm gives a class the terms of a row of costs.
func (p *builder) addClassTerm(t *table.Table, number int32, term model.Term) {
	own, err := traffic.ClassArc(term)
	t.Check(err)
	c := p.Class(number)
	c.Arcs = append(c.Arcs, own)
}

// warnOfIdleClasses warns of the classes that no demand or supply names.
func (p *builder) warnOfIdleClasses(file string) {
	named := make([]bool, 1+len(p.Classes))
	for k := range p.Commodities {
		named[p.Commodities[k].Class] = true
	}
	var idle text.Tally[string]
	for i, c := range p.Classes {
		if !named[i+1] {
			idle.Add(c.Name)
		}
	}
	if idle.Count > 0 {
		p.Warn("%s: no demand or supply has %s in a column class, so that class has no flow%s", file, text.Quote(idle.First), idle.Others())
	}
}

// className returns the cell for a class's number.
func (w writer) className(number int32) string {
	if number == 0 {
		return ""
	}
	return w.names.Classes[number-1]
}

func (w writer) writeClasses(t table.Writer) {
	blank := math.NaN()
	for i, c := range w.Classes {
		weight := blank
		if c.OwnTollWeight {
			weight = c.TollWeight
		}
		t.Row([]string{w.names.Classes[i], ""}, c.Size, weight)
		for _, s := range c.GroupSizes {
			if len(w.Groups[s.Group].Arcs) > 0 { // an empty group has no row in its own table
				t.Row([]string{w.names.Classes[i], w.names.Groups[s.Group]}, s.Size, blank)
			}
		}
	}
}
