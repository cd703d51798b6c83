package kernels

import "github.com/braid/braid/internal/kernel"

// Variant returns the kernels in use: "avx512", "avx2" or "portable". The error
// is not nil if BRAID_KERNELS asked for a variant that cannot run; the fastest
// one that can is then in use.
func Variant() (string, error) { return kernel.Active.Name, kernel.ChoiceErr }

// Best returns the variant that a build with GOEXPERIMENT=simd would choose on
// this processor.
func Best() string { return kernel.Best() }

// whole returns how many of n elements the active variant's vectors cover.
func whole(n int) int { return n &^ (kernel.Active.Width - 1) }
