package sim

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"wardrop/solver"
)

// Headways is the pattern in which a line's vehicles arrive. The gaps between
// them are independent and gamma distributed, with the CV of the [Service].
type Headways int

// The patterns of arrival.
const (
	Poisson Headways = iota // at random, as the formula assumes: CV is 1
	Regular                 // more evenly: CV is from 0, which is clockwork, to 1
	Bunched                 // in clumps with long gaps between: CV is from 1 to 5
)

// A Service says how a line's vehicles run. The zero Service has Poisson
// headways, and the rate and capacity of the line's model. A line whose model
// is not built in needs Rate and Places.
type Service struct {
	Headways Headways
	CV       float64 // the headways' standard deviation over their mean; not needed for Poisson

	// Rate is the number of vehicles per unit of time, if not the model's.
	Rate float64

	// Places lists the free places that a vehicle may have, if not the model's
	// capacity. Each vehicle draws one entry, all being equally likely. A
	// fraction is rounded up or down at random, so as to keep the mean, and
	// +Inf is room for everyone.
	Places []float64
}

const (
	mostCV = 5
	// No run has this many passengers, so it stands in for any larger vehicle.
	mostPlaces = 1e15
)

// A fleet is the vehicles of a line that somebody waits for.
type fleet struct {
	line           int // index into the stop
	rate, cv       float64
	places         []float64
	mean, variance float64 // of the places
	queues         []int   // those that accept the line
}

func (s Service) check() error {
	switch {
	case s.Headways < Poisson || s.Headways > Bunched:
		return fmt.Errorf("the value of Headways is %d; it must be Poisson, Regular or Bunched", s.Headways)
	case s.Headways == Poisson && s.CV != 0 && s.CV != 1:
		return fmt.Errorf("CV is %g, but Poisson headways have a CV of 1; set Headways to Regular for less, or Bunched for more", s.CV)
	case s.Headways == Regular && !(s.CV >= 0 && s.CV <= 1):
		return fmt.Errorf("CV is %g; for Regular headways it must be between 0 and 1", s.CV)
	case s.Headways == Bunched && !(s.CV >= 1 && s.CV <= mostCV):
		return fmt.Errorf("CV is %g; for Bunched headways it must be between 1 and %d", s.CV, mostCV)
	case s.Rate != 0 && !(s.Rate >= 1e-40 && s.Rate <= 1e40):
		return fmt.Errorf("its Rate is %g; it must be between 1e-40 and 1e40, or zero for the model's", s.Rate)
	}
	for i, k := range s.Places {
		if !(k >= 0) {
			return fmt.Errorf("its Places[%d] is %g; it must be zero or more", i, k)
		}
	}
	return nil
}

// fleet completes the service from the line's model.
func (s Service) fleet(model solver.Model) (fleet, error) {
	var rate, capacity float64
	switch m := model.(type) {
	case solver.Poisson:
		rate, capacity = m.Rate, m.Capacity
	case solver.Power:
		rate, capacity = m.Rate, m.Capacity
	case solver.DeCea:
		rate, capacity = m.Rate, m.LineCapacity/m.Rate
	case solver.Constant:
		rate, capacity = m.Rate, math.Inf(1)
	default:
		if s.Rate == 0 || len(s.Places) == 0 {
			return fleet{}, errors.New("its model does not say how its vehicles run; give it a Service with Rate and Places")
		}
	}
	f := fleet{rate: rate, cv: s.CV, places: []float64{min(capacity, mostPlaces)}}
	if s.Rate != 0 {
		f.rate = s.Rate
	}
	if s.Headways == Poisson {
		f.cv = 1
	}
	if len(s.Places) > 0 {
		f.places = nil
		for _, k := range s.Places {
			f.places = append(f.places, min(k, mostPlaces))
		}
	}
	f.mean = stat.Mean(f.places, nil)
	for _, k := range f.places {
		_, part := math.Modf(k)
		f.variance += ((k-f.mean)*(k-f.mean) + part*(1-part)) / float64(len(f.places))
	}
	if f.mean == 0 {
		return f, errors.New("every entry of Places is 0, so nobody could ever board")
	}
	return f, nil
}

// gap draws a headway. With a bias of 1 it draws the headway that a random
// moment falls in, which favours the long ones.
func (f *fleet) gap(r *rand.Rand, bias float64) float64 {
	switch {
	case f.cv < 1e-6:
		return 1 / f.rate
	case f.cv == 1 && bias == 0:
		return r.ExpFloat64() / f.rate
	}
	shape := 1 / (f.cv * f.cv)
	return distuv.Gamma{Alpha: shape + bias, Beta: shape * f.rate, Src: r}.Rand()
}

// room draws a vehicle's free places.
func (f *fleet) room(r *rand.Rand) int64 {
	k := f.places[0]
	if len(f.places) > 1 {
		k = f.places[r.IntN(len(f.places))]
	}
	whole := int64(k)
	if part := k - float64(whole); part > 0 && r.Float64() < part {
		whole++
	}
	return whole
}
