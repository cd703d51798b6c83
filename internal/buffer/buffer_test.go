package buffer

import (
	"slices"
	"testing"
)

func TestResizedKeepsElementsAndZeroedDoesNot(t *testing.T) {
	old := []int{1, 2, 3}
	if got := Resized(old[:1], 5); !slices.Equal(got, []int{1, 2, 3, 0, 0}) {
		t.Errorf("Resized gave %v", got)
	}
	if got := Zeroed(old[:1], 2); !slices.Equal(got, []int{0, 0}) || &got[0] != &old[0] {
		t.Errorf("Zeroed gave %v, or new storage", got)
	}
}
