package solver

import "math"

// Gap certifies an equilibrium from its flows. It returns
// (social cost − x·T̂)/(x·T̂): the share of their time that passengers would save
// by each turning to the best strategy. It is zero, to rounding, at an
// equilibrium and nowhere else.
func (s Stop) Gap(a Assignment) (float64, error) {
	l, err := s.load(a)
	if err != nil {
		return 0, err
	}
	cost, best := l.cost(), l.demand*l.lambda(l.frequencies)
	if cost <= best {
		return 0, nil
	}
	return (cost - best) / best, nil
}

// Residual certifies an optimum from its flows. It returns how far they are from
// the Karush-Kuhn-Tucker conditions, as a share of their cost:
//
//	Σ (tᵢ − λ̄)₊ vᵢ + Σ (λ̄ − tᵢ)₊ (wᵢ(α) − vᵢ)
//
// over the social cost, with α = Φ(v). If every w is concave, no flows are
// cheaper by more than this share. If not, a local optimum gives zero as well.
func (s Stop) Residual(a Assignment) (float64, error) {
	l, err := s.load(a)
	if err != nil || l.cost() == 0 {
		return 0, err
	}
	// At a kink of w, any slope between its two sides will do, and so will any
	// λ up to that of the right side. The residual is convex in λ.
	at, left, right := l.pointsAt(l.alpha), l.slopesAt(l.alpha*(1-kinkWidth)), l.slopesAt(l.alpha*(1+kinkWidth))
	residual := func(lambda float64) float64 {
		sum, psi := 0.0, 0.0
		for i, v := range l.flows {
			if t := l.all[i].time; t >= lambda {
				sum += (t - lambda) * v
			} else {
				sum += (lambda - t) * max(at[i].flow-v, 0)
				psi += (lambda - t) * max(left[i], right[i])
			}
		}
		return sum + l.alpha*max(1-psi, 0)
	}
	highest := max(l.lambda(left), l.lambda(right))
	least := inf
	candidates := []float64{l.lambda(left), l.lambda(right)}
	for _, g := range l.groups {
		candidates = append(candidates, min(g.time, highest))
	}
	for _, lambda := range candidates {
		if !math.IsInf(lambda, 1) {
			least = min(least, residual(lambda))
		}
	}
	return least / l.cost(), nil
}

// kinkWidth is how close, relatively, an α must be to a kink of w to be on it.
const kinkWidth = 1e-9

// slopesAt returns each line's w′, in the stop's order.
func (p *problem) slopesAt(alpha float64) []float64 { return optimum.rates(p.pointsAt(alpha)) }
