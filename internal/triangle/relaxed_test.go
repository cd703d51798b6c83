package triangle

import (
	"slices"
	"testing"
)

// cliques returns the pattern of separate cliques with the given sizes.
func cliques(sizes ...int32) Pattern {
	p := Pattern{Start: []int32{0}}
	for _, size := range sizes {
		for j, end := int32(p.Size()), int32(p.Size())+size; j < end; j++ {
			for i := j + 1; i < end; i++ {
				p.Row = append(p.Row, i)
			}
			p.Start = append(p.Start, int32(len(p.Row)))
		}
	}
	return p
}

func TestSupernodesFollowTheCliques(t *testing.T) {
	p := cliques(16, 3, 24)
	s := p.Relax()
	if !slices.Equal(s.Thin, []int32{16, 17, 18}) || !slices.Equal(s.Width, []int32{8, 8, 8, 8, 8}) {
		t.Errorf("thin columns %v, and supernodes of %v", s.Thin, s.Width)
	}
	if s.Slots != 24 {
		t.Errorf("%d slots, though the first clique's are free for the last", s.Slots)
	}
	taken := make([]bool, s.Floats())
	for j := range int32(p.Size()) {
		for _, i := range p.Rows(j) {
			if at := s.Position(j, i); taken[at] {
				t.Fatalf("entry (%d, %d) shares its position", i, j)
			} else {
				taken[at] = true
			}
		}
	}
}
