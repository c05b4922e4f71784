package grid

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestNumber(t *testing.T) {
	for _, c := range []struct {
		x    float64
		want string
	}{
		{50, "50"}, {75.9375, "75.9375"}, {202.77239133, "202.7724"}, {-0.25, "-0.25"},
		{0.30000000000000004, "0.3"}, {1.00000003, "1.000000"}, {0.99999999, "1.000000"},
		{123456789.25, "123456789"}, {1e6, "1000000"}, {2.5e20, "2.5e+20"}, {1.23456789e-9, "1.234568e-09"},
		{math.Copysign(0, -1), "0"}, {math.Inf(1), "+Inf"}, {math.NaN(), "NaN"},
	} {
		if got := number(c.x, defaultDigits); got != c.want {
			t.Errorf("%v: got %s, want %s", c.x, got, c.want)
		}
	}
}

func TestNumberReadsBack(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 10000 {
		x, digits := r.NormFloat64()*math.Pow(10, float64(r.IntN(60)-30)), 1+r.IntN(maxDigits)
		got, err := strconv.ParseFloat(number(x, digits), 64)
		if err != nil || math.Abs(got-x) > (5*math.Pow(10, -float64(digits))+3e-16)*math.Abs(x) {
			t.Fatalf("%v to %d digits is %s", x, digits, number(x, digits))
		}
	}
}
