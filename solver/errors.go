package solver

import (
	"errors"
	"fmt"
)

// The kinds of error, for [errors.Is]. The message of a returned error names
// the line and the value at fault.
var (
	// ErrNoLines reports a stop with no lines.
	ErrNoLines = errors.New("the stop has no lines")
	// ErrTime reports an in-vehicle time that is negative or not finite.
	ErrTime = errors.New("invalid in-vehicle time")
	// ErrModel reports a model that is nil, has an invalid parameter, or
	// rises, returns NaN or panics below its saturation flow.
	ErrModel = errors.New("invalid frequency model")
	// ErrDemand reports a demand that is negative, not finite or beyond the
	// solver's range, or more demands than a sweep can hold.
	ErrDemand = errors.New("invalid demand")
	// ErrArgument reports flows, strategies, tolls or an α that are negative
	// or not finite, or that do not fit the stop; and the like in a study's
	// parameters or a simulation's settings.
	ErrArgument = errors.New("invalid argument")
	// ErrSaturated reports a demand or a flow at or above what the lines can carry.
	ErrSaturated = errors.New("demand saturates the stop")
	// ErrNotConcave reports that the optimum has no thresholds because it
	// jumps, which it can do only where some w is not concave.
	ErrNotConcave = errors.New("w is not concave")
)

// The range of the inputs. It leaves their products and quotients room in a
// float64.
const (
	largest     = 1e40
	smallest    = 1e-40
	leastDemand = 1e-200
)

// A kindError matches a sentinel without repeating the sentinel's text.
type kindError struct{ kind, detail error }

func (e kindError) Error() string   { return e.detail.Error() }
func (e kindError) Unwrap() []error { return []error{e.kind, e.detail} }

func errorf(kind error, format string, args ...any) error {
	return kindError{kind, fmt.Errorf(format, args...)}
}

// checkPositive checks a rate or a capacity.
func checkPositive(name string, value float64) error {
	return checkRange(name, value, smallest, largest)
}

// checkRange checks a positive parameter of a model.
func checkRange(name string, value, least, most float64) error {
	switch {
	case value >= least && value <= most:
		return nil
	case value > 0 && value < inf:
		return errorf(ErrModel, "%s is %g; it must be between %g and %g", name, value, least, most)
	}
	return errorf(ErrModel, "%s is %g; it must be positive and finite", name, value)
}
