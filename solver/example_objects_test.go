package solver_test

import (
	"fmt"
	"log"
	"math"

	"wardrop/solver"
)

var twoLines = solver.Stop{
	{Name: "express", Time: 0.25, Model: solver.Power{Rate: 16, Capacity: 20, Exponent: 0.2}},
	{Name: "local", Time: 0.5, Model: solver.Power{Rate: 10, Capacity: 20, Exponent: 0.2}},
}

func must[T any](v T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return v
}

// Tolls lead selfish passengers to the optimum.
func ExampleStop_Tolls() {
	tolls := must(twoLines.Tolls(100))
	tolled := must(twoLines.WithTolls(tolls))
	fmt.Printf("tolls %.6f\n", tolls)
	fmt.Printf("flows %.4f\n", must(tolled.Equilibrium(100)).Flows)
	// Output:
	// tolls [0.102676 0.018015]
	// flows [61.5385 38.4615]
}

func ExampleWorstCase() {
	found := must(solver.WorstCase(twoLines))
	fmt.Printf("%.6f at demand %.4f; inefficient on %.4f\n", found.Worst.PriceOfAnarchy, found.Worst.Demand, found.Ranges)
	// Output: 1.071648 at demand 75.9375; inefficient on [{38.5945 123.3984}]
}

// At the equilibrium, both strategies in use take the same time.
func ExampleStop_Strategies() {
	for _, s := range must(twoLines.Strategies(must(twoLines.Equilibrium(100)))) {
		fmt.Printf("lines %v: %.2f passengers, %.4f hours\n", s.Lines, s.Flow, s.Time)
	}
	// Output:
	// lines [0]: 48.06 passengers, 0.5000 hours
	// lines [0 1]: 51.94 passengers, 0.5000 hours
}

// If everyone takes the first vehicle to come, the flows are the optimum's.
func ExampleStop_LineFlows() {
	everyone := []solver.Strategy{{Lines: []int{0, 1}, Flow: 100}}
	a := must(twoLines.Evaluate(must(twoLines.LineFlows(everyone))))
	fmt.Printf("flows %.4f, cost %.4f\n", a.Flows, must(twoLines.StrategyCost(everyone)))
	fmt.Printf("residual %.4f, gap %.4f\n", must(twoLines.Residual(a)), must(twoLines.Gap(a)))
	// Output:
	// flows [61.5385 38.4615], cost 48.3084
	// residual 0.0000, gap 0.0224
}

func ExampleCheckModel() {
	fmt.Println(must(solver.CheckModel(solver.Func(func(v float64) float64 { return math.Min(4, 8-v/10) }))))
	// Output:
	// The model is outside the paper's hypotheses, but the solver handles it. It saturates at flow 80.
	// - Not true that f is strictly decreasing: it stays at 4 from flow 0.
	// - Not true that f is smooth: it has a kink at flow 40.
}
