package solver

import (
	"cmp"
	"math"
)

// Power is the model of Cepeda, Cominetti and Florian:
// f(v) = Rate·(1 − (v/(Rate·Capacity))^Exponent). It saturates at
// Rate·Capacity.
type Power struct {
	Rate     float64 // vehicles per unit of time
	Capacity float64 // free places in a vehicle
	Exponent float64 // β; the larger it is, the later crowding is felt
}

// Frequency returns f(flow): zero from saturation on, and NaN if a parameter
// is invalid.
func (m Power) Frequency(flow float64) float64 {
	load := flow / (m.Rate * m.Capacity)
	switch {
	case m.check() != nil:
		return math.NaN()
	case load <= 0:
		return m.Rate
	case load >= 1:
		return 0
	}
	return -m.Rate * math.Expm1(m.Exponent*math.Log(load))
}

func (m Power) check() error {
	return cmp.Or(checkPositive("Power's Rate", m.Rate), checkPositive("Power's Capacity", m.Capacity),
		checkRange("Power's Exponent", m.Exponent, 1e-6, 1e6))
}

// move solves ku + u^β = 1 for the load u, where k = Capacity/α. In s = ln u
// the left side is convex and rising, so Newton's method needs no safeguard
// but an upper bound.
func (m Power) move(p *point, alpha float64) {
	if alpha < alphaFloor {
		*p = point{alpha: alpha, flow: m.Rate * alpha, slope: m.Rate}
		return
	}
	k, beta := m.Capacity/alpha, m.Exponent
	var s float64
	if change := alpha - p.alpha; p.alpha >= alphaFloor && math.Abs(change)*max(1, beta) < p.alpha/4 {
		s = min(0, p.logLoad+change*p.slope/p.flow)
	} else {
		s = min(0, -math.Log(k))
	}
	for {
		u, spare := math.Exp(s), -math.Expm1(beta*s)
		step := (spare - k*u) / (k*u + beta*(1-spare))
		if size := math.Abs(step); size*max(1, beta) > 1e-8 && size > 4*epsilon*-s {
			s += step
			if step > 1 || s > 0 {
				s = min(s, 0, -math.Log(k))
			}
			continue
		}
		// The last step is so short that its square is lost in rounding.
		u *= 1 + step
		crowding := (1 - spare) * (1 + beta*step)
		p.alpha, p.logLoad, p.flow = alpha, s+step, m.Rate*m.Capacity*u
		p.slope = m.Rate * (k * u) * (k * u / (k*u + beta*crowding))
		return
	}
}
