package solver

import (
	"context"
	"math"
	"slices"
)

const (
	// mostNoise is the largest relative wobble in a frequency that is put down
	// to the model's own arithmetic, such as float32 or an inner iteration.
	mostNoise = 1e-6
	// mostCalls bounds the work on one model. A kink or a step takes some 300.
	mostCalls = 2_000_000
	// leastFlow is the least at which a model is sampled, but for zero.
	leastFlow = 1e-240
)

// A sampler turns a model into a table, working from zero flow upwards until
// the model saturates or is found at fault.
type sampler struct {
	ctx   context.Context
	model Model
	calls int
	table table

	first  float64 // f(0)
	lowest sampled // the lowest frequency in the table so far

	end   float64 // the flow beyond which the model is known to be of no use
	fault error   // what is wrong, if the table gets as far as end

	panicFlow float64 // the least at which the model panicked
	panicked  error
	err       error // ends the work at once
}

type sampled struct{ flow, frequency float64 }

// call returns the model's frequency, or its panic as an error.
func call(model Model, flow float64) (f float64, err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case error:
			f, err = math.NaN(), errorf(ErrModel, "the model panicked at flow %.6g: %w", flow, cause)
		default:
			f, err = math.NaN(), errorf(ErrModel, "the model panicked at flow %.6g: %v", flow, cause)
		}
	}()
	return model.Frequency(flow), nil
}

// at returns the frequency at a flow. It is NaN if the model panics, which is
// no fault beyond saturation, and once the work has been given up.
func (s *sampler) at(flow float64) float64 {
	if s.calls++; s.err == nil {
		s.err = s.ctx.Err()
	}
	if s.calls > mostCalls && s.err == nil {
		s.err = errorf(ErrModel, "the frequency is too rough near flow %.6g to follow in %d calls; smooth it, or give it fewer steps", flow, mostCalls)
	}
	if s.err != nil {
		return math.NaN()
	}
	f, err := call(s.model, flow)
	if err != nil && flow < s.panicFlow {
		s.panicFlow, s.panicked = flow, err
	}
	return f
}

// sample returns the response of a model that is not built in.
func sample(ctx context.Context, model Model) (response, error) {
	return (&sampler{ctx: ctx, model: model}).run()
}

func (s *sampler) run() (response, error) {
	first, err := call(s.model, 0)
	if err != nil {
		return nil, err
	}
	s.first, s.lowest, s.panicFlow = first, sampled{0, first}, inf
	if first == inf && s.at(1) == inf && s.at(flowCeiling) == inf {
		return Walk{}, nil
	}
	if err := checkPositive("the frequency at flow 0", first); err != nil {
		return nil, err
	}

	s.end = flowCeiling
	scale := s.findScale()
	lo := s.start(scale)
	// Short stretches near the scale, where the model's features are likely to
	// be, and long ones elsewhere.
	for lo < s.end && s.err == nil {
		hi := max(4*lo, scale/256)
		if lo > 256*scale {
			hi = lo * (lo / scale)
		}
		s.cover(lo, hi)
		lo = hi
	}
	switch {
	case s.err != nil:
		return nil, s.err
	case s.panicFlow <= s.end:
		return nil, s.panicked
	case s.fault != nil:
		return nil, s.fault
	}
	return s.finish(), nil
}

func (s *sampler) finish() *table {
	t := s.table
	for _, i := range s.table.breaks {
		if i < len(t.pieces) {
			t.corners = append(t.corners, t.pieces[i-1].high, t.pieces[i].low)
		}
	}
	if s.lowest.frequency > mostNoise*s.first { // a hard limit
		t.corners = append(t.corners, t.pieces[len(t.pieces)-1].high)
	}
	end := t.pieces[len(t.pieces)-1].hi
	t.abrupt = !s.vanishes(end, s.at(end))
	t.corners = slices.Compact(t.corners)
	t.rises = t.findRises()
	return &t
}

// findScale returns, roughly, the flow at which the frequency has halved.
func (s *sampler) findScale() float64 {
	high := func(flow float64) bool {
		f := s.at(flow)
		return f >= s.first/2 && !s.exceeds(f, s.first)
	}
	flow := 1.0371 // so that no piece ends on a round number, where a kink may be
	if high(flow) {
		for 4*flow < largest && high(4*flow) {
			flow *= 4
		}
		return flow
	}
	for flow > leastFlow && !high(flow) {
		flow /= 4
	}
	return flow
}

// start lays the first piece, a chord from zero flow, and returns its end:
// where the frequency is as near f(0) as it can be told to get. Many formulas
// lose every digit at tiny flows, so it looks no closer than it must.
func (s *sampler) start(scale float64) float64 {
	last := sampled{scale, s.at(scale)}
	if !s.usable(last.frequency) || s.exceeds(last.frequency, s.first) {
		s.stopAfter(s.lowest, s.lowest, last)
		if s.fault == nil {
			s.fault = errorf(ErrModel, "the frequency is %g at flow 0 but %g just above it; the line can carry nobody", s.first, last.frequency)
		}
		return inf
	}
	for last.flow > leastFlow {
		next := sampled{last.flow / 8, s.at(last.flow / 8)}
		gap, nextGap := s.first-last.frequency, s.first-next.frequency
		orderly := nextGap >= 0 && nextGap <= gap
		if !orderly && (math.Abs(gap) <= mostNoise*s.first || next.flow < 1e-6*scale) && last.flow < scale {
			break
		}
		if last = next; math.Abs(nextGap) <= 16*epsilon*s.first {
			break
		}
	}
	if !s.usable(last.frequency) || s.exceeds(last.frequency, s.first) {
		s.stopAfter(s.lowest, s.lowest, last)
		return inf
	}
	s.add(chord(0, last.flow, s.first, last.frequency), last.frequency)
	return last.flow
}

// add appends a piece that ends at the given frequency.
func (s *sampler) add(p piece, last float64) {
	p.low = p.lo / p.first
	if n := len(s.table.pieces) - 1; n >= 0 {
		// Only a real step leaves a gap in α.
		if previous := s.table.pieces[n]; !s.steps(previous.hi/previous.high, p.first) {
			p.low = previous.high
		}
	}
	p.high = max(p.low, p.hi/last)
	s.table.pieces = append(s.table.pieces, p)
	if last <= s.lowest.frequency {
		s.lowest = sampled{p.hi, last}
	}
}

// cover adds pieces for the flows from lo to hi, or as far as the model goes.
func (s *sampler) cover(lo, hi float64) {
	if hi = min(hi, s.end); hi <= lo || s.err != nil {
		return
	}
	p := newPiece(lo, hi)
	v, f := s.read(&p)
	if !s.falls(&v, &f) {
		s.cover(lo, hi) // up to the new end
		return
	}
	if hi-lo <= 256*epsilon*hi { // too few numbers for distinct samples
		s.add(chord(lo, hi, f[0], f[degree]), f[degree])
		return
	}
	if s.fit(&p, &v, &f) {
		s.add(p, f[degree])
		return
	}
	left, right, corner := s.findBreak(&p)
	s.cover(lo, left)
	if corner {
		s.table.breaks = append(s.table.breaks, len(s.table.pieces))
	}
	s.cover(right, hi)
}
