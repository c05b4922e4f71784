package solver_test

import (
	"cmp"
	"math"
	"slices"

	"pgregory.net/rapid"

	"wardrop/solver"
)

// checkAgainstBruteForce checks both solutions by means that share nothing
// with the solver.
func checkAgainstBruteForce(t *rapid.T, stop solver.Stop, demand float64) {
	c, err := stop.Compare(demand)
	check(t, err)
	t.Logf("%+v", c)
	stop = tamed(stop)
	checkFeasible(t, stop, c.Equilibrium)
	checkFeasible(t, stop, c.Optimum)
	near(t, "equilibrium's cost", c.Equilibrium.Cost, demand*c.Equilibrium.Lambda, 1e-9*c.Equilibrium.Cost)
	if c.Equilibrium.Alpha < 1e6*demand { // beyond, rounding in a flow decides its frequency
		near(t, "best strategy's time", bestStrategy(stop, c.Equilibrium), c.Equilibrium.Lambda, 1e-7*c.Equilibrium.Lambda)
		brute := bruteOptimum(stop, demand, 1.01*c.Equilibrium.Alpha)
		if !(c.Optimum.Cost <= brute*(1+1e-9)) || c.Optimum.Cost < brute*(1-1e-4) {
			t.Fatalf("optimum costs %.15g, brute force %.15g", c.Optimum.Cost, brute)
		}
	}
}

// bruteFlow returns w(α), capped at most, by bisection on the model itself.
func bruteFlow(m solver.Model, alpha, most float64) float64 {
	fits := func(v float64) bool {
		f := m.Frequency(v)
		return f == math.Inf(1) || v <= alpha*f
	}
	if fits(most) {
		return most
	}
	lo, hi := 0.0, min(most, alpha*m.Frequency(0))
	for range 56 {
		if mid := (lo + hi) / 2; fits(mid) {
			lo = mid
		} else {
			hi = mid
		}
	}
	return lo
}

// saturating hides whatever a formula gives beyond its first zero.
type saturating struct {
	solver.Model
	limit float64
}

func (s saturating) Frequency(v float64) float64 {
	if v > s.limit {
		return 0
	}
	return s.Model.Frequency(v)
}

// bruteCost returns the least cost with no wait above alpha.
func bruteCost(byTime solver.Stop, demand, alpha float64) float64 {
	cost := alpha
	for _, l := range byTime {
		v := bruteFlow(l.Model, alpha, demand)
		if cost, demand = cost+l.Time*v, demand-v; demand <= 0 {
			return cost
		}
	}
	return math.Inf(1)
}

// bruteOptimum scans α, and narrows in on every local minimum of the scan.
func bruteOptimum(stop solver.Stop, demand, most float64) float64 {
	stop = slices.Clone(stop)
	slices.SortFunc(stop, func(a, b solver.Line) int { return cmp.Compare(a.Time, b.Time) })
	var scan func(lo, hi float64, n, depth int) float64
	scan = func(lo, hi float64, n, depth int) float64 {
		alphas, costs := solver.Span(lo, hi, n), make([]float64, n)
		for i, alpha := range alphas {
			costs[i] = bruteCost(stop, demand, alpha)
		}
		best := slices.Min(costs)
		for i, c := range costs {
			a, b := max(i-1, 0), min(i+1, n-1)
			if depth > 0 && (i == slices.Index(costs, slices.Min(costs)) || n > 9 && c*(1+1e-12) < min(costs[a], costs[b])) {
				best = min(best, scan(alphas[a], alphas[b], 9, depth-1))
			}
		}
		return best
	}
	return scan(0, most, 300, 18)
}

// checkFeasible checks an assignment's sums, and that no line waits longer than α.
func checkFeasible(t *rapid.T, stop solver.Stop, a solver.Assignment) {
	total, cost := 0.0, a.Alpha
	for i, v := range a.Flows {
		if !(v >= 0) || v > bruteFlow(stop[i].Model, a.Alpha, a.Demand)+1e-9*a.Demand {
			t.Fatalf("flow %d of %+v is negative or waits longer than α", i, a)
		}
		total, cost = total+v, cost+stop[i].Time*v
	}
	near(t, "total flow", total, a.Demand, 1e-13*a.Demand)
	near(t, "cost", a.Cost, cost, 1e-13*cost)
}

// bestStrategy returns the least expected time over every set of lines.
func bestStrategy(stop solver.Stop, a solver.Assignment) float64 {
	best := math.Inf(1)
	for set := 1; set < 1<<len(stop); set++ {
		rate, timed := 0.0, 1.0
		for i, l := range stop {
			if set>>i&1 == 0 {
				continue
			}
			// On a step, the frequency met is the one that gives the wait α.
			v := a.Flows[i]
			f := l.Model.Frequency(v * (1 - 1e-12))
			if f == math.Inf(1) {
				best = min(best, l.Time)
				continue
			}
			if below := l.Model.Frequency(v * (1 + 1e-12)); v > 0 && !(below > f*(1-1e-9)) {
				f = min(f, v/a.Alpha)
				if below > f {
					f = below
				}
			}
			rate, timed = rate+f, timed+l.Time*f
		}
		best = min(best, timed/rate)
	}
	return best
}

// tamed cuts each model off where it first stops falling, for the brute force.
func tamed(stop solver.Stop) solver.Stop {
	stop = slices.Clone(stop)
	for i, l := range stop {
		for v := 1.0; v <= 45000; v++ { // every saturation drawn is a whole number
			if f := l.Model.Frequency(v); !(f > 0) {
				stop[i].Model = saturating{l.Model, v}
				break
			}
		}
	}
	return stop
}
