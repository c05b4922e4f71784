package solver

import (
	"cmp"
	"math"
)

// DeCea is the model of De Cea and Fernández, in which crowding adds to the
// wait: 1/f(v) = 1/Rate + Delay·(v/LineCapacity)^Exponent. It never saturates,
// so a flow may exceed LineCapacity.
type DeCea struct {
	Rate         float64 // vehicles per unit of time
	LineCapacity float64 // c: places per unit of time, in all the vehicles together
	Delay        float64 // a: the extra wait at a flow of LineCapacity; may be zero
	Exponent     float64 // n
}

// Frequency returns f(flow), or NaN if a parameter is invalid.
func (m DeCea) Frequency(flow float64) float64 {
	if m.check() != nil {
		return math.NaN()
	}
	if flow <= 0 || m.Delay == 0 && !math.IsNaN(flow) {
		return m.Rate
	}
	return m.Rate / (1 + m.Rate*m.Delay*math.Pow(flow/m.LineCapacity, m.Exponent))
}

func (m DeCea) check() error {
	var delay error
	if m.Delay != 0 {
		delay = checkPositive("DeCea's Delay", m.Delay)
	}
	return cmp.Or(checkPositive("DeCea's Rate", m.Rate), checkPositive("DeCea's LineCapacity", m.LineCapacity),
		delay, checkRange("DeCea's Exponent", m.Exponent, 1e-6, 1e6))
}

// move solves s + ln(1 + k·e^(ns)) = ln(Rate·α/c) for s = ln(v/c), where
// k = Rate·Delay. The left side is convex and rising, so Newton's method needs
// no safeguard.
func (m DeCea) move(p *point, alpha float64) {
	if alpha < alphaFloor || m.Delay == 0 {
		Constant{m.Rate}.move(p, alpha)
		return
	}
	n, logK := m.Exponent, math.Log(m.Rate*m.Delay)
	target := math.Log(m.Rate/m.LineCapacity) + math.Log(alpha)
	s := min(target, (target-logK)/(1+n))
	var share float64 // of the wait that is due to crowding
	for step := inf; step*max(1, n) > 1e-9 && step > 4*epsilon*math.Abs(s); s -= step {
		z := logK + n*s
		share = 1 / (1 + math.Exp(-z))
		step = (s + max(z, 0) + math.Log1p(math.Exp(-math.Abs(z))) - target) / (1 + n*share)
	}
	flow := m.LineCapacity * math.Exp(s)
	if !(flow < flowCeiling) {
		*p = point{alpha: alpha, flow: flowCeiling}
		return
	}
	// The logarithms have cost a digit or two, which one plain step wins back.
	crowding := m.Rate * m.Delay * math.Pow(flow/m.LineCapacity, n)
	if excess := flow/alpha/m.Rate*(1+crowding) - 1; math.Abs(excess) < 1e-6 {
		share = crowding / (1 + crowding)
		flow -= flow * excess / (1 + n*share)
	}
	*p = point{alpha: alpha, flow: flow, slope: flow / alpha / (1 + n*share)}
}
