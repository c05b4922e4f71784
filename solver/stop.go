package solver

import "context"

// A Line is one way to travel from the stop to the destination.
type Line struct {
	Name  string
	Time  float64 // t, the time in the vehicle
	Model Model   // f, the effective frequency
}

// A Stop is the lines that serve one journey, in any order.
type Stop []Line

// An Assignment is a division of demand among the lines of a stop.
type Assignment struct {
	Demand float64   // x
	Flows  []float64 // v, in the order of the stop's lines
	Cost   float64   // the social cost Σ tᵢvᵢ + α: everyone's time, in all
	Alpha  float64   // α = max vᵢ/fᵢ(vᵢ): the part of Cost spent waiting

	// Lambda is the cut-off λ: no slower line is used. At an equilibrium it is
	// the time T̂ that everyone expects; at an optimum it is λ̄, the social
	// cost of one more passenger.
	Lambda float64

	// NonConcave is set on an optimum if the paper's hypothesis, that every w
	// is concave, does not hold at this stop. The optimum is still the global
	// one, but may jump as demand grows.
	NonConcave bool
}

// A Comparison is the equilibrium and the optimum at one demand.
type Comparison struct {
	Demand               float64
	Equilibrium, Optimum Assignment
	PriceOfAnarchy       float64 // the equilibrium's cost over the optimum's; 1 at zero demand
}

// A Threshold is the band of demand over which the lines of one in-vehicle
// time come into use. Within it they take every further passenger, and the
// flows of faster lines stand still. Lines that are used from zero demand, or
// never, have no threshold.
type Threshold struct {
	Time  float64 // the in-vehicle time of the lines
	Lower float64 // the demand at which they open
	Upper float64 // the demand at which they are as full as the others; +Inf for a walk
	Alpha float64 // α, which is constant over the band
}

// Equilibrium returns the Wardrop equilibrium: the flows at which no passenger
// can expect a shorter journey by boarding a different set of lines.
func (s Stop) Equilibrium(demand float64) (Assignment, error) {
	return s.assign(equilibrium, demand)
}

// Optimum returns the flows of least social cost.
func (s Stop) Optimum(demand float64) (Assignment, error) {
	return s.assign(optimum, demand)
}

func (s Stop) assign(goal goal, demand float64) (Assignment, error) {
	ctx := context.Background()
	p, err := newProblem(ctx, s, demand)
	if err != nil {
		return Assignment{}, err
	}
	return p.assign(ctx, goal, demand)
}

func (p *problem) assign(ctx context.Context, goal goal, demand float64) (Assignment, error) {
	path, err := p.solve(ctx, goal, demand, demand)
	if err != nil {
		return Assignment{}, err
	}
	a := Assignment{Flows: make([]float64, len(p.stop))}
	p.newCursor().assign(&a, goal, path.stageAt(demand), demand)
	if err := p.confirm(ctx, a); err != nil {
		return Assignment{}, err
	}
	return a, nil
}

// Compare returns the equilibrium, the optimum and the price of anarchy.
func (s Stop) Compare(demand float64) (Comparison, error) {
	ctx := context.Background()
	p, err := newProblem(ctx, s, demand)
	if err != nil {
		return Comparison{}, err
	}
	both, err := p.solveBoth(ctx, demand, demand)
	if err != nil {
		return Comparison{}, err
	}
	c := both.newComparer().at(demand)
	if err := p.confirm(ctx, c.Equilibrium, c.Optimum); err != nil {
		return Comparison{}, err
	}
	return c, nil
}

// EquilibriumThresholds returns the thresholds of the equilibrium in order of
// demand.
func (s Stop) EquilibriumThresholds() ([]Threshold, error) {
	return s.thresholds(equilibrium)
}

// OptimumThresholds returns the thresholds of the optimum in order of demand.
// If the optimum jumps it has none, and the error is [ErrNotConcave].
func (s Stop) OptimumThresholds() ([]Threshold, error) {
	return s.thresholds(optimum)
}

func (s Stop) thresholds(goal goal) ([]Threshold, error) {
	ctx := context.Background()
	p, err := newProblem(ctx, s)
	if err != nil {
		return nil, err
	}
	path, err := p.solve(ctx, goal, 0, p.mostDemand())
	if err != nil {
		return nil, err
	}
	return p.thresholds(ctx, goal, path)
}
