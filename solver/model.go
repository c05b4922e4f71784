package solver

import "math"

// A Model gives a line's effective frequency f: the rate at which vehicles
// with room arrive, when the line carries the given flow.
//
// The frequency must be positive at zero flow and must never rise. The first
// flow at which it reaches zero is the line's saturation flow, which need not
// be finite. Beyond it the model may return anything, or panic. The frequency
// may have kinks and downward steps. A step is read as the limit of a steep
// slope: a flow that rests on one meets a frequency between its two sides.
//
// Each call of the solver samples a model other than the built-in ones afresh,
// a few thousand times if it is smooth, and only from the caller's goroutine.
// The samples reach past saturation, or to 2e40 if there is none, so a fault
// is reported even at flows that the demand would not reach.
type Model interface {
	Frequency(flow float64) float64
}

// Func makes a Model of a function.
type Func func(flow float64) float64

// Frequency returns f(flow).
func (f Func) Frequency(flow float64) float64 { return f(flow) }

// Constant is a line that never fills: f(v) = Rate.
type Constant struct {
	Rate float64 // vehicles per unit of time
}

// Frequency returns Rate.
func (m Constant) Frequency(flow float64) float64 { return m.Rate }

func (m Constant) move(p *point, alpha float64) {
	p.alpha, p.flow, p.slope = alpha, m.Rate*alpha, m.Rate
	if p.flow >= flowCeiling {
		p.flow, p.slope = flowCeiling, 0
	}
}

// Walk is a way to travel with no wait and no limit. Its frequency is
// infinite, so no line as slow as a walk is ever used.
type Walk struct{}

// Frequency returns +Inf.
func (Walk) Frequency(flow float64) float64 { return inf }

func (Walk) move(p *point, alpha float64) {
	p.alpha, p.flow, p.slope = alpha, inf, inf
}

var inf = math.Inf(1)

const (
	// flowCeiling bounds an unbounded w, above any demand, to keep sums finite.
	flowCeiling = 2 * largest
	// At alphaCeiling every w has reached its saturation flow or flowCeiling.
	alphaCeiling = 1e300
	// Below alphaFloor 1/α may overflow, so w is taken to be linear.
	alphaFloor = 1e-260
)

// A response is a model in the form that the solver works with: the flow w(α)
// at which v/f(v) = α. It is safe for concurrent use.
type response interface {
	// move sets p to the point at alpha. What p held is a starting guess.
	move(p *point, alpha float64)
}

// A point lies on the graph of a response.
type point struct {
	alpha float64
	flow  float64 // w(α)
	slope float64 // w′(α), from the right

	logLoad float64 // Power's ln(w/saturation)
	piece   int     // the piece of a table that holds flow
}

// builtIn returns the response of a built-in model, or nil for any other. It
// goes by exact type, since a type that embeds one may override Frequency.
func builtIn(model Model) (response, error) {
	switch m := model.(type) {
	case nil:
		return nil, errNilModel
	case Func:
		if m == nil {
			return nil, errNilModel
		}
	case Poisson:
		return m, m.check()
	case Power:
		return m, m.check()
	case DeCea:
		return m, m.check()
	case Constant:
		return m, checkPositive("Constant's Rate", m.Rate)
	case Walk:
		return m, nil
	case *Poisson:
		return builtInAt(m)
	case *Power:
		return builtInAt(m)
	case *DeCea:
		return builtInAt(m)
	case *Constant:
		return builtInAt(m)
	case *Walk:
		return builtInAt(m)
	}
	return nil, nil
}

func builtInAt[M Model](m *M) (response, error) {
	if m == nil {
		return nil, errNilModel
	}
	return builtIn(*m)
}

var errNilModel = errorf(ErrModel, "Model is nil; give it one such as solver.Poisson{Rate: 10, Capacity: 50}")
