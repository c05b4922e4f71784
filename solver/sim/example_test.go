package sim_test

import (
	"fmt"
	"log"

	"wardrop/solver"
	"wardrop/solver/sim"
)

// The equilibrium of the paper's stop, at a demand where some passengers hold
// out for the faster line.
func ExampleRun() {
	stop := solver.Stop{
		{Name: "express", Time: 0.25, Model: solver.Poisson{Rate: 16, Capacity: 20}},
		{Name: "local", Time: 0.5, Model: solver.Poisson{Rate: 10, Capacity: 20}},
	}
	equilibrium, err := stop.Equilibrium(350)
	if err != nil {
		log.Fatal(err)
	}
	strategies, err := stop.Strategies(equilibrium)
	if err != nil {
		log.Fatal(err)
	}
	result, err := sim.Run(stop, strategies, sim.Settings{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result)
	// Output:
	// mean wait 0.146 ± 0.0012 (formula 0.1972)
	// social cost 156.6 ± 0.47 (formula 175)
	// The formula is off, most of all for the wait of strategy 1: it gives 0.25 against 0.1777 ± 0.0017, which is 40.7% too high.
}

// One line, run in four ways. The formula knows only of the first.
func ExampleService() {
	stop := solver.Stop{{Name: "bus", Time: 0.25, Model: solver.Poisson{Rate: 10, Capacity: 20}}}
	everyone := []solver.Strategy{{Lines: []int{0}, Flow: 100}}
	for _, service := range []sim.Service{
		{},
		{Headways: sim.Regular},
		{Headways: sim.Bunched, CV: 1.5},
		{Places: []float64{0, 20, 40}},
	} {
		result, err := sim.Run(stop, everyone, sim.Settings{Services: []sim.Service{service}})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v, off by %+.0f%%\n", result.Wait, 100*result.Wait.Off())
	}
	// Output:
	// 0.13 ± 0.0012 (formula 0.129), off by -1%
	// 0.04999 ± 7.8e-05 (formula 0.129), off by +158%
	// 0.2462 ± 0.0027 (formula 0.129), off by -48%
	// 0.2053 ± 0.0017 (formula 0.129), off by -37%
}
