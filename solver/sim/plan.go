package sim

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"wardrop/solver"
)

const (
	defaultReplications = 40
	fewReplications     = 10
	mostReplications    = 10_000

	// In units of the queue's memory. The standard error of a mean wait is
	// about √(memory/time measured), and the start's bias falls as e^(−warm-up/memory).
	defaultWarmUp, shortWarmUp     = 10, 3
	defaultDuration, shortDuration = 1000, 30

	defaultPassengers = 5000 // in a replication, at the least
	fewPassengers     = 10   // in a replication, for one line or strategy

	defaultSteps = 1e8 // cuts a default duration short
	mostSteps    = 1e10
	mostOverlaps = 1 << 23
)

// A strain describes the sets of lines that are hardest pressed by the
// passengers who accept no others.
type strain struct {
	load   float64 // the greatest demand over capacity
	memory float64 // the longest time that a queue takes to forget its state
}

// strain checks that the queue is stable: that every set of lines has room for
// its captive passengers. Only unions of overlapping strategies need be tried.
func (s *system) strain() (strain, error) {
	var worst strain
	var sets []uint64
	seen := map[uint64]bool{}
	add := func(set uint64) {
		if !seen[set] {
			seen[set], sets = true, append(sets, set)
		}
	}
	for _, q := range s.queues {
		add(q.fleets)
	}
	for k := 0; k < len(sets); k++ {
		if len(sets)*max(len(s.queues), 64) > mostOverlaps {
			return worst, fmt.Errorf("%w: its %d strategies overlap in too many ways to check that the queue is stable", ErrTooLarge, len(s.queues))
		}
		set := sets[k]
		var demand, capacity, variance, places float64
		for _, q := range s.queues {
			if q.fleets&^set == 0 {
				demand += q.flow
			} else if q.fleets&set != 0 {
				add(set | q.fleets)
			}
		}
		for j, f := range s.fleets {
			if set>>j&1 == 1 {
				capacity += f.rate * f.mean
				variance += f.rate * (f.variance + f.cv*f.cv*f.mean*f.mean)
				places += f.mean
			}
		}
		if demand > capacity*(1-1e-12) {
			return worst, fmt.Errorf("%w: the queue would grow without end, as the strategies put %.12g on %s, whose vehicles can carry less than %.12g",
				solver.ErrSaturated, demand, s.names(set), capacity)
		}
		// A long queue is a reflected Brownian motion, which relaxes in
		// 2σ²/drift². A short one lasts a headway, of the lines with most room.
		drift := capacity - demand
		worst.memory = max(worst.memory, 2*(demand+variance)/drift/drift+places/capacity)
		worst.load = max(worst.load, demand/capacity)
	}
	return worst, nil
}

func (s *system) names(set uint64) string {
	var names []string
	for j, f := range s.fleets {
		if set>>j&1 == 1 {
			names = append(names, s.name(f.line))
		}
	}
	if len(names) > 5 {
		names = append(names[:5], "others")
	}
	return strings.Join(names, " and ")
}

// pace returns the steps in a unit of time. Each vehicle is picked from among
// the lines, and each passenger from among the queues, at a fraction of a step
// for each.
func (s *system) pace() (steps float64) {
	pick := 1 + float64(len(s.fleets)+len(s.queues))/16
	for _, f := range s.fleets {
		steps += f.rate * pick
	}
	return steps + s.waiting()*pick
}

// waiting returns the demand that does not walk.
func (s *system) waiting() (flow float64) {
	for _, q := range s.queues {
		flow += q.flow
	}
	return flow
}

func (c Settings) check() error {
	switch {
	case !(c.Duration >= 0) || math.IsInf(c.Duration, 1) || c.Duration > 0 && c.Duration < 1e-40:
		return fmt.Errorf("%w: Duration is %g; it must be finite and at least 1e-40, or zero for the default", solver.ErrArgument, c.Duration)
	case !(c.WarmUp >= 0) || math.IsInf(c.WarmUp, 1):
		return fmt.Errorf("%w: WarmUp is %g; it must be positive and finite, or zero for the default", solver.ErrArgument, c.WarmUp)
	case c.Replications < 0 || c.Replications == 1:
		return fmt.Errorf("%w: Replications is %d; an interval needs at least 2", solver.ErrArgument, c.Replications)
	case c.Replications > mostReplications:
		return fmt.Errorf("%w: Replications is %d, and the limit is %d; raise Duration instead", ErrTooLarge, c.Replications, mostReplications)
	}
	return nil
}

// plan fills in the defaults, and says what is doubtful about the run.
func (s *system) plan(c Settings, st strain) (_ Settings, warnings []string, _ error) {
	c.Replications = cmp.Or(c.Replications, defaultReplications)
	if s.queues == nil {
		c.Duration = cmp.Or(c.Duration, 1)
		return c, nil, nil
	}
	pace := s.pace() * float64(c.Replications)
	c.WarmUp = cmp.Or(c.WarmUp, defaultWarmUp*st.memory)
	if c.Duration == 0 {
		wanted := max(defaultDuration*st.memory, defaultPassengers/s.waiting())
		c.Duration = min(wanted, max(defaultSteps/pace, defaultWarmUp*st.memory))
	}
	crowding := ""
	if st.load >= 0.9 {
		crowding = fmt.Sprintf(" so near saturation (the load is %.10g%%)", math.Floor(st.load*1e8)/1e6)
	}
	if steps := pace * (c.WarmUp + c.Duration); !(steps <= mostSteps) {
		return c, nil, fmt.Errorf("%w%s: %d replications with a WarmUp of %.3g and a Duration of %.3g take %.2g steps, and the limit is %.0g",
			ErrTooLarge, crowding, c.Replications, c.WarmUp, c.Duration, steps, mostSteps)
	}
	if need := shortWarmUp * st.memory; c.WarmUp < need {
		warnings = append(warnings, fmt.Sprintf("The warm-up is too short%s, so waits may come out too low: WarmUp is %.3g and should be above %.3g.", crowding, c.WarmUp, need))
	}
	if need := shortDuration * st.memory; c.Duration < need {
		warnings = append(warnings, fmt.Sprintf("The run is too short to trust its intervals%s: Duration is %.3g and should be above %.3g.", crowding, c.Duration, need))
	}
	if c.Replications < fewReplications {
		warnings = append(warnings, fmt.Sprintf("There are too few replications to trust the intervals: Replications is %d and should be at least %d.", c.Replications, fewReplications))
	}
	return c, warnings, nil
}
