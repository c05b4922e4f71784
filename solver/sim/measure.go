package sim

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// student returns the multiple of the standard error that a mean of n exceeds,
// either way, with the given chance.
func student(n int, chance float64) float64 {
	return distuv.StudentsT{Sigma: 1, Nu: float64(n - 1)}.Quantile(1 - chance/2)
}

func exactly(x float64) Estimate { return Estimate{Mean: x, Predicted: math.NaN()} }

func unmeasured() Estimate { return Estimate{math.NaN(), math.NaN(), math.NaN()} }

// A sample is the replications of a run.
type sample struct {
	tallies []tally
	student float64
}

// ratio estimates Σy/Σx, with the delta method's interval. A mean of each
// replication's own ratio would keep its bias however many there were.
func (s sample) ratio(of func(tally) (y, x float64)) Estimate {
	ys, xs := make([]float64, len(s.tallies)), make([]float64, len(s.tallies))
	informative := 0
	for i, t := range s.tallies {
		if ys[i], xs[i] = of(t); xs[i] > 0 {
			informative++
		}
	}
	if informative == 0 {
		return unmeasured()
	}
	n, total := float64(len(xs)), floats.Sum(xs)
	e := exactly(floats.Sum(ys) / total)
	floats.AddScaled(ys, -e.Mean, xs)
	e.Margin = s.student * floats.Norm(ys, 2) * math.Sqrt(n/(n-1)) / total
	if informative == 1 {
		e.Margin = math.Inf(1)
	}
	return e
}

// measure returns a result with no predictions.
func (s *system) measure(c Settings, tallies []tally) Result {
	r := Result{Replications: c.Replications, WarmUp: c.WarmUp, Duration: c.Duration}
	for i, l := range s.stop {
		line := Line{Name: l.Name, Flow: exactly(0), Wait: unmeasured(), Frequency: unmeasured()}
		if s.isWalk(i) {
			line.Wait, line.Frequency = exactly(0), exactly(math.Inf(1))
		}
		r.Lines = append(r.Lines, line)
	}
	var walkers count // in a unit of time; they meet nobody, so are not simulated
	for _, given := range s.strategies {
		strategy := Strategy{slices.Clone(given.Lines), given.Flow, unmeasured(), unmeasured()}
		if walks := s.walks(given); walks != nil {
			strategy.Wait, strategy.Time = exactly(0), exactly(0)
			for _, i := range walks {
				r.Lines[i].Flow.Mean += given.Flow / float64(len(walks))
				strategy.Time.Mean += s.stop[i].Time / float64(len(walks))
			}
			walkers.add(count{passengers: given.Flow, ride: given.Flow * strategy.Time.Mean})
		}
		r.Strategies = append(r.Strategies, strategy)
	}

	data, total := sample{tallies, student(len(tallies), 0.05)}, c.Duration*float64(len(tallies))
	var scarce []string
	for j, f := range s.fleets {
		line := &r.Lines[f.line]
		line.Flow = data.ratio(func(t tally) (y, x float64) { return t.fleets[j].passengers, c.Duration })
		if line.Flow.Mean == 0 {
			line.Flow.Margin = -math.Log(0.025) / total // Poisson's bound for a count of none
		}
		line.Wait = data.ratio(func(t tally) (y, x float64) { return t.fleets[j].wait, t.fleets[j].passengers })
		line.Frequency = data.ratio(func(t tally) (y, x float64) {
			for _, k := range f.queues {
				x += t.queues[k].wait // by Little's law, the queue's length times the duration
			}
			return t.fleets[j].passengers, x
		})
		// A bunch of vehicles is one observation, however many board it.
		if min(line.Flow.Mean, f.rate/max(1, f.cv*f.cv))*c.Duration < fewPassengers {
			scarce = append(scarce, s.name(f.line))
		}
	}
	for k, q := range s.queues {
		strategy := &r.Strategies[q.strategy]
		strategy.Wait = data.ratio(func(t tally) (y, x float64) { return t.queues[k].wait, t.queues[k].passengers })
		strategy.Time = data.ratio(func(t tally) (y, x float64) { return t.queues[k].wait + t.queues[k].ride, t.queues[k].passengers })
		if q.flow*c.Duration < fewPassengers {
			scarce = append(scarce, fmt.Sprintf("strategy %d", q.strategy+1))
		}
	}
	if len(scarce) > 5 {
		scarce = append(scarce[:5], "others")
	}
	if scarce != nil {
		r.Warnings = []string{fmt.Sprintf("Too few passengers or vehicles were seen to trust the figures for %s: raise Duration from %.3g.", strings.Join(scarce, " and "), c.Duration)}
	}

	everyone := func(t tally) count {
		all := count{passengers: walkers.passengers * c.Duration, ride: walkers.ride * c.Duration}
		for _, q := range t.queues {
			all.add(q)
		}
		return all
	}
	r.Wait = data.ratio(func(t tally) (y, x float64) { all := everyone(t); return all.wait, all.passengers })
	r.Cost = data.ratio(func(t tally) (y, x float64) {
		all := everyone(t)
		return s.demand * (all.wait + all.ride), all.passengers
	})
	if s.queues == nil {
		r.Cost = exactly(walkers.ride)
	}
	return r
}
