package solver

import (
	"context"
	"slices"
)

// Tolls returns a toll for each line, in units of time, under which the optimum
// at this demand is an equilibrium: τᵢ = (λ̄ − tᵢ)₊ (1 − wᵢ′(α)/fᵢ). That is the
// delay which one more passenger on the line causes to the others. Walks, and
// lines that are not full, are free.
func (s Stop) Tolls(demand float64) ([]float64, error) {
	p, err := newProblem(context.Background(), s, demand)
	if err != nil {
		return nil, err
	}
	a, err := p.assign(context.Background(), optimum, demand)
	if err != nil {
		return nil, err
	}
	return p.tolls(a), nil
}

// tolls returns the tolls that go with an optimum.
func (p *problem) tolls(a Assignment) []float64 {
	tolls := make([]float64, len(p.stop))
	if a.Alpha == 0 {
		return tolls
	}
	at, lambda := p.pointsAt(a.Alpha), a.Lambda
	slopes := optimum.rates(at)
	if left, right := p.slopesAt(a.Alpha*(1-kinkWidth)), p.slopesAt(a.Alpha*(1+kinkWidth)); p.lambda(right) > p.lambda(left)*(1+1e-6) {
		// At a kink of w, take the slopes between its two sides for which ψ(λ) = 1.
		if !slices.ContainsFunc(p.groups, func(g group) bool { return g.time == lambda }) {
			lambda = p.lambda(left)
			for i, v := range a.Flows {
				if v > 0 {
					lambda = max(lambda, p.stop[i].Time)
				}
			}
		}
		high, low := p.psi(left, lambda), p.psi(right, lambda)
		weight := min(max((1-low)/(high-low), 0), 1)
		for _, l := range p.lines {
			if l.time < lambda {
				slopes[l.index] = weight*left[l.index] + (1-weight)*right[l.index]
			}
		}
	}
	for _, l := range p.lines {
		if i := l.index; l.time < lambda && !l.walks() {
			tolls[i] = (lambda - l.time) * max(1-slopes[i]/equilibrium.rate(&at[i]), 0)
		}
	}
	return tolls
}

// psi returns ψ(λ) for slopes in the stop's order.
func (p *problem) psi(slopes []float64, lambda float64) (sum float64) {
	for _, l := range p.lines {
		if l.time < lambda {
			sum += (lambda - l.time) * slopes[l.index]
		}
	}
	return sum
}

// WithTolls returns a copy of the stop with each toll added to its line's Time.
// The costs of that stop include the tolls; [Stop.Evaluate] on this one gives
// the cost of the same flows in time alone.
func (s Stop) WithTolls(tolls []float64) (Stop, error) {
	if len(tolls) != len(s) {
		return nil, errorf(ErrArgument, "the number of tolls is %d, but that of the stop's lines is %d", len(tolls), len(s))
	}
	tolled := slices.Clone(s)
	for i, toll := range tolls {
		if tolled[i].Time += toll; !(tolled[i].Time >= 0 && tolled[i].Time <= largest) {
			return nil, errorf(ErrArgument, "%s: a toll of %g makes its time %g; that must be between 0 and %g", s.name(i), toll, tolled[i].Time, largest)
		}
	}
	return tolled, nil
}
