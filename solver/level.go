package solver

import (
	"context"
	"math"
)

// A Level holds the objects of the paper at one value of α, the total wait. It
// is a snapshot: reading it calls no model.
type Level struct {
	Alpha  float64
	W      []float64 // wᵢ(α), in the order of the stop's lines; +Inf for a walk
	WPrime []float64 // wᵢ′(α), from the right at a kink; +Inf for a walk

	Equilibrium Cutoff // its Lambda is T̂(w(α))
	Optimum     Cutoff // its Lambda is λ̄(α), the root of ψ(λ) = 1

	times []float64
}

// A Cutoff is the time λ beyond which no line is used at some α, and the
// demands that this α serves. They are one demand, except at the Alpha of a
// [Threshold]. Where w is not concave, they may have a cheaper optimum elsewhere.
type Cutoff struct {
	Lambda float64
	Least  float64 // x̂(α): Σ wᵢ(α) over the lines faster than λ
	Most   float64 // x̌(α): the same over those no slower
}

// Psi returns ψ(λ) = Σ (λ − tᵢ)₊ wᵢ′(α).
func (l Level) Psi(lambda float64) float64 {
	sum := 0.0
	for i, t := range l.times {
		if !(lambda <= t) && l.WPrime[i] > 0 {
			sum += (lambda - t) * l.WPrime[i]
		}
	}
	return sum
}

// Level returns the objects of the paper at one α.
func (s Stop) Level(alpha float64) (Level, error) {
	levels, err := Levels(s, []float64{alpha})
	if err != nil {
		return Level{}, err
	}
	return levels[0], nil
}

// Levels is [Stop.Level] at each α. It reads the models only once.
func Levels(stop Stop, alphas []float64) ([]Level, error) {
	return LevelsContext(context.Background(), stop, alphas, nil)
}

// LevelsContext is [Levels] with a context and progress, as in [SweepContext].
func LevelsContext(ctx context.Context, stop Stop, alphas []float64, progress func(done, total int)) ([]Level, error) {
	if err := checkRoom(len(alphas), len(stop), "values of α"); err != nil {
		return nil, err
	}
	for _, alpha := range alphas {
		if !(alpha >= 0 && alpha <= largest) {
			return nil, errorf(ErrArgument, "α is %g; it must be between 0 and %g", alpha, largest)
		}
	}
	p, err := newProblem(ctx, stop)
	if err != nil {
		return nil, err
	}
	times := make([]float64, len(stop))
	for i, l := range p.all {
		times[i] = l.time
	}
	levels := make([]Level, len(alphas))
	for k, alpha := range alphas {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		level := Level{Alpha: alpha, times: times, W: make([]float64, len(stop)), WPrime: make([]float64, len(stop))}
		// A threshold's α is known only to rounding, so look a little to each side.
		at, below, above := p.pointsAt(alpha), p.pointsAt(alpha*(1-1e-12)), p.pointsAt(alpha*(1+1e-12))
		for i, point := range at {
			level.W[i], level.WPrime[i] = point.flow, point.slope
		}
		level.Equilibrium, level.Optimum = p.cutoff(equilibrium, at, below, above), p.cutoff(optimum, at, below, above)
		levels[k] = level
		if progress != nil && (k%1024 == 1023 || k == len(alphas)-1) {
			progress(k+1, len(alphas))
		}
	}
	return levels, nil
}

// pointsAt returns each line's point at alpha, in the stop's order.
func (p *problem) pointsAt(alpha float64) []point {
	points := make([]point, len(p.all))
	for i, l := range p.all {
		points[i] = l.at(alpha)
	}
	return points
}

func (g goal) rates(points []point) []float64 {
	rates := make([]float64, len(points))
	for i := range points {
		rates[i] = g.rate(&points[i])
	}
	return rates
}

func (p *problem) cutoff(goal goal, at, below, above []point) Cutoff {
	c := Cutoff{Lambda: p.lambda(goal.rates(at))}
	low, high := p.lambda(goal.rates(below)), p.lambda(goal.rates(above))
	low, high = min(low, high)*(1-1e-10), max(low, high)*(1+1e-10) // a sampled w′ is no more exact
	for _, l := range p.lines {
		if l.time < low {
			c.Least += at[l.index].flow
		}
		if l.time <= high {
			c.Most += at[l.index].flow
		}
	}
	return c
}

// lambda solves Σ (λ − tᵢ)₊ rᵢ = 1 for rates in the stop's order. With
// frequencies for rates, that is T̂: the time of the best strategy.
func (p *problem) lambda(rates []float64) float64 {
	lambda, rate, timed := inf, 0.0, 1.0
	for _, l := range p.lines {
		r := rates[l.index]
		if l.time >= lambda {
			break
		}
		if math.IsInf(r, 1) {
			return l.time
		}
		rate, timed = rate+r, timed+l.time*r
		lambda = timed / rate
	}
	return lambda
}
