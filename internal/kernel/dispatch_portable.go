//go:build !(goexperiment.simd && amd64 && !go1.28)

package kernel

func vectorVariants() []Variant { return nil }
