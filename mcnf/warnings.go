package mcnf

import (
	"fmt"
	"slices"

	"github.com/braid/braid/mcnf/internal/model"
)

// Warnings returns what the reader had to assume or ignore, and the changes since that fell short of their aim.
func (p *Problem) Warnings() []string {
	warnings, n := slices.Clip(p.model.Warnings), p.view().Network
	if p.chosenWeights.Toll != 0 && n != nil && !slices.ContainsFunc(n.Roads, func(r model.Road) bool { return r.Toll != 0 }) {
		warnings = append(warnings, "the toll weight changes nothing, since no arc has a toll")
	}
	if p.chosenWeights.Distance != 0 && n != nil && !slices.ContainsFunc(n.Roads, func(r model.Road) bool { return r.Length != 0 }) {
		warnings = append(warnings, "the distance weight changes nothing, since no arc has a length")
	}
	return warnings
}

// warn adds a warning, to a list that no clone shares.
func (p *Problem) warn(format string, args ...any) {
	p.model.Warnings = append(slices.Clip(p.model.Warnings), fmt.Sprintf(format, args...))
}

// WarningsFor returns the Warnings, and one more if an objective leaves out the network's delays,
// or is about delays and finds none.
func (p *Problem) WarningsFor(o Objective) []string {
	warnings, n := p.Warnings(), p.view().Network
	switch {
	case n == nil:
	case !o.HasDelays() && n.HasDelays():
		warnings = append(warnings, "this objective leaves out the arcs' delays: --objective equilibrium and --objective system count them")
	case o.HasDelays() && !n.HasDelays():
		warnings = append(warnings, "no arc has a delay, so no cost depends on the load: give the arcs delays, or make them of the capacities with --delay")
	case o.HasDelays() && !slices.ContainsFunc(n.Roads, func(r model.Road) bool { return r.Delays() }):
		warnings = append(warnings, "every delay is 0 at any load: a bpr or conical delay is a multiple of its arc's cost")
	}
	return warnings
}

// nominalHint ends the message of a network that is infeasible with its nominal capacities as limits.
const nominalHint = "; the roads' capacities count as hard limits here, and --objective equilibrium takes them as the loads at which delays climb"
