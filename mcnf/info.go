package mcnf

import (
	"github.com/braid/braid/internal/machine"
	"github.com/braid/braid/mcnf/internal/form"
	"github.com/braid/braid/mcnf/internal/model"
	"github.com/braid/braid/mcnf/internal/plain"
	"github.com/braid/braid/sparse"
)

// Info describes a problem and the structure that Solve finds in it.
type Info struct {
	Name   string `json:"name"`
	Format string `json:"format"` // of the file that it was read from
	Size
	Structure
	// Memory is the value of Problem.Memory.
	Memory int64 `json:"memory_bytes"`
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

func (s Structure) String() string { return form.Structure(s).String() }

// Info analyses the problem. If it would not fit in the machine, only the blocks
// are counted in its Structure.
func (p *Problem) Info() (Info, error) {
	m, err := p.valid()
	if err != nil {
		return Info{}, err
	}
	m = plain.Problem(m, defaultTolerance)
	info := Info{Name: m.Name, Format: m.Format, Size: p.Size(), Memory: p.Memory()}
	if info.Memory > machine.Memory() && m.Network != nil {
		info.Blocks = len(form.Merge(m.Network, defaultTolerance))
		return info, nil
	}
	f, _ := form.New(m, defaultTolerance, sparse.NewRunner(0))
	info.Structure = Structure(f.Structure())
	return info, nil
}

// Bytes for the solver's vectors, the copies that presolve makes, the answer, and
// typical fill. A network's arcs come straight from the problem, and a linear
// program's text and names are counted too.
const (
	baseBytes, arcBytes, nodeBytes    = 8 << 20, 240, 250
	columnBytes, rowBytes, entryBytes = 650, 300, 60
)

// Memory estimates the bytes that solving takes. Cholesky factors with unusual
// fill take more, which Solve checks once it has ordered them.
func (p *Problem) Memory() int64 {
	m, err := p.valid()
	if err != nil {
		return baseBytes
	}
	return estimateMemory(plain.Problem(m, defaultTolerance))
}

func estimateMemory(m *model.Problem) int64 {
	if lp := m.LP; lp != nil {
		return baseBytes + columnBytes*int64(lp.A.Cols) + rowBytes*int64(lp.A.Rows) + entryBytes*int64(len(lp.A.Index))
	}
	n := m.Network
	bytes := baseBytes + arcBytes*float64(len(n.Arcs)) + 8*float64(n.Nodes)
	for _, members := range form.Merge(n, defaultTolerance) {
		arcs := len(n.Arcs)
		if c := &n.Commodities[members[0]]; c.Restricted { // lanes are padded to the union of the arcs
			arcs = min(arcs, 2*len(c.Terms))
		}
		bytes += arcBytes*float64(arcs) + nodeBytes*float64(n.Nodes)
	}
	return int64(min(bytes, 1<<62))
}
