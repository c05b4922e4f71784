package sim

import (
	"fmt"
	"math"
	"strings"
)

// An Estimate is a measurement, beside the formula's prediction of it.
type Estimate struct {
	Mean      float64 // NaN if there was nobody to measure
	Margin    float64 // Mean ± Margin is a 95% confidence interval
	Predicted float64 // by the stop's models; NaN if they saturate
}

// Off returns how far the formula is off, as a share of the measurement:
// −0.2 is a prediction 20% too low.
func (e Estimate) Off() float64 {
	if e.Predicted == e.Mean {
		return 0
	}
	return e.Predicted/e.Mean - 1
}

// String gives the interval and the prediction.
func (e Estimate) String() string {
	return fmt.Sprintf("%.4g ± %.2g (formula %.4g)", e.Mean, e.Margin, e.Predicted)
}

// A Line is what was measured on one line of the stop.
type Line struct {
	Name string
	Flow Estimate // v
	Wait Estimate // the mean wait of those who boarded it

	// Frequency is the effective frequency f: the flow over the mean number of
	// people waiting who would board the line. At a stop with one line it is
	// 1/Wait, and so twice the rate for clockwork vehicles that never fill.
	// It is +Inf for a walk.
	Frequency Estimate
}

// A Strategy is what was measured of the passengers who follow one strategy.
type Strategy struct {
	Lines []int    // as given
	Flow  float64  // as given
	Wait  Estimate // τₛ
	Time  Estimate // Tₛ, waiting and riding
}

// A Result is the outcome of a run. It is a snapshot: reading it calls no model.
type Result struct {
	Lines      []Line     // in the order of the stop
	Strategies []Strategy // in the order given
	Wait       Estimate   // the mean over all passengers, walkers included
	Cost       Estimate   // the social cost: the demand times the mean journey time

	// Warnings says why the result should not be trusted, and what to change.
	// It is empty for a sound run.
	Warnings []string

	// The settings that were used, with defaults filled in.
	Replications     int
	WarmUp, Duration float64
}

// Verdict says whether the formula is off by more than chance explains, and if
// so where it is furthest off. Among many 95% intervals some miss by chance,
// so it widens them: a right formula is called wrong in about 1% of runs, or fewer.
// A run with Warnings gets no verdict.
func (r Result) Verdict() string {
	if len(r.Warnings) > 0 {
		return "This run cannot say how far the formula is off."
	}
	type entry struct {
		label string
		Estimate
	}
	var entries []entry
	add := func(label string, e Estimate) {
		if sum := e.Mean + e.Predicted; sum > 0 && !math.IsInf(sum, 0) {
			entries = append(entries, entry{label, e})
		}
	}
	add("the mean wait", r.Wait)
	add("the social cost", r.Cost)
	for i, l := range r.Lines {
		add("the flow on "+lineName(l.Name, i), l.Flow)
		add("the wait for "+lineName(l.Name, i), l.Wait)
		add("the frequency of "+lineName(l.Name, i), l.Frequency)
	}
	for k, s := range r.Strategies {
		add(fmt.Sprintf("the wait of strategy %d", k+1), s.Wait)
		add(fmt.Sprintf("the time of strategy %d", k+1), s.Time)
	}
	if entries == nil || r.Replications < 2 {
		return "There is nothing to compare with the formula."
	}
	widen := student(r.Replications, 0.01/float64(len(entries))) / student(r.Replications, 0.05)
	var worst *entry
	for i, e := range entries {
		differs := math.Abs(e.Predicted-e.Mean) > widen*e.Margin+1e-6*e.Mean // the solver's accuracy
		if differs && (worst == nil || math.Abs(e.Off()) > math.Abs(worst.Off())+1e-9) {
			worst = &entries[i]
		}
	}
	if worst == nil {
		return "The formula agrees with the simulation, as far as this run can tell."
	}
	side := "high"
	if worst.Off() < 0 {
		side = "low"
	}
	return fmt.Sprintf("The formula is off, most of all for %s: it gives %.4g against %.4g ± %.2g, which is %.1f%% too %s.",
		worst.label, worst.Predicted, worst.Mean, worst.Margin, 100*math.Abs(worst.Off()), side)
}

// String gives the warnings, the mean wait, the social cost and the verdict.
func (r Result) String() string {
	var b strings.Builder
	for _, w := range r.Warnings {
		fmt.Fprintln(&b, w)
	}
	fmt.Fprintf(&b, "mean wait %v\nsocial cost %v\n%s", r.Wait, r.Cost, r.Verdict())
	return b.String()
}
