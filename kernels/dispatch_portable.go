//go:build !(goexperiment.simd && amd64 && !go1.27)

package kernels

func vectorVariants() []variant { return nil }
