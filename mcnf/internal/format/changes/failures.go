package changes

import (
	"fmt"
	"strings"

	"github.com/braid/braid/mcnf/internal/format/naming"
	"github.com/braid/braid/mcnf/internal/model"
)

// Failures returns for each link a scenario that closes it.
func Failures(n *model.Network) []Scenario {
	var scenarios []Scenario
	var names []string
	for _, arcs := range links(n) {
		var s Scenario
		var arcNames []string
		for _, a := range arcs {
			s.changes = append(s.changes, change{target: target{arcCapacity, a}})
			arcNames = append(arcNames, n.ArcName(a))
		}
		first := n.Arcs[arcs[0]]
		names = append(names, fmt.Sprintf("fail %s (%s to %s)", strings.Join(arcNames, "+"), n.NodeName(int(first.From)), n.NodeName(int(first.To))))
		scenarios = append(scenarios, s)
	}
	for i, name := range naming.Distinct(names, strings.TrimSpace) {
		scenarios[i].Name = name
	}
	return scenarios
}

// links returns the arcs of each link. A one-way arc is joined by the first opposite one that is in
// no link yet, so parallel links fail one at a time. A two-way arc or a loop is a link by itself.
func links(n *model.Network) (found [][]int) {
	single := map[trip][]int{} // the links that still lack an opposite arc, by that arc's ends
	for a, arc := range n.Arcs {
		along, against := trip{from: arc.From, to: arc.To}, trip{from: arc.To, to: arc.From}
		switch waiting := single[along]; {
		case arc.TwoWay || along == against:
			found = append(found, []int{a})
		case len(waiting) > 0:
			found[waiting[0]] = append(found[waiting[0]], a)
			single[along] = waiting[1:]
		default:
			single[against] = append(single[against], len(found))
			found = append(found, []int{a})
		}
	}
	return found
}
