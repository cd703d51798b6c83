// Package generate makes the problems of "braid generate", from sizes that a user typed.
package generate

import (
	"fmt"

	"github.com/braid/braid/internal/roads"
	"github.com/braid/braid/mcnf"
)

// Options describes a congested problem.
type Options = roads.Options

// maxParts keeps a mistyped size from exhausting memory.
const maxParts = 50_000_000

// Congested returns a road-like problem, or an error for sizes that cannot be generated.
func Congested(o Options) (*mcnf.Problem, error) {
	switch {
	case o.Nodes < 2 || o.Commodities < 1 || o.Destinations < 0:
		return nil, fmt.Errorf("a problem needs at least 2 nodes, 1 commodity and 1 destination")
	case float64(o.Nodes) > maxParts/5 || float64(o.Commodities)*float64(max(o.Destinations, 4)) > maxParts:
		return nil, fmt.Errorf("the most that can be generated is %d nodes and %d demands", maxParts/5, maxParts)
	case !(o.Headroom >= 0 && o.Headroom < 1e6):
		return nil, fmt.Errorf("the headroom is %g: it must be a share from 0 up", o.Headroom)
	}
	p := new(mcnf.Problem)
	roads.Build(p, o)
	return p, nil
}
