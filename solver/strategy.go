package solver

import (
	"cmp"
	"slices"
)

// A Strategy is a set of lines whose users board whichever comes first. A set
// that holds a walk is never waited for.
type Strategy struct {
	Lines []int   // s, as indexes into the stop
	Flow  float64 // hₛ, the passengers who follow it

	// [Stop.Strategies] fills these in; nothing reads them.
	Time float64 // Tₛ, the time that they expect, waiting and riding
	Wait float64 // τₛ = 1/Σ fᵢ, the part of it spent waiting
}

// StrategyTime returns Tₛ(v) = (1 + Σ tᵢfᵢ)/Σ fᵢ for a set of lines, given as
// indexes into the stop, when the stop's lines carry the given flows.
func (s Stop) StrategyTime(lines []int, flows []float64) (float64, error) {
	l, err := s.load(Assignment{Flows: flows})
	if err != nil {
		return 0, err
	}
	if err := l.checkSet(lines); err != nil {
		return 0, err
	}
	return l.strategy(lines, 0).Time, nil
}

func (p *problem) checkSet(lines []int) error {
	if len(lines) == 0 {
		return errorf(ErrArgument, "a strategy has no lines")
	}
	seen := map[int]bool{}
	for _, i := range lines {
		if i < 0 || i >= len(p.all) {
			return errorf(ErrArgument, "strategy %v has the index %d; the stop's lines go from 0 to %d", lines, i, len(p.all)-1)
		}
		if seen[i] {
			return errorf(ErrArgument, "strategy %v has %s twice", lines, p.name(i))
		}
		seen[i] = true
	}
	return nil
}

// walksIn returns the walks among some lines.
func (p *problem) walksIn(lines []int) (walks []int) {
	for _, i := range lines {
		if p.all[i].walks() {
			walks = append(walks, i)
		}
	}
	return walks
}

func (l *loading) strategy(lines []int, flow float64) Strategy {
	s := Strategy{Lines: slices.Sorted(slices.Values(lines)), Flow: flow}
	if walks := l.walksIn(lines); walks != nil {
		for _, i := range walks {
			s.Time += l.all[i].time / float64(len(walks))
		}
		return s
	}
	rate, timed := 0.0, 1.0
	for _, i := range lines {
		rate, timed = rate+l.frequencies[i], timed+l.all[i].time*l.frequencies[i]
	}
	s.Time, s.Wait = timed/rate, 1/rate
	return s
}

// Strategies returns the strategy flows that produce an assignment with the
// least waiting. Each set holds the one before it; walkers come last, on their own.
func (s Stop) Strategies(a Assignment) ([]Strategy, error) {
	l, err := s.load(a)
	if err != nil {
		return nil, err
	}
	return l.strategies(), nil
}

// strategies sorts the used lines by aᵢ = vᵢ/fᵢ, descending. The first k then
// form a strategy that carries (aₖ − aₖ₊₁)·Σ fᵢ.
func (l *loading) strategies() []Strategy {
	var used []int
	for i, v := range l.flows {
		if v > 0 && !l.all[i].walks() {
			used = append(used, i)
		}
	}
	slices.SortStableFunc(used, func(i, j int) int { return cmp.Compare(l.waits[j], l.waits[i]) })
	found := []Strategy{}
	rate := 0.0
	for k, i := range used {
		next := 0.0
		if k+1 < len(used) {
			next = l.waits[used[k+1]]
		}
		if rate += l.frequencies[i]; l.waits[i]-next > 16*epsilon*l.waits[i] {
			found = append(found, l.strategy(used[:k+1], (l.waits[i]-next)*rate))
		}
	}
	for i, v := range l.flows {
		if v > 0 && l.all[i].walks() {
			found = append(found, l.strategy([]int{i}, v))
		}
	}
	return found
}

// A Usage says how one line is used in an assignment.
type Usage struct {
	Name      string
	Flow      float64
	Frequency float64 // effective, at this flow

	// Wait is the mean wait of those who board the line, under
	// [Stop.Strategies], and zero if nobody does. The mean wait of all
	// passengers is the assignment's Alpha over its Demand.
	Wait float64

	// Load is the load factor: the flow over the saturation flow, or over
	// DeCea's LineCapacity. It is zero for any other line that never saturates.
	Load float64
}

// Usage returns the waiting time and load factor of each of the stop's lines.
func (s Stop) Usage(a Assignment) ([]Usage, error) {
	l, err := s.load(a)
	if err != nil {
		return nil, err
	}
	usage := make([]Usage, len(s))
	for i, v := range l.flows {
		usage[i] = Usage{Name: s[i].Name, Flow: v, Frequency: l.frequencies[i], Load: v / l.all[i].limit()}
		if m, ok := l.all[i].response.(DeCea); ok {
			usage[i].Load = v / m.LineCapacity
		}
	}
	for _, strategy := range l.strategies() {
		for _, i := range strategy.Lines {
			if strategy.Wait > 0 {
				share := strategy.Flow * strategy.Wait / l.waits[i] // of the line's passengers
				usage[i].Wait += share * strategy.Wait
			}
		}
	}
	return usage, nil
}
