package changes

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/table"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// Read reads a table's scenarios, in the order of their first rows. The base must be valid, and
// delays is as in Apply. The warnings go to r.
func Read(r *input.Reader, src *text.Source, base *model.Problem, delays bool) ([]Scenario, error) {
	t, err := open(r, src)
	if err != nil {
		return nil, err
	}
	rows := &reader{Table: t, places: map[string]int{}, seen: map[claim]text.Spot{},
		finder: finder{editor{base: base, delays: delays}, map[quantity]map[string]int{}, map[quantity]map[trip]int{}}}
	if err := t.Each(func() { t.Check(rows.read()) }); err != nil {
		return nil, err
	} else if rows.scenarios == nil {
		return nil, text.FileErrorf(src.Name, "the table has no scenarios")
	}
	for i := range rows.scenarios {
		rows.scenarios[i].sort()
	}
	return rows.scenarios, nil
}

func open(r *input.Reader, src *text.Source) (*table.Table, error) {
	const needs = "a table of changes needs the columns scenario, change, name, and value or factor"
	required := []string{"scenario", "change", "name"}
	if t := table.Read(r, src, required, "value", "factor"); t != nil {
		if !t.Has("value") && !t.Has("factor") {
			t.Fail(needs)
		}
		return t, nil
	} else if near := table.Nearest(src, required, "value", "factor"); near.Cells != nil {
		return nil, src.Errorf(near.Offset, "%v: %s", near, needs)
	}
	return nil, src.Errorf(0, "found no header: %s", needs)
}

// A reader turns rows into scenarios.
type reader struct {
	*table.Table
	finder
	scenarios []Scenario
	places    map[string]int      // in scenarios, by name
	seen      map[claim]text.Spot // the row that made each
	ownCosts  map[int32]bool      // the arcs on which a class or a commodity has its own; nil until needed
}

// A claim is what only one row of a scenario may change: a target, or the trip of a new demand.
type claim struct {
	scenario int
	target   target
	trip     trip
}

func (r *reader) read() error {
	scenario := r.scenario(r.Required("scenario"))
	word, name := strings.ToLower(r.Required("change")), r.Name("name")
	c, err := r.amount(word)
	if err != nil {
		return err
	}
	if r.base.Network != nil && word == "demand" && r.matches(name, []quantity{demand}) == nil {
		if t, valid := r.trip(name); valid {
			return r.addDemand(scenario, t, c)
		}
	}
	targets, err := r.targets(word, name, c)
	if err != nil {
		return err
	}
	for _, c.target = range targets {
		if err := r.validate(c); err != nil {
			return err
		} else if err := r.claim(claim{scenario: scenario, target: c.target}, c.describe(r.base)); err != nil {
			return err
		}
		r.scenarios[scenario].changes = append(r.scenarios[scenario].changes, c)
	}
	return nil
}

// scenario returns the place of a scenario, which it makes if need be.
func (r *reader) scenario(name string) int {
	place, known := r.places[name]
	if !known {
		place, name = len(r.scenarios), strings.Clone(name)
		r.places[name] = place
		r.scenarios = append(r.scenarios, Scenario{Name: name})
	}
	return place
}

func (r *reader) claim(c claim, what string) error {
	const claimBytes = 256 // with its change
	if earlier, taken := r.seen[c]; taken {
		return fmt.Errorf("scenario %s changes the %s twice: here and at %v", text.Quote(r.scenarios[c.scenario].Name), what, earlier)
	}
	r.seen[c] = r.Spot()
	r.Affords(claimBytes)
	return nil
}

// amount reads the row's value or factor, as a change with no target yet.
func (r *reader) amount(word string) (change, error) {
	values, factors := text.AnyBound, text.NonNegative
	switch word {
	case "capacity":
		values = text.Capacity
	case "demand":
		values = text.NonNegative
	case "cost":
		values, factors = text.AnyFinite, text.AnyFinite
	}
	value, hasValue := r.Number("value", values)
	factor, hasFactor := r.Number("factor", factors)
	switch {
	case hasValue && hasFactor:
		return change{}, errors.New("the row has both a value and a factor: give only one")
	case hasFactor:
		return change{amount: factor, isFactor: true}, nil
	case hasValue:
		return change{amount: value}, nil
	}
	return change{}, errors.New("the row has neither a value nor a factor")
}

// The quantities that each word of the column change may mean. The name decides among them.
var (
	networkWords = map[string][]quantity{"capacity": {arcCapacity, groupCapacity, nodeCapacity, outflow}, "cost": {arcCost}, "demand": {demand}}
	programWords = map[string][]quantity{"rhs": {rowLower}, "lower": {columnLower, rowLower}, "upper": {columnUpper, rowUpper}, "cost": {columnCost}}
)

// targets returns the numbers that a row changes.
func (r *reader) targets(word, name string, c change) (targets []target, err error) {
	kinds, advice := networkWords[word], "a network takes capacity, cost or demand"
	if r.base.LP != nil {
		kinds, advice = programWords[word], "a linear program takes rhs, lower, upper or cost"
	}
	switch {
	case kinds == nil:
		return nil, fmt.Errorf("the change is %s, and %s", text.Quote(word), advice)
	case name == "" && word == "rhs":
		return r.sides(all, c)
	case name == "" && word == "capacity":
		return r.allCapacities(kinds), nil
	case name == "":
		return []target{{kinds[0], all}}, nil
	}
	t, err := r.find(name, kinds...)
	if err == nil && word == "rhs" {
		return r.sides(t.part, c)
	}
	return []target{t}, err
}

// allCapacities returns a target for the arcs, and for each other kind of capacity that the network has.
func (r *reader) allCapacities(kinds []quantity) (targets []target) {
	n := r.base.Network
	has := map[quantity]bool{arcCapacity: true, groupCapacity: len(n.Groups) > 0, nodeCapacity: n.NodeCapacities != nil, outflow: n.Outflows != nil}
	for _, q := range kinds {
		if has[q] {
			targets = append(targets, target{q, all})
		}
	}
	return targets
}

// sides returns the finite sides of a row, which make up its right-hand side.
func (r *reader) sides(row int, c change) ([]target, error) {
	lp := r.base.LP
	for i := range r.parts(target{rowLower, row}) {
		if lower, upper := lp.RowLower[i], lp.RowUpper[i]; !c.isFactor && lower != upper && !math.IsInf(upper-lower, 0) {
			return nil, fmt.Errorf("row %s ranges from %g to %g, so it has no one right-hand side: change its lower or its upper, or give a factor for both", lp.RowNames[i], lower, upper)
		}
	}
	sides := slices.DeleteFunc([]target{{rowLower, row}, {rowUpper, row}}, func(t target) bool { return row != all && !r.isAmongAll(t) })
	if len(sides) == 0 {
		return nil, fmt.Errorf("row %s is free, so it has no right-hand side: change its lower or its upper", lp.RowNames[row])
	}
	return sides, nil
}

func (r *reader) addDemand(scenario int, t trip, c change) error {
	n := r.base.Network
	name := n.NodeName(int(t.from)) + ">" + n.NodeName(int(t.to))
	if t.class != 0 {
		name += ":" + n.ClassName(t.class)
	}
	if c.isFactor {
		return fmt.Errorf("the model has no demand %s to multiply: give a value to add one", text.Quote(name))
	} else if _, taken := r.named(demand, name); taken {
		return fmt.Errorf("a new demand would have the name of commodity %s: write that name exactly to change it", text.Quote(name))
	} else if t.class == 0 && len(n.Classes) > 0 {
		r.Note("the new demand has no class: write A>B:class to give it one")
	}
	added := model.Demand(name, t.from, t.to, c.amount)
	added.Class = t.class
	r.scenarios[scenario].added = append(r.scenarios[scenario].added, added)
	return r.claim(claim{scenario, target{demand, several}, t}, "new demand "+name)
}
