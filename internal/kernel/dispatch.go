// Package kernel chooses among the variants of Braid's inner loops. Package shape
// lists the loops, the command gen writes them, and the other folders hold one
// variant each. The public package kernels offers those that an embedder needs.
package kernel

//go:generate go run ./gen

import (
	"fmt"
	"os"

	"golang.org/x/sys/cpu"

	"github.com/braid/braid/internal/kernel/portable"
	"github.com/braid/braid/internal/kernel/shape"
	"github.com/braid/braid/internal/kernel/single"
)

// A Variant is the kernels for one instruction set.
type Variant struct {
	Name  string
	Width int // floats in a vector; the portable loops finish what is left over
	*shape.Table
	*shape.LaneTable
}

// Active is the variant in use, and ChoiceErr says why it is not the one that
// BRAID_KERNELS asked for. Only tests change them.
var Active, ChoiceErr = choose(os.Getenv("BRAID_KERNELS"))

// Best returns the variant that a build with GOEXPERIMENT=simd would choose on
// this processor.
func Best() string {
	x := &cpu.X86
	switch {
	case !x.HasAVX2 || !x.HasFMA:
		return "portable"
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL && x.HasAVX512BW && x.HasAVX512CD:
		return "avx512"
	}
	return "avx2"
}

// Usable lists the variants that this build can run here, fastest first.
func Usable() []Variant {
	return append(vectorVariants(), Variant{"portable", 1, &portable.Table, &portable.LaneTable})
}

func choose(name string) (Variant, error) {
	var names []string
	for _, v := range Usable() {
		if name == "" || name == v.Name {
			return v, nil
		}
		names = append(names, v.Name)
	}
	return Usable()[0], fmt.Errorf("BRAID_KERNELS=%s: this build on this processor offers %v", name, names)
}

// ForWidth returns the batched kernels for 1 or shape.Lanes lanes.
func ForWidth(width int) *shape.LaneTable {
	switch width {
	case shape.Lanes:
		return Active.LaneTable
	case 1:
		return &single.LaneTable
	}
	panic("kernels: Width must be 1 or Lanes")
}
