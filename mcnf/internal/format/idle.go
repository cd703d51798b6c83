package format

import (
	"math"
	"slices"

	"github.com/braid/braid/mcnf/internal/format/input"
	"github.com/braid/braid/mcnf/internal/format/text"
	"github.com/braid/braid/mcnf/internal/model"
)

// warnOfIdleNodes warns of what a valid network gives a node that lacks the arcs for it to
// take effect: a supply or demand, a capacity, or an outflow.
func warnOfIdleNodes(r *input.Reader, file string) {
	n := r.Problem.Network
	linked, entered, left := make([]bool, n.Nodes), make([]bool, n.Nodes), make([]bool, n.Nodes)
	for _, arc := range n.Arcs {
		linked[arc.From], linked[arc.To] = true, true
		left[arc.From], entered[arc.To] = true, true
		if arc.TwoWay {
			left[arc.To], entered[arc.From] = true, true
		}
	}
	if stranded := strandedNodes(n, linked); stranded != nil {
		where := file
		if spot, known := r.FirstNamed[stranded[0]]; known {
			where = spot.String()
		}
		r.Warn("%s: node %s has a supply or a demand but no arc, so no flow can reach or leave it%s: is its name misspelt?",
			where, text.Quote(n.NodeName(int(stranded[0]))), text.Likewise(len(stranded)-1))
	}
	if unleft := idleLimits(n, n.Outflows, left); unleft.Count > 0 {
		r.Warn("%s: the outflow of node %s can never apply, since it limits what leaves and no arc does%s", file, text.Quote(unleft.First), unleft.Others())
	}
	if unentered := idleLimits(n, n.NodeCapacities, entered); unentered.Count > 0 {
		r.Warn("%s: the capacity of node %s can never apply, since it limits what enters and no arc does%s; "+
			"to limit what leaves a node or starts there, use the column outflow of the table of nodes", file, text.Quote(unentered.First), unentered.Others())
	}
}

// idleLimits tallies the nodes that have a limit and no arc that it applies to.
func idleLimits(n *model.Network, limits []float64, applies []bool) (idle text.Tally[string]) {
	for v, limit := range limits {
		if !applies[v] && !math.IsInf(limit, 1) {
			idle.Add(n.NodeName(v))
		}
	}
	return idle
}

// strandedNodes returns the nodes that have a supply or a demand and are not linked by any arc.
func strandedNodes(n *model.Network, linked []bool) (stranded []int32) {
	if !slices.Contains(linked, false) {
		return nil
	}
	counted := slices.Clone(linked)
	for k := range n.Commodities {
		for _, s := range n.Commodities[k].Supplies {
			if s.Amount != 0 && !counted[s.Node] {
				counted[s.Node] = true
				stranded = append(stranded, s.Node)
			}
		}
	}
	return stranded
}
