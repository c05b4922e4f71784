package solver

import "math"

const neverRise = "it must never rise"

// usable reports whether a frequency is short of saturation. One that has all
// but underflowed is not, as v/f would overflow.
func (s *sampler) usable(f float64) bool { return f > 1e-200*s.first && f < inf }

// exceeds reports whether f is above an earlier frequency by more than noise.
func (s *sampler) exceeds(f, earlier float64) bool {
	return f > earlier*(1+4*mostNoise)+16*epsilon*s.first
}

// falls reports whether the samples are usable and never rise. If not, it
// brings the end of the model forward to where they fail.
func (s *sampler) falls(v, f *samples) bool {
	last := s.table.pieces[len(s.table.pieces)-1]
	lowest, previous := s.lowest, sampled{last.hi, s.lowest.frequency}
	for j := range v {
		next := sampled{v[j], f[j]}
		if !s.usable(f[j]) || s.exceeds(f[j], lowest.frequency) {
			s.stopAfter(lowest, previous, next)
			s.end = min(s.end, before(v[j]))
			return false
		}
		if previous = next; f[j] < lowest.frequency {
			lowest = next
		}
	}
	return true
}

// stopAfter ends the model before the bad sample, given the good one before it
// and the lowest so far. That is saturation if the frequency gets to zero
// there, and otherwise a fault, unless the model is found to saturate sooner.
func (s *sampler) stopAfter(lowest, good, bad sampled) {
	s.fault = nil
	if s.usable(bad.frequency) && s.exceeds(bad.frequency, lowest.frequency) {
		// The frequency may have touched zero on the way, as with the paper's ε.
		from := lowest.flow
		if n := len(s.table.pieces); n > 0 {
			from = min(from, s.table.pieces[n-1].hi)
		}
		flow, f := descend(s.at, from, lowest.flow, bad.flow, lowest.frequency)
		if !s.usable(f) {
			s.stopAfter(lowest, sampled{flow: from}, sampled{flow, f})
			return
		}
		if s.end = flow; !s.vanishes(flow, f) {
			s.fault = errorf(ErrModel, "the frequency rises from %.8g at flow %.6g to %.8g at flow %.6g; "+neverRise,
				f, flow, bad.frequency, bad.flow)
		}
		return
	}
	f := bad.frequency
	s.end, bad.flow = lastTrue(good.flow, bad.flow, func(flow float64) bool {
		value := s.at(flow)
		if !s.usable(value) {
			f = value
		}
		return s.usable(value)
	})
	if f < inf || s.vanishes(s.end, s.at(s.end)) {
		return
	}
	if s.fault = errNaN(bad.flow); s.panicFlow == bad.flow {
		s.fault = s.panicked
	} else if f == inf {
		s.fault = errorf(ErrModel, "the frequency rises to +Inf at flow %.6g; "+neverRise, bad.flow)
	}
}

// vanishes reports whether the frequency, which is f at this flow, tends to
// zero there. A root such as (1 − v/c)^0.1 is far from zero even at the last
// float64 before c, but shows itself by its steepness.
func (s *sampler) vanishes(flow, f float64) bool {
	if f <= mostNoise*s.first {
		return true
	}
	near, far := s.at(flow*(1-1e-12)), s.at(flow*(1-1e-9))
	return f < 0.95*near && near < 0.95*far && !math.IsInf(far, 0)
}

func errNaN(flow float64) error {
	return errorf(ErrModel, "the frequency is NaN at flow %.6g, before it has fallen to zero", flow)
}
