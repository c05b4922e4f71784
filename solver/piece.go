package solver

import "math"

// degree is that of the polynomial through a piece's samples. Its last three
// terms measure the error of the rest.
const degree = 16

// samples holds one number for each Chebyshev point of a piece, left to right.
type samples [degree + 1]float64

// chebyshev[k][j] is the Chebyshev polynomial Tₖ at the jth point of [−1, 1].
var chebyshev = func() (t [degree + 1]samples) {
	for k := range t {
		for j := range t[k] {
			t[k][j] = math.Cos(math.Pi * float64(k*(degree-j)%(2*degree)) / degree)
		}
	}
	return t
}()

// A piece is a polynomial that stands for a frequency on flows from lo to hi.
// Logarithms let one piece follow a power law or an exponential a long way.
type piece struct {
	lo, hi       float64
	low, high    float64 // α at lo and at hi
	logFlow      bool    // the variable is ln v, not v
	logFrequency bool    // the polynomial is ln(f/first), not f − first
	middle, half float64 // the flow at t = 0, and half the width in the variable
	first        float64 // f(lo)
	terms        []float64
	err          float64 // of the polynomial
}

func newPiece(lo, hi float64) piece {
	if lo > 0 && hi > 5*lo {
		return piece{lo: lo, hi: hi, logFlow: true, middle: math.Sqrt(lo) * math.Sqrt(hi), half: (math.Log(hi) - math.Log(lo)) / 2}
	}
	return piece{lo: lo, hi: hi, middle: lo + (hi-lo)/2, half: (hi - lo) / 2}
}

// chord returns the straight piece between two samples.
func chord(lo, hi, first, last float64) piece {
	p := newPiece(lo, hi)
	p.first, p.err = first, math.Abs(first-last)
	p.terms = []float64{(last - first) / 2, (last - first) / 2}
	return p
}

// flowAt returns the flow at t in [−1, 1].
func (p *piece) flowAt(t float64) float64 {
	switch {
	case t <= -1:
		return p.lo
	case t >= 1:
		return p.hi
	case p.logFlow:
		return p.middle * math.Exp(p.half*t)
	}
	return p.middle + p.half*t
}

// at returns the frequency at a flow, and how fast it falls there: −f′ ≥ 0.
func (p *piece) at(flow float64) (f, fall float64) {
	t, scale := (flow-p.middle)/p.half, p.half
	if p.logFlow {
		t, scale = math.Log(flow/p.middle)/p.half, p.half*flow
	}
	// Clenshaw's recurrence, and its derivative.
	var b1, b2, d1, d2 float64
	for k := len(p.terms) - 1; k > 0; k-- {
		b1, b2, d1, d2 = p.terms[k]-b2+2*t*b1, b1, 2*b1-d2+2*t*d1, d1
	}
	y := p.terms[0] - b2 + t*b1
	if fall = (d2 - b1 - t*d1) / scale; !(fall > 0) {
		fall = 0
	}
	if p.logFrequency {
		f = p.first * math.Exp(y)
		return f, f * fall
	}
	return p.first + y, fall
}

// interpolate puts the polynomial through frequencies f at flows v, and
// reports whether it is as exact as rounding in f and v allows.
func (p *piece) interpolate(v, f *samples, logFrequency bool) bool {
	p.logFrequency, p.first = logFrequency, f[0]
	var y samples
	tolerance := inf
	for j := 1; j <= degree; j++ {
		size := f[j]
		if y[j] = f[j] - f[0]; logFrequency {
			y[j], size = math.Log(f[j]/f[0]), 1
		}
		tolerance = min(tolerance, 1e-14*(4*size+v[j-1]*math.Abs(y[j]-y[j-1])/(v[j]-v[j-1])))
	}
	p.terms = make([]float64, degree+1)
	y[degree] /= 2
	for k := range p.terms {
		for j, yj := range y {
			p.terms[k] += yj * chebyshev[k][j] * (2.0 / degree)
		}
	}
	p.terms[0] /= 2
	p.terms[degree] /= 2
	p.err = max(math.Abs(p.terms[degree]), math.Abs(p.terms[degree-1]), math.Abs(p.terms[degree-2]))
	if !logFrequency {
		p.err = max(p.err, epsilon*f[0])
	}
	if p.err > tolerance {
		return false
	}
	p.trim(tolerance / 8)
	return true
}

// trim drops the last terms that are no larger than noise: they would cost
// time and roughen the derivative.
func (p *piece) trim(noise float64) {
	n := len(p.terms)
	for n > 1 && math.Abs(p.terms[n-1]) <= noise {
		n--
	}
	p.terms, p.err = p.terms[:n], max(p.err, noise)
}

// errorAt returns the error in a frequency f that the piece gave.
func (p *piece) errorAt(f float64) float64 {
	if p.logFrequency {
		return p.err * f
	}
	return p.err
}

// solve returns the flow at which v = αf(v), and −f′ there, starting from v.
func (p *piece) solve(alpha, v float64) (flow, fall float64) {
	if !(v >= p.lo && v <= p.hi) {
		v = min(max(alpha*p.first, p.lo), p.hi)
	}
	search := newton{lo: p.lo, hi: p.hi}
	for more := true; more; {
		var f float64
		f, fall = p.at(v)
		step := (alpha*f - v) / (1 + alpha*fall)
		if math.Abs(step) <= 1e-10*min(v, p.hi-p.lo)+epsilon*v {
			return min(max(v+step, p.lo), p.hi), fall
		}
		guess := v + step
		if ratio := alpha * f / v; p.logFrequency && math.Abs(ratio-1) > 0.1 {
			guess = v * math.Pow(ratio, 1/(1+v*fall/f))
		}
		// A root at the very end of the piece may lie just outside it.
		guess = min(max(guess, p.lo*(1+epsilon)), p.hi*(1-epsilon))
		v, more = search.next(v, alpha*f > v, guess)
	}
	return v, fall
}
