package solver

import (
	"cmp"
	"math"
)

// Poisson is the bulk queue of Cominetti and Correa: passengers and vehicles
// arrive at random, and each vehicle takes at most Capacity passengers. With
// μ = Rate and K = Capacity, f(v) = v(1/ρ − 1) where μ(ρ + ρ² + … + ρᴷ) = v.
// It saturates at Rate·Capacity.
type Poisson struct {
	Rate     float64 // vehicles per unit of time
	Capacity float64 // free places in a vehicle
}

// Frequency returns f(flow): zero from saturation on, and NaN if a parameter
// is invalid.
func (m Poisson) Frequency(flow float64) float64 {
	switch {
	case m.check() != nil || math.IsNaN(flow):
		return math.NaN()
	case flow <= m.Rate*alphaFloor:
		return m.Rate
	case flow >= m.Rate*m.Capacity:
		return 0
	}
	var p point
	search := newton{lo: 0, hi: alphaCeiling}
	for alpha, more := flow/m.Rate, true; more; {
		m.move(&p, alpha)
		if math.Abs(p.flow-flow) <= 2*epsilon*flow {
			break
		}
		alpha, more = search.next(alpha, p.flow < flow, alpha+(flow-p.flow)/p.slope)
	}
	return min(p.flow/p.alpha, m.Rate)
}

func (m Poisson) check() error {
	return cmp.Or(checkPositive("Poisson's Rate", m.Rate), checkPositive("Poisson's Capacity", m.Capacity))
}

// move uses w(α) = μα(1 − ρᴷ) with ρ = α/(1 + α).
func (m Poisson) move(p *point, alpha float64) {
	p.alpha = alpha
	k := m.Capacity
	switch {
	case alpha < alphaFloor:
		p.flow, p.slope = m.Rate*alpha, m.Rate
	case alpha > 1e8*(k+1):
		// The exact slope cancels to nothing here; use the series in 1/α.
		spare := (k + 1) / (2 * alpha)
		p.flow, p.slope = m.Rate*k*(1-spare), m.Rate*k*spare/alpha
	default:
		room := -math.Expm1(-k * math.Log1p(1/alpha)) // 1 − ρᴷ
		p.flow = m.Rate * alpha * room
		p.slope = m.Rate * (room - k*(1-room)/(1+alpha))
	}
}
