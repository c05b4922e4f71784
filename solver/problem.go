package solver

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// A problem is a stop that has been checked, sampled and sorted. Only confirm
// calls a model again; all else is safe for concurrent use.
type problem struct {
	stop       Stop
	all        []line  // in the stop's order
	lines      []line  // by time, without those that a walk leaves unused
	groups     []group // by time
	saturation float64 // the most that all lines can carry
	nonConcave bool
}

// A line is a Line in the form that the solver works with.
type line struct {
	response
	index int // in the stop
	time  float64
	table *table // the response again, unless the model is built in
}

func (l line) walks() bool { return l.response == Walk{} }

// at returns the point of w at alpha.
func (l line) at(alpha float64) (p point) {
	l.move(&p, alpha)
	return p
}

// saturation returns the most that the line can carry, in float64.
func (l line) saturation() float64 { return l.at(alphaCeiling).flow }

// A group is the lines of one time, lines[start:end]. They open together.
type group struct {
	time       float64
	start, end int
}

// newProblem reads the stop's models, and checks that it can serve the demands.
func newProblem(ctx context.Context, stop Stop, demands ...float64) (*problem, error) {
	if len(stop) == 0 {
		return nil, ErrNoLines
	}
	p := &problem{stop: slices.Clone(stop), lines: make([]line, len(stop))}
	walk := inf
	for i, given := range p.stop {
		l, err := readLine(ctx, i, given)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p.name(i), err)
		}
		if l.walks() {
			walk = min(walk, l.time)
		}
		p.lines[i] = l
	}
	p.all = slices.Clone(p.lines)
	p.lines = slices.DeleteFunc(p.lines, func(l line) bool { return l.time > walk || l.time == walk && !l.walks() })
	slices.SortFunc(p.lines, func(a, b line) int { return cmp.Or(cmp.Compare(a.time, b.time), a.index-b.index) })

	for i, l := range p.lines {
		if i == 0 || l.time != p.lines[i-1].time {
			p.groups = append(p.groups, group{time: l.time, start: i})
		}
		p.groups[len(p.groups)-1].end = i + 1
		p.saturation += l.saturation()
		p.nonConcave = p.nonConcave || slices.ContainsFunc(l.rises(), rise.isReal)
	}
	for _, x := range demands {
		if err := p.checkDemand(x); err != nil {
			return nil, err
		}
	}
	return p, nil
}

func readLine(ctx context.Context, index int, given Line) (line, error) {
	l := line{index: index, time: given.Time}
	if !(l.time >= 0 && l.time <= largest) {
		return l, errorf(ErrTime, "Time is %g; it must be between 0 and %g", l.time, largest)
	}
	var err error
	if l.response, err = builtIn(given.Model); l.response == nil && err == nil {
		l.response, err = sample(ctx, given.Model)
		l.table, _ = l.response.(*table)
	}
	return l, err
}

// name says which line of the stop a message is about.
func (p *problem) name(index int) string { return p.stop.name(index) }

func (s Stop) name(index int) string {
	if name := s[index].Name; name != "" {
		return fmt.Sprintf("line %q", name)
	}
	return fmt.Sprintf("line %d of the stop", index+1)
}

// mostDemand returns the greatest demand that can be solved.
func (p *problem) mostDemand() float64 { return min(p.saturation*(1-1e-12), largest) }

func (p *problem) checkDemand(x float64) error {
	switch {
	case x == 0 || x >= leastDemand && x <= p.mostDemand():
		return nil
	case !(x > 0 && x < inf):
		return errorf(ErrDemand, "demand is %g; it must be finite and not negative", x)
	case x > p.mostDemand() && p.saturation <= largest:
		return errorf(ErrSaturated, "demand %.12g is at or above the %.12g that the lines can carry", x, p.saturation)
	}
	return errorf(ErrDemand, "demand is %g; it must be zero or between %g and %g", x, leastDemand, largest)
}

// linesIn returns the lines of the first n groups.
func (p *problem) linesIn(n int) []line { return p.lines[:p.groups[n-1].end] }

// confirm asks each sampled model for its frequency at the flows found. That
// catches a fault too narrow for the samples, where it would matter most.
func (p *problem) confirm(ctx context.Context, found ...Assignment) error {
	for _, l := range p.lines {
		if l.table == nil {
			continue
		}
		for _, a := range found {
			if ctx.Err() != nil {
				return ctx.Err()
			}
			if err := l.table.confirm(p.stop[l.index].Model, a.Flows[l.index]); err != nil {
				return fmt.Errorf("%s: %w", p.name(l.index), err)
			}
		}
	}
	return nil
}
