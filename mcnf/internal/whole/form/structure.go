package form

import "fmt"

// Structure counts the parts of a form.
type Structure struct {
	Blocks, BlockRows, BlockArcs, LinkingRows, LooseColumns int
}

// Structure counts the form's parts.
func (f *Form) Structure() Structure {
	nodes, arcs := f.Size()
	return Structure{len(f.Blocks), nodes, arcs, len(f.RHS), len(f.Loose.Link)}
}

func (s Structure) String() string {
	if s.Blocks == 0 {
		return fmt.Sprintf("no network structure: a general linear program of %d rows and %d variables, solved by plain sparse Cholesky", s.LinkingRows, s.LooseColumns)
	}
	return fmt.Sprintf("%d network blocks with %d nodes and %d arcs in all, %d linking rows, %d loose columns", s.Blocks, s.BlockRows, s.BlockArcs, s.LinkingRows, s.LooseColumns)
}
