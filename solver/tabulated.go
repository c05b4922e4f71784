package solver

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/interp"
)

// mostPoints keeps the sampling of a table within mostCalls.
const mostPoints = 2000

// Tabulate returns the model that passes through the given points, joined by
// the monotone cubic of Fritsch and Butland. The flows must rise from zero, and
// the frequencies must never rise. The last frequency must be zero, so that
// nothing is guessed beyond the data. There may be up to 2,000 points.
func Tabulate(flows, frequencies []float64) (Model, error) {
	n := len(flows)
	switch {
	case n != len(frequencies):
		return nil, errorf(ErrModel, "the table has %d flows but %d frequencies", n, len(frequencies))
	case n < 2 || n > mostPoints:
		return nil, errorf(ErrModel, "the table's length is %d; it must be between 2 and %d", n, mostPoints)
	case flows[0] != 0:
		return nil, errorf(ErrModel, "the table's first flow is %g; it must be 0", flows[0])
	}
	if err := checkPositive("the table's first frequency", frequencies[0]); err != nil {
		return nil, err
	}
	for i := 1; i < n; i++ {
		switch v, f := flows[i], frequencies[i]; {
		case !(v > flows[i-1] && v >= smallest && v <= largest):
			return nil, errorf(ErrModel, "the table's flow %g follows %g; flows must rise, between %g and %g", v, flows[i-1], smallest, largest)
		case !(f >= 0):
			return nil, errorf(ErrModel, "the table's frequency at flow %g is %g; it must be a number and not negative", v, f)
		case f > frequencies[i-1]:
			return nil, errorf(ErrModel, "the table's frequency rises from %g to %g at flow %g; it must never rise", frequencies[i-1], f, v)
		}
	}
	if last := frequencies[n-1]; last != 0 {
		return nil, errorf(ErrModel, "the table ends with frequency %g at flow %g; add the flow at which it reaches 0", last, flows[n-1])
	}
	t := &tabulated{points: n}
	return t, t.curve.Fit(flows, frequencies)
}

type tabulated struct {
	curve  interp.FritschButland
	points int
}

func (t *tabulated) Frequency(flow float64) float64 {
	if math.IsNaN(flow) {
		return flow
	}
	return max(t.curve.Predict(flow), 0)
}

func (t *tabulated) String() string { return fmt.Sprintf("a table of %d points", t.points) }
