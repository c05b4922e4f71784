//go:build ignore

package notebook

// %% [markdown]
// # Models of crowding, built in and your own
//
// A model gives a line's effective frequency $f(v)$: how often a vehicle with
// room turns up when the line carries $v$ passengers an hour. The solver asks only
// that $f$ starts positive and never rises. It finds the slope, and the flow at
// which the line saturates, by itself.

// %% tags=["parameters"]
rate := 16.0    // buses per hour on the fast line
places := 20.0  // passengers per bus
demand := 280.0 // passengers per hour at which the models are compared

// %% [markdown]
// ## Four ways to write one
//
// **A function.** `solver.Func` makes a model of any function of the flow.

// %%
full := rate * places
parabola := solver.Func(func(v float64) float64 {
	return rate * (1 - (v/full)*(v/full))
})

// %% [markdown]
// **A type.** With a `Frequency` method, a struct is a model whose parameters
// have names. On this line nobody is left behind until the seats are gone, and
// from there the frequency falls in a straight line.

// %%
type Seated struct {
	Rate, Seats, Places float64
}

func (m Seated) Frequency(v float64) float64 {
	standing := max(0, v/m.Rate-m.Seats)
	return m.Rate * (1 - standing/(m.Places-m.Seats))
}

seated := Seated{Rate: rate, Seats: places / 2, Places: places}

// %% [markdown]
// **A built-in formula.** Besides the paper's `Poisson` and `Power` there is the
// model of De Cea and Fernández, where crowding lengthens the wait but never
// closes the line: $1/f(v) = 1/\mu + a\,(v/c)^n$.
//
// **A table.** `solver.Tabulate` draws a falling curve through points, such as
// counts made at a stop. These ones are made up.

// %%
deCea := solver.DeCea{Rate: rate, LineCapacity: full, Delay: 0.25, Exponent: 4}

flows := solver.Span(0, full, 5)
frequencies := []float64{rate, 0.85 * rate, 0.6 * rate, 0.3 * rate, 0}
counted, err := solver.Tabulate(flows, frequencies)

candidates := solver.Stop{
	{Name: "parabola", Time: 0.25, Model: parabola},
	{Name: "seated", Time: 0.25, Model: seated},
	{Name: "De Cea", Time: 0.25, Model: deCea},
	{Name: "counted", Time: 0.25, Model: counted},
}
plot.Frequencies(candidates)

// %% [markdown]
// ## How much the choice matters
//
// Each model in turn plays the fast line, beside the same slow one.

// %%
slow := solver.Line{Name: "slow", Time: 0.5, Model: solver.Poisson{Rate: 10, Capacity: places}}

t := table.New("fast line", "equilibrium cost", "optimum cost", "worst price of anarchy", "reached at demand")
t.Title = fmt.Sprintf("Costs at a demand of %g, and the worst case over all demands", demand)
for _, fast := range candidates {
	stop := solver.Stop{fast, slow}
	c, err := stop.Compare(demand)
	loss, err := solver.WorstCase(stop)
	t.Add(fast.Name, c.Equilibrium.Cost, c.Optimum.Cost, loss.Worst.PriceOfAnarchy, loss.Worst.Demand)
}
t

// %% [markdown]
// ## Checking a model
//
// The paper's proofs assume more than the solver does. `solver.CheckModel` says
// which assumptions fail, and where. The last model here is a mistake: its
// frequency grows with the crowd.

// %%
for _, line := range candidates {
	report, err := solver.CheckModel(line.Model)
	display.Markdown("**" + line.Name + "**")
	display.Show(report)
}
display.Markdown("**a wrong sign**")
solver.CheckModel(solver.Func(func(v float64) float64 { return rate * (1 + v/full) }))

// %% [markdown]
// ## An optimum that jumps
//
// Suppose that an express loses much of its frequency over a narrow band of flow,
// as its buses begin to bunch, and little more after that. Its $f$ is S-shaped,
// and its $w$, the inverse of $v \mapsto v/f(v)$, is not concave.

// %%
bunching := solver.Func(func(v float64) float64 {
	return 16 * (1 - v/900) * (0.4 + 0.6/(1+math.Exp((v-60)/4)))
})
stop := solver.Stop{
	{Name: "express", Time: 0.25, Model: bunching},
	{Name: "local", Time: 0.55, Model: solver.Power{Rate: 30, Capacity: 40, Exponent: 2}},
}
display.Show(plot.Frequencies(stop))
solver.CheckModel(bunching)

// %% [markdown]
// At first it pays to hold the express just short of the drop and send everyone
// else to the local. As demand grows that detour costs more than the bunching
// would, and the optimum moves them all back at once. Later the local opens again.

// %%
curve, err := solver.Sweep(stop, solver.Span(1, 500, 500))
display.Show(plot.OptimumFlows(curve))
display.Show(plot.PriceOfAnarchy(curve))

// %% [markdown]
// A sweep records a jump as two kinks at neighbouring demands. The flows differ
// between them, but the cost does not.

// %%
var before, after solver.Assignment
for i := 1; i < len(curve.Kinks); i++ {
	a, b := curve.Kinks[i-1].Optimum, curve.Kinks[i].Optimum
	if b.Demand == math.Nextafter(a.Demand, math.Inf(1)) {
		before, after = a, b
	}
}
t = table.New("", "demand", "express", "local", "social cost")
t.Title = "The optimum on each side of its jump"
t.Add("before", fmt.Sprintf("%.4f", before.Demand), before.Flows[0], before.Flows[1], before.Cost)
t.Add("after", fmt.Sprintf("%.4f", after.Demand), after.Flows[0], after.Flows[1], after.Cost)

// %% [markdown]
// The cause is a social cost with two valleys. The solver compares them, and
// returns the deeper one.

// %%
chart := plot.XY("Two valleys", "Flow on the express (passengers per hour)", "Social cost (passenger-hours per hour)")
for _, x := range []float64{0.95 * before.Demand, before.Demand, 1.05 * before.Demand} {
	chart.AddFunc(fmt.Sprintf("demand %.1f", x), func(v float64) float64 {
		express, local := stop[0], stop[1]
		waiting := max(v/express.Model.Frequency(v), (x-v)/local.Model.Frequency(x-v))
		return express.Time*v + local.Time*(x-v) + waiting
	}, 40, x)
}
chart

// %% [markdown]
// Such an optimum has no thresholds, and asking for them is an error that says why.

// %%
if _, err := stop.OptimumThresholds(); err != nil {
	display.Markdown("> " + err.Error())
}
