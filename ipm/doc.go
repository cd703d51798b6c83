// Package ipm solves linear programs
//
//	minimise cᵀx subject to Ax = b, 0 ≤ x ≤ u
//
// by Mehrotra's predictor-corrector method with Gondzio's centrality correctors.
// The loop, [Solver], sees A only through a [System]. There are three:
// [NewCholesky] factors the normal equations whole; [NewBlockAngular] takes
// Castro's step, with a Cholesky factor for each block and conjugate gradients on
// the Schur complement of the linking rows; and [NewNetwork] takes the same step,
// much faster, where the blocks are flow networks.
//
// A Solver or System serves one solve at a time, and separate ones share nothing.
// Work runs on the caller's goroutine unless a [sparse.Runner] is given, and the
// result has the same bits either way.
package ipm
