// Package kernels holds the inner loops of an interior-point method, over plain
// slices: vector updates, complementarity steps and ratio tests, incidence
// products and Laplacian factors batched in lanes, and dense Cholesky tiles.
//
// A build with GOEXPERIMENT=simd chooses AVX-512, AVX2 or plain Go when the
// program starts; other builds have plain Go alone. The environment variable
// BRAID_KERNELS (avx512, avx2 or portable) overrides the choice. Variants differ
// in rounding, but each gives the same bits on every run.
//
// No kernel allocates or starts a goroutine. A slice that is too short, or an
// index out of range, is a mistake in the caller and panics.
package kernels

//go:generate go run ./internal/gen
