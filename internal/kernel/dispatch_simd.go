//go:build goexperiment.simd && amd64 && !go1.28

package kernel

import (
	"github.com/braid/braid/internal/kernel/avx2"
	"github.com/braid/braid/internal/kernel/avx512"
)

func vectorVariants() []Variant {
	both := []Variant{
		{"avx512", 8, &avx512.Table, &avx512.LaneTable},
		{"avx2", 4, &avx2.Table, &avx2.LaneTable},
	}
	for i, v := range both {
		if v.Name == Best() {
			return both[i:]
		}
	}
	return nil
}
