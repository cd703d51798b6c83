package pricing

import (
	"fmt"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf/internal/colgen/tuning"
)

// count adds a subgraph's arcs to those of the sweep in hand.
func (p *Pricer) count(o *origin) { p.arcs.Add(int64(len(o.Arc) - 1 + len(o.Chords))) }

// afford returns an error if the subgraphs swept so far need more memory than there is. The
// count only grows, so whether a sweep fails does not depend on the threads.
func (p *Pricer) afford() error {
	if tuning.ArcBytes*p.arcs.Load() > p.MaxBytes {
		return fmt.Errorf("the routes in use need more memory than the %s that are left for them", machine.Size(p.MaxBytes))
	}
	return nil
}

// spare returns how many things of some size a hierarchy or the corridors may have.
func (p *Pricer) spare(bytes float64) float64 { return tuning.SpareShare * float64(p.MaxBytes) / bytes }
