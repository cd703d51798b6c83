package mcnf

import (
	"context"
	"fmt"
	"time"

	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/internal/parallel"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/solve"
	"github.com/braid/braid/mcnf/internal/whole/form"
	"github.com/braid/braid/sparse"
)

// Info describes a problem and the structure that Solve finds in it.
type Info struct {
	Name   string `json:"name"`
	Format string `json:"format"` // of the file that it was read from
	Size
	// DelayedArcs counts the arcs that have a delay. The rest is for LeastCost, which leaves those out.
	DelayedArcs int `json:"delayed_arcs"`
	Classes     int `json:"classes"`
	Structure
	// Memory is the value of Problem.Memory, an estimate from above, and LeastMemory is one from
	// below. They are far apart under column generation, whose routes cannot be foreseen.
	Memory      int64 `json:"memory_bytes"`
	LeastMemory int64 `json:"least_memory_bytes"`
}

// Structure is the block-angular form of a problem: independent flow problems,
// tied together by linking rows. With no blocks it is a general linear program.
type Structure struct {
	Blocks      int `json:"blocks"`
	BlockRows   int `json:"block_rows"`
	BlockArcs   int `json:"block_arcs"`
	LinkingRows int `json:"linking_rows"`
	// LooseColumns are in no block; they include the slacks of the linking rows.
	LooseColumns int `json:"loose_columns"`
}

func (s Structure) String() string {
	if s.Blocks > 0 && s.BlockRows == 0 {
		return fmt.Sprintf("%d network blocks, which are too large to lay out whole, so their parts were not counted", s.Blocks)
	}
	return form.Structure(s).String()
}

// Info analyses the problem. Of a network that is too large to lay out whole, only
// the blocks are counted in its Structure, and the other counts are 0.
func (p *Problem) Info() (Info, error) {
	const layable = 1 << 30
	m, err := p.valid()
	if err != nil {
		return Info{}, err
	}
	info := Info{Name: m.Name, Format: m.Format, Size: p.Size()}
	if n := m.Network; n != nil {
		info.DelayedArcs, info.Classes = delayedArcs(n), len(n.Classes)
	}
	if m, err = LeastCost.restate(m); err != nil {
		return Info{}, err
	}
	plan := planFor(m, Settings{})
	info.Memory, info.LeastMemory = plan.Bytes, plan.LeastBytes()
	if m.Network != nil && (plan.WholeBytes > machine.Memory() || plan.Generates && plan.WholeBytes > layable) {
		info.Blocks = len(plan.Network.Aggregates)
		return info, nil
	}
	f, _, err := solve.Lower(context.Background(), m.LP, plan.Network, sparse.NewRunner(0))
	if err != nil {
		return Info{}, err
	}
	info.Structure = Structure(f.Structure())
	least, most := factorBytes(f)
	info.LeastMemory, info.Memory = info.LeastMemory+least, info.Memory+most
	return info, nil
}

func delayedArcs(n *model.Network) (count int) {
	for _, r := range n.Roads {
		if r.Delay.Kind != model.NoDelay {
			count++
		}
	}
	return count
}

// Memory estimates from above the bytes that solving takes with the default settings.
// For a general linear program it orders the factor, to count its fill. A network's factors
// with unusual fill take more, and so do unusually many routes; Solve checks both once it
// knows them.
func (p *Problem) Memory() int64 { return p.MemoryWith(Settings{}) }

// MemoryWith is Memory for other settings, which may choose another method.
func (p *Problem) MemoryWith(s Settings) int64 {
	m, err := p.valid()
	if err == nil {
		m, err = s.Objective.restate(m)
	}
	if err != nil {
		m = new(Problem).view()
	}
	bytes := planFor(m, s).Bytes
	if m.LP != nil {
		if f, _, err := solve.Lower(context.Background(), m.LP, nil, sparse.NewRunner(1)); err == nil {
			_, most := factorBytes(f)
			bytes += most
		}
	}
	return bytes
}

func factorBytes(f *form.Form) (least, most int64) {
	aside(func() { least, most = solve.FactorBytes(context.Background(), f, machine.Memory(), parallel.New(1)) })
	return least, most
}

func planFor(m *model.Problem, s Settings) solve.Plan {
	return solve.NewPlan(m, s.withDefaults().internal("", time.Time{}))
}
