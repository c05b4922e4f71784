//go:build ignore

package notebook

// %% [markdown]
// # Tolls for five lines and a walk
//
// Whoever boards a crowded line makes others wait, and does not pay for it. A
// toll equal to that delay brings selfish choices into line with the optimum.
// This notebook finds the demand at which a made-up stop loses most, works out
// the tolls, and checks that they do the job.

// %% tags=["parameters"]
walkTime := 0.9   // hours on foot
hourValue := 12.0 // what a passenger would pay to save an hour

// %%
stop := solver.Stop{
	{Name: "express", Time: 0.20, Model: solver.Poisson{Rate: 6, Capacity: 40}},
	{Name: "tram", Time: 0.30, Model: solver.Poisson{Rate: 8, Capacity: 60}},
	{Name: "limited", Time: 0.42, Model: solver.Poisson{Rate: 5, Capacity: 40}},
	{Name: "local", Time: 0.55, Model: solver.Poisson{Rate: 10, Capacity: 30}},
	{Name: "circular", Time: 0.70, Model: solver.Poisson{Rate: 4, Capacity: 30}},
	{Name: "walk", Time: walkTime, Model: solver.Walk{}},
}
stop

// %% [markdown]
// ## Where time is lost
//
// The optimum opens each slower line before passengers would choose it.
// `solver.WorstCase` searches all demands for the greatest loss, with no grid.

// %%
loss, err := solver.WorstCase(stop)
loss

// %%
demands := solver.Span(5, 1600, 320)
curve, err := solver.Sweep(stop, demands)
display.Show(plot.PriceOfAnarchy(curve))
display.Show(plot.Flows(curve))

// %% [markdown]
// A passenger chooses a strategy: a set of lines, of which to board the first with
// room. As the stop fills, each strategy gives way to one with a line more.

// %%
strategies, err := solver.SweepStrategies(stop, demands)
plot.EquilibriumStrategies(strategies)

// %% [markdown]
// ## The stop at its worst
//
// Left to themselves, passengers pack the fast lines and queue for them. The
// optimum leaves more room on board. Waits are in hours.

// %%
worst := loss.Worst
display.Markdown("**At the equilibrium**")
usage, err := stop.Usage(worst.Equilibrium)
display.Show(usage)
display.Markdown("**At the optimum**")
stop.Usage(worst.Optimum)

// %% [markdown]
// ## The tolls
//
// With $\alpha$ the total wait at the optimum and $\bar\lambda$ the social cost of
// one more passenger, line $i$ charges
//
// $$
// \tau_i = (\bar\lambda - t_i)_+ \left( 1 - \frac{w_i'(\alpha)}{f_i} \right).
// $$
//
// A toll is a time, which the value of an hour turns into money. Adding the tolls
// to the lines' times gives a new stop, whose equilibrium is the old one's optimum.

// %%
tolls, err := stop.Tolls(worst.Demand)
tolled, err := stop.WithTolls(tolls)
chosen, err := tolled.Equilibrium(worst.Demand)

t := table.New("line", "toll (minutes)", "toll (money)", "flow, no tolls", "flow, with tolls", "optimal flow")
t.Title = fmt.Sprintf("At a demand of %.2f passengers per hour", worst.Demand)
for i, line := range stop {
	t.Add(line.Name, 60*tolls[i], hourValue*tolls[i], worst.Equilibrium.Flows[i], chosen.Flows[i], worst.Optimum.Flows[i])
}
t

// %% [markdown]
// Tolls change hands but use up nothing, so the fair measure of the new flows is
// their cost at the stop without tolls.

// %%
spent, err := stop.Evaluate(chosen.Flows)
display.Markdown(fmt.Sprintf("The social cost falls from **%.2f** to **%.2f** passenger-hours per hour; the optimum's is %.2f.",
	worst.Equilibrium.Cost, spent.Cost, worst.Optimum.Cost))

// %% [markdown]
// ## Tolls against demand
//
// Each demand has its own tolls. They stand still while a new line is filling, and
// for good once people walk. Walking delays nobody, so it is free.

// %%
tollCurve, err := solver.SweepTolls(stop, demands)
plot.Tolls(tollCurve)

// %%
var plain, priced []float64
for i, p := range curve.Points {
	tolled, err := stop.WithTolls(tollCurve.Points[i].Tolls)
	chosen, err := tolled.Equilibrium(p.Demand)
	spent, err := stop.Evaluate(chosen.Flows)
	plain = append(plain, p.PriceOfAnarchy)
	priced = append(priced, spent.Cost/p.Optimum.Cost)
}
display.Show(plot.XY("What the tolls save", "Demand (passengers per hour)", "Equilibrium cost ÷ optimal cost").
	Add("no tolls", demands, plain).
	Add("with tolls", demands, priced))
display.Markdown(fmt.Sprintf("With tolls, the ratio stays between **%.9f** and **%.9f** over these %d demands.",
	slices.Min(priced), slices.Max(priced), len(demands)))
