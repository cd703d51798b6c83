// Package mcnf solves minimum-cost multicommodity network flow problems: route
// each commodity from its supplies to its demands at the least total cost, within
// capacities that the commodities share.
//
// Build a [Problem] or read one with [ReadFile], and pass it to [Solve]. The
// [Solution] has flows, node potentials and capacity prices, or a proof that the
// problem is infeasible or unbounded. Each has been checked on the problem as it
// was given. A problem read from MPS is a linear program, in which Solve finds the
// networks itself; its solution has the columns' values and the rows' duals.
//
// An arc's time may rise with its load: see [Delay], and the objectives [Equilibrium] and
// [SystemOptimum] for traffic assignment.
//
// The package never prints. Solves may run side by side, on one Problem too, as
// long as nothing changes it meanwhile. To vary a problem, change a [Problem.Clone] of it.
package mcnf
