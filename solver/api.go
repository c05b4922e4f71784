// Package solver finds the Wardrop equilibrium and the social optimum at a congested stop.
package solver

import (
	"context"
	"errors"
)

type Model interface{ Frequency(flow float64) float64 }
type Poisson struct{ Rate, Capacity float64 }
type Power struct{ Rate, Capacity, Exponent float64 }
type Constant struct{ Rate float64 }
type Walk struct{}
type Func func(flow float64) float64

func (Poisson) Frequency(flow float64) float64  { panic(errors.ErrUnsupported) }
func (Power) Frequency(flow float64) float64    { panic(errors.ErrUnsupported) }
func (Constant) Frequency(flow float64) float64 { panic(errors.ErrUnsupported) }
func (Walk) Frequency(flow float64) float64     { panic(errors.ErrUnsupported) }
func (f Func) Frequency(flow float64) float64   { return f(flow) }

type Line struct {
	Name  string
	Time  float64
	Model Model
}
type Stop []Line

type Assignment struct {
	Demand     float64
	Flows      []float64 // in the order of the stop's lines
	Cost       float64
	Alpha      float64
	Lambda     float64 // the cut-off time
	NonConcave bool    // an optimum found by global search
}
type Comparison struct {
	Demand               float64
	Equilibrium, Optimum Assignment
	PriceOfAnarchy       float64
}
type Threshold struct{ Time, Lower, Upper, Alpha float64 }
type Range struct{ From, To float64 }
type Curve struct {
	Stop                                     Stop
	Points                                   []Comparison
	Kinks                                    []Comparison // sorted by demand; a jump has two, at adjacent demands
	EquilibriumThresholds, OptimumThresholds []Threshold
	Inefficient                              []Range
}

func (Stop) Equilibrium(demand float64) (Assignment, error) {
	return Assignment{}, errors.ErrUnsupported
}
func (Stop) Optimum(demand float64) (Assignment, error)  { return Assignment{}, errors.ErrUnsupported }
func (Stop) Compare(demand float64) (Comparison, error)  { return Comparison{}, errors.ErrUnsupported }
func (Stop) EquilibriumThresholds() ([]Threshold, error) { return nil, errors.ErrUnsupported }
func (Stop) OptimumThresholds() ([]Threshold, error)     { return nil, errors.ErrUnsupported }
func Sweep(stop Stop, demands []float64) (Curve, error)  { return Curve{}, errors.ErrUnsupported }
func SweepContext(ctx context.Context, stop Stop, demands []float64, progress func(done, total int)) (Curve, error) {
	return Curve{}, errors.ErrUnsupported
}
func Span(first, last float64, n int) []float64 { return nil }
