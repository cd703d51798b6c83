// Package sparse holds sparse matrices with 32-bit indices, and the Cholesky
// factors that an interior-point method computes again and again on one pattern.
//
// Assemble a [CSC] or [CSR] matrix with [Triplets] or [ReadMatrixMarket], and form the
// normal equations with [Normal]. [Analyze] a pattern once and make a [Cholesky] for it,
// then call [Cholesky.Factor] and [Cholesky.SolveTo] as often as the values change.
// Neither allocates. [LDL] does the same for quasi-definite matrices, [DenseCholesky] for
// dense ones, and [Laplacian] for weighted graphs, eight at a time.
//
// No value here is safe for concurrent use, except that any number of factors
// may share one [Symbolic] or [Laplacian]. Work runs on the caller's goroutine
// unless a [Runner] is passed. Vectors of the wrong length panic, as in gonum.
package sparse
