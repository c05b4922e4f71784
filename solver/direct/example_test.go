package direct_test

import (
	"errors"
	"fmt"

	"wardrop/solver"
	"wardrop/solver/direct"
)

var stop = solver.Stop{
	{Name: "express", Time: 0.25, Model: solver.Power{Rate: 16, Capacity: 20, Exponent: 0.2}},
	{Name: "local", Time: 0.5, Model: solver.Power{Rate: 10, Capacity: 20, Exponent: 0.2}},
}

func ExampleStrategyOptimum() {
	r, err := direct.StrategyOptimum(stop, 50, direct.Settings{})
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, s := range r.Strategies[:2] {
		fmt.Printf("lines %v: %.2f\n", s.Lines, s.Flow)
	}
	// Output:
	// lines [0 1]: 25.84
	// lines [0]: 24.16
}

func ExampleLineOptimum() {
	r, err := direct.LineOptimum(stop, 100, direct.Settings{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%v: flows %.2f, cost %.3f\n", r.Status, r.Assignment.Flows, r.Assignment.Cost)
	// Output: converged: flows [61.54 38.46], cost 48.308
}

func ExampleEquilibrium() {
	r, err := direct.Equilibrium(stop, 100, direct.Settings{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%v: flows %.2f, cost %.3f\n", r.Status, r.Assignment.Flows, r.Assignment.Cost)
	// Output: converged: flows [75.94 24.06], cost 50.000
}

func ExampleSettings() {
	r, err := direct.Equilibrium(stop, 100, direct.Settings{MaxIterations: 3})
	fmt.Println(r.Status, errors.Is(err, direct.ErrNotConverged))
	// Output: reached the iteration limit true
}
