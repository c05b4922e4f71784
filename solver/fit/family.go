package fit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"wardrop/solver"
)

const maxParameters = 12

// A Parameter is one unknown of a [Custom] family. It is positive unless Min and
// Max say otherwise; either may be infinite.
type Parameter struct {
	Name  string
	Start float64 // a first guess, strictly between the bounds
	Min   float64
	Max   float64 // zero means no bound, unless Min is negative
}

// A Family is a set of models, one for each value of its parameters.
type Family struct {
	name       string
	build      func(values []float64) solver.Model
	parameters []Parameter
	fixed      []fixing
	guess      func(outline) [][]float64 // starting values; nil for a custom family
}

type fixing struct {
	name  string
	value float64
}

// An outline is what the built-in families guess from.
type outline struct {
	flow      float64 // the greatest, and positive
	low, high float64 // the least and the greatest wait
}

// Custom returns the family of the models that build makes. Build is given one
// value for each parameter, in order and within its bounds, and may keep the
// slice. Values at which the model has no positive frequency at some observed
// flow are avoided; a panic or a nil model fails the fit. There may be up to 12
// parameters.
func Custom(name string, build func(values []float64) solver.Model, parameters ...Parameter) Family {
	if name == "" {
		name = "custom"
	}
	return Family{name: name, build: build, parameters: slices.Clone(parameters)}
}

// Constant returns the family of [solver.Constant], with the parameter Rate.
func Constant() Family {
	f := Custom("Constant", func(p []float64) solver.Model { return solver.Constant{Rate: p[0]} }, Parameter{Name: "Rate"})
	f.guess = func(o outline) [][]float64 { return [][]float64{{2 / (o.low + o.high)}} }
	return f
}

// Poisson returns the family of [solver.Poisson], with the parameters Rate and
// Capacity.
func Poisson() Family {
	f := Custom("Poisson", func(p []float64) solver.Model { return solver.Poisson{Rate: p[0], Capacity: p[1]} },
		Parameter{Name: "Rate"}, Parameter{Name: "Capacity"})
	f.guess = func(o outline) [][]float64 {
		rate, load := 1/o.low, o.flow*o.low
		return [][]float64{{rate, 1.1 * load}, {rate, 2 * load}, {2 * rate, load}}
	}
	return f
}

// Power returns the family of [solver.Power], with the parameters Rate, Capacity
// and Exponent.
func Power() Family {
	f := Custom("Power", func(p []float64) solver.Model { return solver.Power{Rate: p[0], Capacity: p[1], Exponent: p[2]} },
		Parameter{Name: "Rate"}, Parameter{Name: "Capacity"}, Parameter{Name: "Exponent", Min: 1e-6, Max: 1e6})
	f.guess = func(o outline) [][]float64 {
		rate, load := 1/o.low, o.flow*o.low
		return [][]float64{{rate, 1.2 * load, 2}, {rate, 1.1 * load, 8}, {rate, 4 * load, 1}, {3 * rate, load / 2, 0.3}}
	}
	return f
}

// DeCea returns the family of [solver.DeCea], with the parameters Rate,
// LineCapacity, Delay and Exponent. No data can tell LineCapacity from Delay, so
// hold one of them with [Family.Fix].
func DeCea() Family {
	f := Custom("DeCea", func(p []float64) solver.Model {
		return solver.DeCea{Rate: p[0], LineCapacity: p[1], Delay: p[2], Exponent: p[3]}
	}, Parameter{Name: "Rate"}, Parameter{Name: "LineCapacity"}, Parameter{Name: "Delay"}, Parameter{Name: "Exponent", Min: 1e-6, Max: 1e6})
	f.guess = func(o outline) [][]float64 {
		rate, delay := 1/o.low, max(o.high-o.low, o.low/20)
		return [][]float64{{rate, o.flow, delay, 2}, {rate, o.flow, delay, 6}, {2 * rate, o.flow, delay + o.low/2, 0.5}}
	}
	return f
}

// Fix returns a copy of the family in which the named parameter is held at a
// value, which may be one of its bounds. An unknown name fails the fit.
func (f Family) Fix(name string, value float64) Family {
	f.fixed = append(slices.Clone(f.fixed), fixing{name, value})
	return f
}

// String names the family and its parameters.
func (f Family) String() string {
	names := f.names()
	for i, name := range names {
		if value, held := f.held(name); held {
			names[i] = fmt.Sprintf("%s = %g", name, value)
		}
	}
	return fmt.Sprintf("%s(%s)", f.name, strings.Join(names, ", "))
}

func (f Family) names() (names []string) {
	for _, p := range f.parameters {
		names = append(names, p.Name)
	}
	return names
}

func (f Family) held(name string) (value float64, held bool) {
	for _, x := range f.fixed {
		if x.name == name {
			value, held = x.value, true
		}
	}
	return value, held
}

func (f Family) check() error {
	fault := func(format string, args ...any) error {
		return fmt.Errorf("%w: %s", ErrFamily, fmt.Sprintf(format, args...))
	}
	names := f.names()
	if f.build == nil {
		return fault("it has no function that builds a model; make one with fit.Custom")
	}
	if len(names) == 0 || len(names) > maxParameters {
		return fault("%s has %d parameters; it needs from 1 to %d", f.name, len(names), maxParameters)
	}
	for _, x := range f.fixed {
		if !slices.Contains(names, x.name) {
			return fault("%s has no parameter %q to fix; it has %s", f.name, x.name, list(names))
		}
	}
	for i, p := range f.parameters {
		value, held := f.held(p.Name)
		switch top := p.top(); {
		case strings.TrimSpace(p.Name) == "":
			return fault("parameter %d of %s has no name", i+1, f.name)
		case slices.Index(names, p.Name) < i:
			return fault("%s has two parameters named %q", f.name, p.Name)
		case !(p.Min < top):
			return fault("%s has Min %g and Max %g; Min must be the lower, and Fix holds a value", p.Name, p.Min, p.Max)
		case held && !(p.Min <= value && value <= top && finite(value)):
			return fault("%s is fixed at %g; it must be finite and from %g to %g", p.Name, value, p.Min, top)
		case !held && f.guess == nil && !(p.Min < p.Start && p.Start < top):
			return fault("%s starts at %g; its Start must be strictly between its Min and Max, %g and %g", p.Name, p.Start, p.Min, top)
		}
	}
	return nil
}

func (p Parameter) top() float64 {
	if p.Max == 0 && p.Min >= 0 {
		return inf
	}
	return p.Max
}

// value maps the whole line, rising, onto the parameter's range. A step of 1 in
// x is about a factor of e in the distance from the nearer bound.
func (p Parameter) value(x float64) float64 {
	switch lo, hi := p.Min, p.top(); {
	case p.signed():
		return min(max(p.size()*math.Sinh(x), lo), hi)
	case hi == inf:
		return lo + math.Exp(x)
	case lo == -inf:
		return hi - math.Exp(-x)
	case x > 0:
		return hi - (hi-lo)/(1+math.Exp(x))
	default:
		return lo + (hi-lo)/(1+math.Exp(-x))
	}
}

// coordinate is the inverse of value.
func (p Parameter) coordinate(v float64) float64 {
	switch lo, hi := p.Min, p.top(); {
	case p.signed():
		return math.Asinh(v / p.size())
	case hi == inf:
		return math.Log(v - lo)
	case lo == -inf:
		return -math.Log(hi - v)
	default:
		return math.Log(v-lo) - math.Log(hi-v)
	}
}

// signed reports a parameter that may cross zero and has a bound so far off
// that a distance from it would lose the parameter's own digits.
func (p Parameter) signed() bool {
	far := 1e4 * p.size()
	return p.Min < -far && p.top() > far
}

func (p Parameter) size() float64 {
	if p.Start == 0 {
		return 1
	}
	return math.Abs(p.Start)
}

var inf = math.Inf(1)

func finite(x float64) bool { return math.Abs(x) < inf }

func list(names []string) string {
	if n := len(names) - 1; n > 0 {
		return strings.Join(names[:n], ", ") + " and " + names[n]
	}
	return strings.Join(names, "")
}
