package solver

import (
	"errors"
	"fmt"
	"math"
	"slices"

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
	n = slices.Index(frequencies, 0) + 1
	t := &tabulated{points: len(flows), last: flows[n-2], end: flows[n-1]}
	room, reversed := make([]float64, n), slices.Clone(frequencies[:n])
	for i := range room {
		if room[i] = t.end - flows[n-1-i]; i > 0 && room[i] == room[i-1] {
			return nil, errorf(ErrModel, "the table's flows %g and %g are too close together", flows[n-1-i], flows[n-i])
		}
	}
	slices.Reverse(reversed)
	return t, errors.Join(t.curve.Fit(flows[:n], frequencies[:n]), t.mirror.Fit(room, reversed))
}

type tabulated struct {
	curve interp.FritschButland
	// The same curve against end − flow, which keeps the digits of a small frequency.
	mirror    interp.FritschButland
	last, end float64 // the flows of the last two points
	points    int
}

func (t *tabulated) Frequency(flow float64) float64 {
	if math.IsNaN(flow) {
		return flow
	}
	if flow > t.last {
		return max(t.mirror.Predict(t.end-flow), 0)
	}
	return t.curve.Predict(flow)
}

func (t *tabulated) String() string { return fmt.Sprintf("a table of %d points", t.points) }
