//go:build ignore

package notebook

// %% [markdown]
// # Does a packed express cost everyone time?
//
// Passengers can take a fast line or a slow one. Both come less often, in
// effect, as they fill up. Times are in hours, and flows are per hour.

// %% tags=["parameters"]
beta := 0.2     // crowding exponent [0.1, 3]
demand := 100.0 // passengers per hour [1, 500]

// %%
func crowded(rate, seats float64) solver.Model {
	return solver.Func(func(v float64) float64 {
		return rate * (1 - math.Pow(v/(rate*seats), beta))
	})
}

stop := solver.Stop{
	{Name: "express", Time: 0.25, Model: crowded(16, 20)},
	{Name: "local", Time: 0.5, Model: solver.Poisson{Rate: 10, Capacity: 20}},
}
stop.Compare(demand)

// %% [markdown]
// The price of anarchy is the cost of selfish choices over the least possible cost.

// %%
curve, err := solver.Sweep(stop, solver.Span(1, 400, 400))
display.Show(plot.Flows(curve))
plot.PriceOfAnarchy(curve)
