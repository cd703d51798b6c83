package presolve

import (
	"testing"

	"github.com/braid/braid/mcnf/internal/whole/form"
)

// Some sources feed every node of a line, whose last node has all the demand.
func TestALineOfFunnelsMovesEachArcAFewTimes(t *testing.T) {
	const sources, length = 3, 200
	var b form.Block
	for v := range int32(sources + length) {
		b.Label, b.Supply = append(b.Label, v), append(b.Supply, 0)
	}
	for source := range int32(sources) {
		b.Supply[source]++
		b.Supply[sources+length-1]--
		for v := int32(sources); v < sources+length; v++ {
			b.AddArc(source, v, v, 1, infinity)
		}
	}
	for v := int32(sources); v+1 < sources+length; v++ {
		b.AddArc(v, v+1, -1, 0, infinity)
	}
	reduced, log := new(graph).reduce(t.Context(), &b, sources+length, true)
	if len(reduced.Supply) != sources+1 || len(reduced.Tail) != sources*length || len(log.spokes) > 3*len(b.Tail) {
		t.Errorf("%d nodes and %d arcs are left, after %d moves", len(reduced.Supply), len(reduced.Tail), len(log.spokes))
	}
}
