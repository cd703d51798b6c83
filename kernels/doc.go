// Package kernels holds the inner loops of an interior-point method, over plain slices.
//
//   - [Pair] computes the complementarity terms of a Newton step and its ratio tests,
//     and [Ratios] tests several blends of two directions at once.
//   - [Dot], [MaxAbs], [Combine], [Mul], [AddMul], [AddWhere], [Invert] and [Sqrt] work
//     on vectors.
//   - [Graph] multiplies by a node-arc incidence matrix, for one commodity or for
//     [Lanes] of them at once.
//   - [FactorTile], [SolveTile] and [UpdateTile] are the steps of a tiled dense Cholesky
//     factorisation, and [SubStrip] and [DotStrip] those of its solves.
//
// Whole factorisations are in package sparse. The names marked as deprecated are
// parts of those; they keep working, but new code has no need of them.
//
// A build with GOEXPERIMENT=simd chooses AVX-512, AVX2 or plain Go when the
// program starts; other builds have plain Go alone. The environment variable
// BRAID_KERNELS (avx512, avx2 or portable) overrides the choice, and [Variant] reports
// it. Variants differ in rounding, but each gives the same bits on every run.
//
// No kernel allocates or starts a goroutine. A slice that is too short, or an
// index out of range, is a mistake in the caller and panics.
package kernels
