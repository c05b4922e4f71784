package display_test

import (
	"errors"
	"math"

	"wardrop/solver"
	"wardrop/stdlib/display"
)

func ExampleShow() {
	display.Show(6 * 7)
	display.Show(errors.New("no bus"))
	display.Show(solver.Stop{
		{Name: "express", Time: 0.25, Model: solver.Poisson{Rate: 16, Capacity: 20}},
		{Time: 1, Model: solver.Walk{}},
	})
	display.Show([]solver.Threshold{{Time: 1, Lower: 75.9375, Upper: math.Inf(1)}})
	// Output:
	// 42
	// no bus
	// line     time  model
	// express  0.25  Poisson{Rate:16 Capacity:20}
	// line 2   1     Walk{}
	// time of the lines  open at demand  full at demand
	//                 1         75.9375            +Inf
}

func ExampleShow_comparison() {
	display.Show(solver.Comparison{
		Equilibrium:    solver.Assignment{Demand: 10, Flows: []float64{10, 0}, Cost: 5, Alpha: 2, Lambda: 0.5},
		Optimum:        solver.Assignment{Demand: 10, Flows: []float64{7.5, 2.5}, Cost: 4, Alpha: 1, Lambda: 0.6},
		PriceOfAnarchy: 1.25,
	})
	// Output:
	// quantity          equilibrium  optimum
	// demand                  10        10
	// flow on line 1          10         7.5
	// flow on line 2           0         2.5
	// social cost              5         4
	// of which waiting         2         1
	// cut-off time             0.5       0.6
	// price of anarchy         1.25
}

func ExampleMarkdown() {
	display.Markdown("The wait is $1/f$.")
	// Output: The wait is $1/f$.
}
