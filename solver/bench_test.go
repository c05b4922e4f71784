package solver_test

import (
	"fmt"
	"testing"

	"wardrop/solver"
)

// manyLines returns n unlike lines, out of order, and their saturation flow.
func manyLines(n int) (stop solver.Stop, saturation float64) {
	for i := range n {
		rate, capacity := float64(2+i%7), float64(20+i%90)
		var model solver.Model = solver.Poisson{Rate: rate, Capacity: capacity}
		if i%2 == 0 {
			model = solver.Power{Rate: rate, Capacity: capacity, Exponent: 0.5 + float64(i%4)}
		}
		stop = append(stop, solver.Line{Time: 0.2 + float64(i*37%n)/float64(n), Model: model})
		saturation += rate * capacity
	}
	return stop, saturation
}

func BenchmarkCompare(b *testing.B) {
	for _, n := range []int{2, 100, 1000} {
		stop, saturation := manyLines(n)
		b.Run(fmt.Sprint(n, " lines"), func(b *testing.B) {
			for b.Loop() {
				_, err := stop.Compare(saturation / 2)
				check(b, err)
			}
		})
	}
}

func BenchmarkSweep(b *testing.B) {
	two := func(first, second solver.Model) solver.Stop {
		return solver.Stop{{Time: 0.25, Model: first}, {Time: 0.5, Model: second}}
	}
	builtIn := two(solver.Power{Rate: 16, Capacity: 20, Exponent: 0.2}, solver.Power{Rate: 10, Capacity: 40, Exponent: 2})
	many, saturation := manyLines(1000)
	for _, c := range []struct {
		name    string
		stop    solver.Stop
		demands []float64
	}{
		{"built-in", builtIn, solver.Span(1, 700, 100_000)},
		{"built-in million", builtIn, solver.Span(1, 700, 1_000_000)},
		{"functions", two(power(16, 20, 0.2), power(10, 40, 2)), solver.Span(1, 700, 100_000)},
		{"S-shaped", two(sShaped(16, 900, 0.4, 60, 4), power(30, 40, 2)), solver.Span(1, 700, 100_000)},
		{"1000 lines", many, solver.Span(1, 0.99*saturation, 400)},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, err := solver.Sweep(c.stop, c.demands)
				check(b, err)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(c.demands)), "ns/demand")
		})
	}
}

func BenchmarkWorstCase(b *testing.B) {
	stop := paperStop(express)
	for b.Loop() {
		if _, err := solver.WorstCase(stop); err != nil {
			b.Fatal(err)
		}
	}
}
