// Package direct finds the social optimum and the Wardrop equilibrium by
// numerical optimisation, as in the second example of Orlando, Degano and
// Lotito. It shares no solving code with package solver, which uses the paper's
// characterisation, so each checks the other. Package solver is the faster and
// the more accurate.
//
// [StrategyOptimum] solves the program in strategy flows, [LineOptimum] the
// program in line flows, and [Equilibrium] runs self-regulated successive
// averages. A run that does not converge returns its [Result] together with an
// error that matches [ErrNotConverged]. Bad input gives an error that matches
// one of package solver's.
//
// # What is guaranteed
//
// Where every w is concave, a local optimum is the global one. Elsewhere the
// programs try several starts, and may still end at a local optimum; but no
// flows cost less than Result.LowerBound, which is within 0.1% of the cost of a
// converged run.
//
// With the zero [Settings], the tests hold all three methods to package solver's
// answers within 1e-9 of the cost and 1e-6 of demand in each flow, up to 99.99%
// of saturation. Lines of equal time are compared by their total flow, as its
// division is not unique.
//
// # Models
//
// A model is called only from the caller's goroutine. It is sampled from zero
// flow to its saturation or to twice the demand, whichever is less; a fault
// beyond that, or one narrow enough to lie between samples, goes unseen.
package direct
