package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"wardrop/solver"
)

const maxObservations = 10_000

// The kinds of error, for errors.Is.
var (
	// ErrObservation reports an invalid observation, or none, or too many.
	ErrObservation = errors.New("invalid observations")
	// ErrFamily reports a family that is ill-formed, that panics, or that has no
	// model with a finite wait at every observed flow.
	ErrFamily = errors.New("invalid family")
	// ErrNotConverged reports a search that was still improving when it ended.
	ErrNotConverged = errors.New("the fit did not converge")
)

// An Observation is the mean wait seen at one flow. Units are the caller's, as
// long as they agree: waits in hours go with flows and rates per hour.
type Observation struct {
	Flow   float64
	Wait   float64 // 1/f
	StdErr float64 // the standard error of Wait; zero in all observations if unknown
}

// An Estimate is what the observations say of one parameter.
type Estimate struct {
	Name  string
	Value float64 // if the parameter is undetermined, one of many that fit

	// StdErr is the standard error of Value: zero if the parameter is fixed, and
	// +Inf if it is undetermined.
	StdErr float64

	// Lower and Upper are the ends of the 95% profile-likelihood interval. An end
	// that the data do not set is the parameter's bound, which may be infinite.
	Lower, Upper float64

	Fixed        bool   // whether it was held by [Family.Fix]
	Undetermined string // why the data cannot determine it; empty if they can
}

// A Residual compares an observation with the fitted model.
type Residual struct {
	Observation
	Fitted float64 // the model's wait at this flow

	// Scaled is the term whose square was minimised: (Wait − Fitted)/StdErr, or
	// ln(Wait/Fitted) if there are no standard errors.
	Scaled float64
}

// A Result is a fitted model, and how far it can be trusted.
type Result struct {
	Family    string       // the family's name
	Model     solver.Model // the best fit, ready for a [solver.Line]
	Estimates []Estimate   // in the order of the family's parameters
	Residuals []Residual   // in the order of the observations

	SumOfSquares     float64 // of the scaled residuals; χ² if there are standard errors
	DegreesOfFreedom int     // observations, less the parameters that act independently

	// PValue is the chance of so large a χ² if the family and the standard errors
	// are right. It is NaN without standard errors or degrees of freedom.
	PValue float64

	// Warnings holds a sentence for each undetermined parameter, for a PValue
	// below 0.01, for a scatter judged from fewer than 4 degrees of freedom, and
	// for a model that the solver cannot use.
	Warnings []string
}

// Waits fits a family to up to 10,000 observations. That the data cannot
// determine a parameter is no error: see [Estimate] and the result's Warnings.
func Waits(family Family, observations []Observation) (Result, error) {
	return WaitsContext(context.Background(), family, observations, nil)
}

// WaitsContext is [Waits] that gives up with ctx's error once ctx is done.
// Unless progress is nil, it is told on the caller's goroutine how many stages
// are done.
func WaitsContext(ctx context.Context, family Family, observations []Observation, progress func(done, total int)) (result Result, err error) {
	if err := family.check(); err != nil {
		return Result{}, err
	}
	if err := check(observations); err != nil {
		return Result{}, err
	}
	defer func() {
		switch r := recover().(type) {
		case nil:
		case abort:
			result, err = Result{}, r.err
		default:
			panic(r)
		}
	}()
	p := newProblem(ctx, family, observations)
	reached := -1
	stage := func(done int) {
		if progress != nil && done > reached {
			reached = done
			progress(done, len(p.free)+1)
		}
	}
	stage(0)
	p.explore()
	// A profile may come upon a better fit than the best so far.
	for range 20 {
		if a := p.analyse(stage); a != nil {
			return a.result(), nil
		}
	}
	return Result{}, p.notConverged(p.minima[0])
}

func check(observations []Observation) error {
	if n := len(observations); n == 0 || n > maxObservations {
		return fmt.Errorf("%w: there are %d, and a fit takes from 1 to %d", ErrObservation, n, maxObservations)
	}
	stated := slices.IndexFunc(observations, func(o Observation) bool { return o.StdErr > 0 })
	for i, o := range observations {
		var fault string
		switch {
		case o.Flow != 0 && !(1e-30 <= o.Flow && o.Flow <= 1e30):
			fault = fmt.Sprintf("flow %g; it must be zero, or from 1e-30 to 1e30", o.Flow)
		case !(1e-30 <= o.Wait && o.Wait <= 1e30):
			fault = fmt.Sprintf("wait %g; it must be positive, from 1e-30 to 1e30", o.Wait)
		case o.StdErr != 0 && !(1e-9*o.Wait <= o.StdErr && o.StdErr <= 1e9*o.Wait):
			fault = fmt.Sprintf("standard error %g; it must be from 1e-9 to 1e9 times the wait, or zero if unknown", o.StdErr)
		case o.StdErr == 0 && stated >= 0:
			fault = fmt.Sprintf("standard error 0, but observation %d has %g; give one for all or for none", stated+1, observations[stated].StdErr)
		default:
			continue
		}
		return fmt.Errorf("%w: observation %d has %s", ErrObservation, i+1, fault)
	}
	return nil
}

func (a *analysis) result() Result {
	values := a.values(a.best.x)
	r := Result{Family: a.family.name, SumOfSquares: a.best.sum, DegreesOfFreedom: a.freedom, PValue: a.pValue}
	for i, p := range a.family.parameters {
		e := Estimate{Name: p.Name, Value: values[i], Lower: values[i], Upper: values[i], Fixed: true}
		if j := slices.Index(a.free, i); j >= 0 {
			e = a.estimates[j]
		}
		if r.Estimates = append(r.Estimates, e); e.Undetermined != "" {
			r.Warnings = append(r.Warnings, fmt.Sprintf("The data cannot determine %s: %s.", e.Name, e.Undetermined))
		}
	}
	if a.pValue < misfit {
		r.Warnings = append(r.Warnings, "The model misses the data by more than their standard errors allow. "+
			"The errors of the estimates are widened to match, but the family may be the wrong one.")
	}
	if !a.stated && a.freedom < 4 && slices.ContainsFunc(a.estimates, func(e Estimate) bool { return e.Undetermined == "" }) {
		r.Warnings = append(r.Warnings, fmt.Sprintf("The scatter is judged from only %s of freedom, so the standard errors may be far too small; quote the intervals.", count(a.freedom, "degree")))
	}
	r.Model = a.frequencies(values)
	top := 0.0
	for i, o := range a.data {
		fitted := 1 / a.f[i]
		r.Residuals = append(r.Residuals, Residual{o, fitted, a.residual(o, fitted)})
		top = max(top, o.Flow)
	}
	switch report, err := solver.CheckModel(r.Model); {
	case err != nil:
		r.Warnings = append(r.Warnings, fmt.Sprintf("The solver cannot use the fitted model: %v.", err))
	case !report.Solvable:
		r.Warnings = append(r.Warnings, "The solver cannot use the fitted model; solver.CheckModel says why.")
	case report.Saturation < top:
		r.Warnings = append(r.Warnings, fmt.Sprintf("The fitted model saturates at flow %.6g, below the observed %g, so the solver will not use it as it was fitted.", report.Saturation, top))
	}
	return r
}

// misfit is the p-value below which the stated errors are not believed.
const misfit = 0.01

// noise sets the variance of a scaled residual and the 95% quantile that goes
// with it. Stated errors are widened if the scatter is greater, never narrowed.
func (a *analysis) noise() {
	a.variance, a.quantile, a.pValue = a.leastVariance(), distuv.UnitNormal.Quantile(0.975), math.NaN()
	if a.freedom == 0 {
		return
	}
	n := float64(a.freedom)
	a.variance = max(a.variance, a.best.sum/n)
	if a.stated {
		a.pValue = distuv.ChiSquared{K: n}.Survival(a.best.sum)
	}
	if !a.stated || a.pValue < misfit {
		a.quantile = distuv.StudentsT{Sigma: 1, Nu: n}.Quantile(0.975)
	}
}
