package solver

import "math"

// read samples the model at the Chebyshev points of a piece.
func (s *sampler) read(p *piece) (v, f samples) {
	for j, t := range chebyshev[1] {
		v[j] = p.flowAt(t)
		f[j] = s.at(v[j])
	}
	return v, f
}

// fit reports whether a polynomial through the samples stands for the model,
// to rounding or to the model's own noise, and leaves it in p.
func (s *sampler) fit(p *piece, v, f *samples) bool {
	if logged := *p; p.interpolate(v, f, false) {
		return (p.resolves(f[degree]) || s.noisy(p)) && s.agrees(p)
	} else if logged.interpolate(v, f, true) {
		*p = logged
		return s.agrees(p)
	}
	if p.err > mostNoise*f[0]+16*epsilon*s.first || !s.noisy(p) {
		return false
	}
	p.trim(2 * p.err)
	return s.agrees(p)
}

// resolves reports whether a piece's error is small beside its last frequency.
// It is not where f touches zero with no slope, and v/f would be wrong there.
func (p *piece) resolves(last float64) bool {
	_, fall := p.at(p.hi)
	return p.err <= 1e-10*last+64*epsilon*p.hi*fall
}

// noisy reports whether the error of a piece is the model's own. Noise, unlike
// curvature or a kink, is as large in any small part, down to the last, where
// the frequency is least.
func (s *sampler) noisy(p *piece) bool {
	for _, t := range [][2]float64{{0.995, 1}, {0.55, 0.6}, {-0.8, -0.75}} {
		part := newPiece(p.flowAt(t[0]), p.flowAt(t[1]))
		v, f := s.read(&part)
		part.interpolate(&v, &f, false)
		// A part may lie within one step of the model's rounding.
		rounded := f[0] == f[degree] && (t[1] == 1 || p.err <= 2*epsilon*s.first)
		if !(p.err <= 8*part.err || rounded) {
			return false
		}
	}
	return true
}

// agrees checks a piece against the model at flows that it was not fitted to.
func (s *sampler) agrees(p *piece) bool {
	for _, t := range []float64{-0.47, 0.1, 0.63} {
		v := p.flowAt(t)
		f, fall := p.at(v)
		if !(math.Abs(s.at(v)-f) <= 64*(p.errorAt(f)+epsilon*(f+v*fall))) {
			return false
		}
	}
	return true
}
