// Package fit estimates the parameters of a frequency model from the mean waits
// seen on one line at several flows. A model predicts the wait 1/f(flow).
//
// # Method
//
// [Waits] minimises a sum of squared residuals. With standard errors, a residual
// is (wait − 1/f)/error. Without them it is ln(wait·f), which takes every wait to
// be equally precise in proportion to its size. The search runs from several
// starts, in coordinates that keep each parameter within its bounds.
//
// Each parameter is then moved away from its estimate while the others are
// fitted again, until the sum has risen by more than chance allows at 95%. That
// gives its profile-likelihood interval. A parameter whose interval does not
// close inside its bounds, or spans more than a factor of 100, is reported as
// undetermined.
//
// The errors of the observations are taken to be independent, and the flows to
// be exact. Results are the same on every run. A family's functions are called
// only from the caller's goroutine.
package fit
