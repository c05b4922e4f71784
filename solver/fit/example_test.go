package fit_test

import (
	"fmt"
	"math"

	"wardrop/solver"
	"wardrop/solver/fit"
)

// Made-up counts: passengers per hour, and mean waits in hours.
var counts = []fit.Observation{
	{Flow: 20, Wait: 0.102}, {Flow: 60, Wait: 0.108}, {Flow: 100, Wait: 0.136},
	{Flow: 130, Wait: 0.170}, {Flow: 160, Wait: 0.283}, {Flow: 180, Wait: 0.520},
}

func ExampleWaits() {
	result, err := fit.Waits(fit.Power(), counts)
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, e := range result.Estimates {
		fmt.Printf("%s %.2f ± %.2f\n", e.Name, e.Value, e.StdErr)
	}
	// Output:
	// Rate 10.01 ± 0.21
	// Capacity 20.02 ± 0.38
	// Exponent 1.98 ± 0.11
}

func ExampleCustom() {
	growing := fit.Custom("growing", func(p []float64) solver.Model {
		return solver.Func(func(v float64) float64 { return p[0] * math.Exp(-math.Pow(v/p[1], 3)) })
	}, fit.Parameter{Name: "rate", Start: 5}, fit.Parameter{Name: "scale", Start: 100})
	result, err := fit.Waits(growing, counts)
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, e := range result.Estimates {
		fmt.Printf("%s is from %.1f to %.1f\n", e.Name, e.Lower, e.Upper)
	}
	// Output:
	// rate is from 9.0 to 11.1
	// scale is from 148.7 to 161.5
}

func ExampleFamily_Fix() {
	for _, family := range []fit.Family{fit.DeCea(), fit.DeCea().Fix("LineCapacity", 200)} {
		result, err := fit.Waits(family, counts)
		if err != nil {
			fmt.Println(err)
			return
		}
		if delay := result.Estimates[2]; delay.Undetermined != "" {
			fmt.Println("Delay:", delay.Undetermined)
		} else {
			fmt.Printf("Delay: %.2f ± %.2f\n", delay.Value, delay.StdErr)
		}
	}
	// Output:
	// Delay: a change in LineCapacity makes up for a change in it; fix one of them
	// Delay: 0.69 ± 0.20
}
