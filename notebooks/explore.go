//go:build ignore

package notebook

// %% [markdown]
// # Where does selfish boarding cost most?
//
// A fast line and a slow one serve a stop. With $\mu$ buses an hour of $K$ places
// each, a line that carries $v$ passengers an hour has the effective frequency
//
// $$
// f(v) = \mu \left( 1 - \left( \frac{v}{\mu K} \right)^{\beta} \right).
// $$
//
// The exponent $\beta$ is hard to measure, so this notebook tries many. Under
// `wardrop serve`, each parameter below is a slider.

// %% tags=["parameters"]
fastTime := 0.25 // hours on board the fast line [0.1, 0.45]
slowTime := 0.5  // hours on board the slow line [0.5, 1.5]
fastRate := 16.0 // buses per hour on the fast line [4, 30]
slowRate := 10.0 // buses per hour on the slow line [4, 30]
capacity := 20.0 // passengers per bus [10, 60]
demand := 300.0  // passengers per hour, in the last chart [50, 600]

// %% [markdown]
// ## One parameter
//
// A study needs a function that builds the stop. `solver.Vary` calls it for each
// exponent, and sweeps the demands at the stop that it returns.

// %%
func stopWith(beta, rate float64) solver.Stop {
	fast := solver.Power{Rate: rate, Capacity: capacity, Exponent: beta}
	slow := solver.Power{Rate: slowRate, Capacity: capacity, Exponent: beta}
	return solver.Stop{
		{Name: "fast line", Time: fastTime, Model: fast},
		{Name: "slow line", Time: slowTime, Model: slow},
	}
}

func byExponent(beta float64) solver.Stop { return stopWith(beta, fastRate) }

demands := solver.Span(5, 550, 110)
exponent := solver.Parameter{Name: "exponent", Values: []float64{0.2, 0.5, 1, 2, 4}}
few, err := solver.Vary(byExponent, exponent, demands)
few

// %% [markdown]
// A demand that the buses cannot carry does not end the study. It is a *gap*: the
// table lists it with its reason, and the curves stop short of it.
//
// The larger the exponent, the later crowding is felt and the more sharply. The
// peak moves to a higher demand, and grows.

// %%
plot.Family(few)

// %% [markdown]
// More exponents fill in the picture. Point at a cell for its value, or at a
// hatched one for the reason that it has none.

// %%
exponent.Values = solver.Span(0.2, 4, 20)
many, err := solver.Vary(byExponent, exponent, demands)
plot.Heatmap(many)

// %% [markdown]
// The flows show why there is a peak: the optimum opens the slow line at a lower
// demand than passengers do. Every frame is worked out in advance, so this
// slider also works in a saved page.

// %%
plot.Slider(many, plot.Flows)

// %% [markdown]
// ## Two parameters
//
// `solver.VaryTwo` holds the demand still and varies two things about the stop.
// Here they are the exponent and the number of fast buses.

// %%
rate := solver.Parameter{Name: "fast buses per hour", Values: solver.Span(2, 40, 20)}
fleet, err := solver.VaryTwo(stopWith, exponent, rate, demand)
plot.Heatmap(fleet)

// %% [markdown]
// With few fast buses everyone takes the first bus with room, and with very many
// the slow line is not worth taking. Either way selfish boarding costs nothing.
// The loss lies in the band between.
