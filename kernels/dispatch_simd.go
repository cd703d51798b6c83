//go:build goexperiment.simd && amd64 && !go1.28

package kernels

import (
	"github.com/braid/braid/kernels/internal/avx2"
	"github.com/braid/braid/kernels/internal/avx512"
)

func vectorVariants() []variant {
	both := []variant{
		{"avx512", 8, &avx512.Table, &avx512.LaneTable, &avx512.SheafTable},
		{"avx2", 4, &avx2.Table, &avx2.LaneTable, &avx2.SheafTable},
	}
	for i, v := range both {
		if v.name == Best() {
			return both[i:]
		}
	}
	return nil
}
