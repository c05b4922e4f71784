package solver_test

import (
	"errors"
	"fmt"
	"log"
	"math"

	"wardrop/solver"
)

// The paper's second example, at a demand of 100 passengers an hour.
func ExampleStop_Compare() {
	stop := solver.Stop{
		{Name: "express", Time: 0.25, Model: solver.Power{Rate: 16, Capacity: 20, Exponent: 0.2}},
		{Name: "local", Time: 0.5, Model: solver.Power{Rate: 10, Capacity: 20, Exponent: 0.2}},
	}
	c, err := stop.Compare(100)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("equilibrium %.4f, cost %.4f\n", c.Equilibrium.Flows, c.Equilibrium.Cost)
	fmt.Printf("optimum     %.4f, cost %.4f\n", c.Optimum.Flows, c.Optimum.Cost)
	fmt.Printf("price of anarchy %.4f\n", c.PriceOfAnarchy)
	// Output:
	// equilibrium [75.9375 24.0625], cost 50.0000
	// optimum     [61.5385 38.4615], cost 48.3084
	// price of anarchy 1.0350
}

// The paper's first example: the optimum uses the slow line sooner than
// passengers would choose to.
func ExampleSweep() {
	stop := solver.Stop{
		{Name: "express", Time: 0.25, Model: solver.Poisson{Rate: 16, Capacity: 20}},
		{Name: "local", Time: 0.5, Model: solver.Poisson{Rate: 10, Capacity: 20}},
	}
	curve, err := solver.Sweep(stop, solver.Span(0, 500, 101))
	if err != nil {
		log.Fatal(err)
	}
	for _, k := range curve.Kinks {
		fmt.Printf("kink at %.2f\n", k.Demand)
	}
	fmt.Printf("inefficient over %.2f\n", curve.Inefficient)
	// Output:
	// kink at 202.77
	// kink at 276.09
	// kink at 329.51
	// kink at 448.65
	// inefficient over [{202.77 448.65}]
}

// People start to walk once the bus, with its wait, takes as long.
func ExampleFunc() {
	crowded := solver.Func(func(v float64) float64 { return 12 * math.Exp(-v/100) })
	stop := solver.Stop{
		{Name: "bus", Time: 0.25, Model: crowded},
		{Name: "on foot", Time: 0.5, Model: solver.Walk{}},
	}
	thresholds, err := stop.EquilibriumThresholds()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("from %.4f to %v\n", thresholds[0].Lower, thresholds[0].Upper)
	// Output: from 109.8612 to +Inf
}

func ExampleStop_Optimum_saturated() {
	stop := solver.Stop{{Name: "night bus", Time: 0.25, Model: solver.Poisson{Rate: 4, Capacity: 20}}}
	_, err := stop.Optimum(95)
	fmt.Println(errors.Is(err, solver.ErrSaturated), err)
	// Output: true demand 95 is at or above the 80 that the lines can carry
}
