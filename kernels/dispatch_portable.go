//go:build !(goexperiment.simd && amd64 && !go1.28)

package kernels

func vectorVariants() []variant { return nil }
