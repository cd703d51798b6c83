package changes

import (
	"fmt"
	"math"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// several stands in an index for a key that more than one part has.
const several = -2

func put[K string | trip](index map[K]int, key K, part int) {
	if _, taken := index[key]; taken {
		part = several
	}
	index[key] = part
}

// A trip is the ends of an arc, or the ends and the class of a demand.
type trip struct{ from, to, class int32 }

// A finder finds the parts of the base. It builds each index when that is first needed.
type finder struct {
	editor
	byName map[quantity]map[string]int
	byEnds map[quantity]map[trip]int
}

// named returns the part with a name.
func (f *finder) named(q quantity, name string) (part int, found bool) {
	if f.byName[q] == nil {
		f.byName[q] = make(map[string]int, q.count(f.base))
		for i := range q.count(f.base) {
			put(f.byName[q], target{q, i}.name(f.base), i)
		}
	}
	part, found = f.byName[q][name]
	return part, found
}

// between returns the arc or the demand that has some ends.
func (f *finder) between(q quantity, ends trip) (part int, found bool) {
	if f.byEnds[q] == nil {
		f.byEnds[q] = map[trip]int{}
		for i := range q.count(f.base) {
			for _, own := range tripsOf(f.base.Network, target{q, i}) {
				put(f.byEnds[q], own, i)
			}
		}
	}
	part, found = f.byEnds[q][ends]
	return part, found
}

// tripsOf returns the ways along an arc, or the trip of a commodity with one origin and one destination.
func tripsOf(n *model.Network, t target) []trip {
	if t.quantity != demand {
		arc := n.Arcs[t.part]
		if arc.TwoWay && arc.From != arc.To {
			return []trip{{from: arc.From, to: arc.To}, {from: arc.To, to: arc.From}}
		}
		return []trip{{from: arc.From, to: arc.To}}
	}
	c := &n.Commodities[t.part]
	if source, sink, isOne := c.Ends(); isOne {
		return []trip{{source.Node, sink.Node, c.Class}}
	}
	return nil
}

// ends reads A>B, for two nodes whose own names may hold a >.
func (f *finder) ends(name string) (ends trip, valid bool) {
	for i, letter := range name {
		if letter != '>' {
			continue
		}
		from, knownFrom := f.named(nodeCapacity, strings.TrimSpace(name[:i]))
		to, knownTo := f.named(nodeCapacity, strings.TrimSpace(name[i+1:]))
		if knownFrom && knownTo && from != several && to != several {
			return trip{from: int32(from), to: int32(to)}, true
		}
	}
	return trip{}, false
}

// trip reads A>B or A>B:class.
func (f *finder) trip(name string) (t trip, valid bool) {
	if t, valid = f.ends(name); valid {
		return t, true
	}
	n := f.base.Network
	for class := int32(1); int(class) <= len(n.Classes); class++ {
		if rest, found := strings.CutSuffix(name, ":"+n.ClassName(class)); found {
			if t, valid = f.ends(rest); valid {
				return trip{t.from, t.to, class}, true
			}
		}
	}
	return trip{}, false
}

// part finds a part by its name, or else an arc or a demand by its ends.
func (f *finder) part(q quantity, name string) (part int, found bool) {
	if part, found = f.named(q, name); found || q != demand && quantities[q].part != "arc" {
		return part, found
	} else if t, valid := f.trip(name); valid {
		return f.between(q, t)
	}
	return 0, false
}

// prefix returns the word that may come before a name to say which kind of part it is.
func (q quantity) prefix() string {
	if q == outflow {
		return "outflow "
	}
	return quantities[q].part + " "
}

// matches returns the parts of some kinds that a name may stand for.
func (f *finder) matches(name string, kinds []quantity) (found []target) {
	for _, q := range kinds {
		if part, known := f.part(q, name); known {
			found = append(found, target{q, part})
		}
	}
	if found != nil {
		return f.withoutUnlimitedNodes(found)
	}
	for _, q := range kinds {
		if rest, prefixed := strings.CutPrefix(name, q.prefix()); prefixed {
			if part, known := f.part(q, rest); known {
				return []target{{q, part}}
			}
		}
	}
	return nil
}

// withoutUnlimitedNodes drops the limits that a node does not have, unless the name stands for nothing else.
// Where all parts go by number, a number is then an arc's.
func (f *finder) withoutUnlimitedNodes(found []target) (kept []target) {
	for _, t := range found {
		if t.quantity != nodeCapacity && t.quantity != outflow || t.part == several || !math.IsInf(f.value(t), 1) {
			kept = append(kept, t)
		}
	}
	if kept == nil {
		return found[:1]
	}
	return kept
}

// find returns the one part of some kinds that a name stands for.
func (f *finder) find(name string, kinds ...quantity) (target, error) {
	found := f.matches(name, kinds)
	switch {
	case len(found) == 0:
		return target{}, fmt.Errorf("the model has no %s %s", listParts(kinds), text.Quote(name))
	case len(found) > 1:
		return target{}, fmt.Errorf("%s is ambiguous: write %s or %s", text.Quote(name), text.Quote(found[0].quantity.prefix()+name), text.Quote(found[1].quantity.prefix()+name))
	case found[0].part == several:
		return target{}, fmt.Errorf("%s stands for more than one %s: use a name that only one has, or the number from 1 of one with no name", text.Quote(name), listParts([]quantity{found[0].quantity}))
	}
	return found[0], nil
}

func listParts(kinds []quantity) string {
	var parts []string
	for _, q := range kinds {
		if q != outflow {
			parts = append(parts, quantities[q].part)
		}
	}
	return strings.Join(parts, " or ")
}
