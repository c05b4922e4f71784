package solver

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
)

// seatedStop has a kink of w where the express's seats run out.
func seatedStop(calls *int) Stop {
	return Stop{
		{Name: "local", Time: 0.5, Model: Poisson{Rate: 10, Capacity: 20}},
		{Name: "express", Time: 0.25, Model: Func(func(v float64) float64 {
			*calls++
			return 16 * (1 - max(0, v-40)/280)
		})},
		{Name: "walk", Time: 1.2, Model: Walk{}},
	}
}

func TestSeriesAgreeWithSingleCalls(t *testing.T) {
	stop, demands := seatedStop(new(int)), []float64{300, 0, 20, 700, 130, 190, 250}
	tolls, err := SweepTolls(stop, demands)
	if err != nil {
		t.Fatal(err)
	}
	strategies, err := SweepStrategies(stop, demands)
	if err != nil {
		t.Fatal(err)
	}
	near := func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*(1+math.Abs(b)) }
	same := func(a, b Strategy) bool { return slices.Equal(a.Lines, b.Lines) && near(a.Flow, b.Flow) }
	for i, x := range demands {
		if want, err := stop.Tolls(x); err != nil || tolls.Points[i].Demand != x || !slices.EqualFunc(tolls.Points[i].Tolls, want, near) {
			t.Errorf("at %g: tolls %v, want %v (%v)", x, tolls.Points[i], want, err)
		}
		c, _ := stop.Compare(x)
		selfish, _ := stop.Strategies(c.Equilibrium)
		social, _ := stop.Strategies(c.Optimum)
		if p := strategies.Points[i]; !slices.EqualFunc(p.Equilibrium, selfish, same) || !slices.EqualFunc(p.Optimum, social, same) {
			t.Errorf("at %g: strategies %v, want %v and %v", x, p, selfish, social)
		}
	}
	if n := len(strategies.Kinks); n == 0 || n != len(strategies.Curve.Kinks) {
		t.Errorf("%d kinks for the curve's %d", n, len(strategies.Curve.Kinks))
	}
}

// When the seats run out at 40, the toll jumps from 0 to (1/16)·(1 − 7/8)/(7/8).
func TestTollKinksHoldBothSidesOfAJump(t *testing.T) {
	curve, err := SweepTolls(seatedStop(new(int)), []float64{1, 60})
	if err != nil {
		t.Fatal(err)
	}
	for i := 1; i < len(curve.Kinks); i++ {
		a, b := curve.Kinks[i-1], curve.Kinks[i]
		if a.Demand > 39.999 && b.Demand < 40.001 && a.Tolls[1] < 1e-6 && math.Abs(b.Tolls[1]-1.0/112) < 1e-6 {
			return
		}
	}
	t.Errorf("no jump at 40 among %v", curve.Kinks)
}

func TestSweepTollsSamplesOnce(t *testing.T) {
	var plain, tolled int
	demands := Span(1, 500, 500)
	_, err1 := Sweep(seatedStop(&plain), demands)
	_, err2 := SweepTolls(seatedStop(&tolled), demands)
	if err1 != nil || err2 != nil || tolled != plain {
		t.Errorf("%d calls against a sweep's %d (%v, %v)", tolled, plain, err1, err2)
	}
}

func TestSeriesProgressAndErrors(t *testing.T) {
	stop, demands, last := seatedStop(new(int)), Span(1, 500, 5000), 0
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := SweepStrategiesContext(ctx, stop, demands, func(done, total int) {
		if done < last || total != len(demands) {
			t.Errorf("%d of %d after %d", done, total, last)
		}
		if last = done; done > total/2 {
			cancel()
		}
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled in the second pass: %v", err)
	}
	if _, err := SweepTolls(stop[:2], []float64{1e4}); !errors.Is(err, ErrSaturated) {
		t.Errorf("past saturation: %v", err)
	}
	if c, err := SweepTolls(stop, nil); err != nil || len(c.Points) != 0 {
		t.Errorf("no demands: %v, %v", c, err)
	}
}
