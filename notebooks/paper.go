//go:build ignore

package notebook

// %% [markdown]
// # What selfish boarding costs at a crowded stop
//
// This notebook recomputes the two examples in Orlando, Degano and Lotito,
// *An analysis of Wardrop equilibrium and social optimum in congested transit networks*.
//
// Each hour, $x$ passengers travel from one stop to another. Line $i$ takes
// $t_i$ hours. The more passengers $v_i$ it carries, the more of its buses arrive
// full, so its *effective frequency* $f_i(v_i)$ falls. Riding and waiting add up
// to the **social cost**
//
// $$
// C(v) = \sum_i t_i v_i + \max_i \frac{v_i}{f_i(v_i)}.
// $$
//
// At the **equilibrium**, no passenger could arrive sooner by choosing other
// lines. At the **optimum**, $C$ is as small as it can be. The **price of
// anarchy** is the first cost divided by the second.
//
// Both examples have a fast line and a slow one, with buses of the same size.

// %% tags=["parameters"]
fastTime := 0.25 // hours on board the fast line
slowTime := 0.5  // hours on board the slow line
fastRate := 16.0 // buses per hour on the fast line
slowRate := 10.0 // buses per hour on the slow line
capacity := 20.0 // passengers per bus
beta := 0.2      // crowding exponent of the second example [0.1, 3]

// %% [markdown]
// When demand is light, everyone waits for the fast line. The slow line comes
// into use at a *lower threshold* of demand, and takes every extra passenger until
// an *upper threshold*; from there on, everyone boards the first bus with room.
// The equilibrium and the optimum each have their own pair of thresholds. For
// each example we report all four, and the worst price of anarchy.

// %%
func report(curve solver.Curve) error {
	t := table.New("assignment", "lower threshold", "upper threshold")
	t.Title = "Thresholds of demand (passengers per hour)"
	for _, th := range curve.OptimumThresholds {
		t.Add("optimum", th.Lower, th.Upper)
	}
	for _, th := range curve.EquilibriumThresholds {
		t.Add("equilibrium", th.Lower, th.Upper)
	}
	display.Show(t)

	loss, err := solver.WorstCase(curve.Stop)
	if err != nil {
		return err
	}
	display.Markdown(fmt.Sprintf("The price of anarchy peaks at **%.4f**, at a demand of %.2f.",
		loss.Worst.PriceOfAnarchy, loss.Worst.Demand))
	return nil
}

// %% [markdown]
// ## Example 1: buses that arrive at random
//
// Buses come as a Poisson process of rate $\mu$, and each takes up to $K$
// passengers from the queue. For this bulk queue, Cominetti and Correa give
//
// $$
// f(v) = v \left( \frac{1}{\rho} - 1 \right), \qquad
// \text{where } \mu \, (\rho + \rho^2 + \dots + \rho^K) = v,
// $$
//
// which is built in as `solver.Poisson`.

// %%
random := solver.Stop{
	{Name: "fast line", Time: fastTime, Model: solver.Poisson{Rate: fastRate, Capacity: capacity}},
	{Name: "slow line", Time: slowTime, Model: solver.Poisson{Rate: slowRate, Capacity: capacity}},
}
first, err := solver.Sweep(random, solver.Span(1, 500, 500))
report(first)

// %% [markdown]
// The two sets of flows have the same shape, but the optimum turns to the slow
// line sooner. A passenger who holds out for the fast line does not count the
// wait that this adds for everyone else.

// %%
display.Show(plot.EquilibriumFlows(first))
display.Show(plot.OptimumFlows(first))

// %% [markdown]
// The costs part at the optimum's lower threshold and meet again at the
// equilibrium's upper one. That range is shaded.

// %%
display.Show(plot.Costs(first))
display.Show(plot.PriceOfAnarchy(first))

// %% [markdown]
// ## Example 2: a frequency function of our own
//
// Any Go function can be a model. This one is from Cepeda, Cominetti and Florian.
// The small constant $\varepsilon = 1/999$ stands for a line with no room left.
//
// $$
// f(v) = \begin{cases}
// \mu \left( 1 - \left( \dfrac{v}{\mu K} \right)^{\beta} \right) & \text{if } v < \mu K, \\
// \varepsilon & \text{otherwise.}
// \end{cases}
// $$

// %%
func crowded(rate float64) solver.Model {
	return solver.Func(func(v float64) float64 {
		if v >= rate*capacity {
			return 1.0 / 999
		}
		return rate * (1 - math.Pow(v/(rate*capacity), beta))
	})
}

custom := solver.Stop{
	{Name: "fast line", Time: fastTime, Model: crowded(fastRate)},
	{Name: "slow line", Time: slowTime, Model: crowded(slowRate)},
}

// %% [markdown]
// ### One demand

// %%
c, err := custom.Compare(100)

t := table.New("", "equilibrium", "optimum")
t.Title = fmt.Sprintf("At a demand of %g passengers per hour", c.Demand)
for i, line := range custom {
	t.Add("flow on the "+line.Name, c.Equilibrium.Flows[i], c.Optimum.Flows[i])
}
t.Add("social cost", c.Equilibrium.Cost, c.Optimum.Cost)
t.Add("price of anarchy", c.PriceOfAnarchy, nil)

// %% [markdown]
// The paper's table gives the optimal cost as 48.309, one too high in the last digit.
//
// ### A range of demands

// %%
second, err := solver.Sweep(custom, solver.Span(1, 160, 319))
report(second)

// %% [markdown]
// With $\beta$ below 1, even a few passengers thin out the service, so the slow
// line is wanted at a much lower demand than in the first example.

// %%
display.Show(plot.EquilibriumFlows(second))
display.Show(plot.OptimumFlows(second))

// %%
display.Show(plot.Costs(second))
display.Show(plot.PriceOfAnarchy(second))

// %% [markdown]
// ## What the examples share
//
// Selfish boarding costs nothing at a quiet stop, where only the fast line is
// worth taking, or at a very busy one, where nobody lets a bus go by. The loss
// lies in between, and in both examples it is greatest at the equilibrium's
// lower threshold, just as passengers begin to accept the slow line.
