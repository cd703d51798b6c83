package kernels

import (
	"fmt"
	"os"

	"golang.org/x/sys/cpu"

	"github.com/braid/braid/kernels/internal/portable"
	"github.com/braid/braid/kernels/internal/shape"
)

type variant struct {
	name  string
	width int // floats in a vector; the portable loops finish what is left over
	*shape.Table
	*shape.LaneTable
	*shape.SheafTable
}

var (
	plain             = variant{"portable", 1, &portable.Table, &portable.LaneTable, &portable.SheafTable}
	active, choiceErr = choose(os.Getenv("BRAID_KERNELS"))
)

// Variant returns the kernels in use: "avx512", "avx2" or "portable". The error
// is not nil if BRAID_KERNELS asked for a variant that cannot run; the fastest
// one that can is then in use.
func Variant() (string, error) { return active.name, choiceErr }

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

// usable lists the variants that this build can run here, fastest first.
func usable() []variant { return append(vectorVariants(), plain) }

func choose(name string) (variant, error) {
	var names []string
	for _, v := range usable() {
		if name == "" || name == v.name {
			return v, nil
		}
		names = append(names, v.name)
	}
	return usable()[0], fmt.Errorf("BRAID_KERNELS=%s: this build on this processor offers %v", name, names)
}

// whole returns how many of n elements the active variant's vectors cover.
func whole(n int) int { return n &^ (active.width - 1) }
