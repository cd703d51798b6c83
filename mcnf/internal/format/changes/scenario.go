// Package changes reads a table of scenarios, and applies each to its base problem.
package changes

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// A Scenario is a set of changes to one base. It keeps them in an order of its own, so
// the order of a table's rows plays no part.
type Scenario struct {
	Name    string
	changes []change          // by target
	added   []model.Commodity // by name
}

// A change gives one number of the base a value, or multiplies it by a factor.
type change struct {
	target
	amount   float64
	isFactor bool
}

// A target is one number of one part, or of all the parts of a kind.
type target struct {
	quantity quantity
	part     int
}

const all = -1

// A quantity is a kind of number that a scenario can change.
type quantity uint8

const (
	arcCapacity quantity = iota
	groupCapacity
	nodeCapacity
	outflow
	arcCost
	demand
	rowLower
	rowUpper
	columnLower
	columnUpper
	columnCost
)

// quantities has the words for each quantity, and for the parts that have it.
var quantities = [...]struct{ number, part string }{
	arcCapacity: {"capacity", "arc"}, groupCapacity: {"capacity", "group"}, nodeCapacity: {"capacity", "node"}, outflow: {"outflow", "node"},
	arcCost: {"cost", "arc"}, demand: {"demand", "commodity"},
	rowLower: {"lower side", "row"}, rowUpper: {"upper side", "row"},
	columnLower: {"lower bound", "column"}, columnUpper: {"upper bound", "column"}, columnCost: {"cost", "column"},
}

// of returns what the change makes of a number of the base.
func (c change) of(base float64) float64 {
	if !c.isFactor {
		return c.amount
	} else if c.amount == 0 { // even of infinity
		return 0
	}
	return c.amount * base
}

func (t target) compare(u target) int {
	return cmp.Or(cmp.Compare(t.quantity, u.quantity), cmp.Compare(t.part, u.part))
}

func (s *Scenario) sort() {
	slices.SortFunc(s.changes, func(a, b change) int { return a.compare(b.target) })
	slices.SortFunc(s.added, func(a, b model.Commodity) int { return strings.Compare(a.Name, b.Name) })
}

// count returns the number of parts that have a quantity.
func (q quantity) count(m *model.Problem) int {
	switch q {
	case arcCapacity, arcCost:
		return len(m.Network.Arcs)
	case groupCapacity:
		return len(m.Network.Groups)
	case nodeCapacity, outflow:
		return m.Network.Nodes
	case demand:
		return len(m.Network.Commodities)
	case rowLower, rowUpper:
		return len(m.LP.RowNames)
	}
	return len(m.LP.ColNames)
}

// name returns that of the target's part.
func (t target) name(m *model.Problem) string {
	switch t.quantity {
	case arcCapacity, arcCost:
		return m.Network.ArcName(t.part)
	case groupCapacity:
		return m.Network.GroupName(t.part)
	case nodeCapacity, outflow:
		return m.Network.NodeName(t.part)
	case demand:
		return m.Network.CommodityName(t.part)
	case rowLower, rowUpper:
		return m.LP.RowNames[t.part]
	}
	return m.LP.ColNames[t.part]
}

func (t target) describe(m *model.Problem) string {
	words := quantities[t.quantity]
	switch {
	case t.part == all:
		return words.number + " of every " + words.part
	case words.part == "arc":
		return words.number + " of " + m.Network.DescribeArc(t.part)
	}
	return words.number + " of " + words.part + " " + t.name(m)
}

// Describe lists the changes, with every digit of their numbers. Stored results are recognised by this text.
func (s Scenario) Describe(base *model.Problem) string {
	var list []string
	for _, c := range s.changes {
		operator := "="
		if c.isFactor {
			operator = "×"
		}
		list = append(list, fmt.Sprintf("%s %s %s", c.describe(base), operator, text.AppendNumber(nil, c.amount)))
	}
	for _, c := range s.added {
		_, amount := c.Totals()
		list = append(list, fmt.Sprintf("new demand %s = %s", c.Name, text.AppendNumber(nil, amount)))
	}
	return strings.Join(list, "; ")
}
