//go:build ignore

package notebook

// %% [markdown]
// # How the solutions are found
//
// Orlando, Degano and Lotito reduce both the equilibrium and the optimum to a
// search for one number: $\alpha$, the time that all passengers together spend
// waiting. This notebook draws each object of their argument, then checks its
// answers against methods that know nothing of it.

// %% tags=["parameters"]
demand := 300.0 // passengers per hour [1, 500]
alpha := 10.0   // the total wait at which to look closely [1, 60]

// %%
stop := solver.Stop{
	{Name: "fast", Time: 0.25, Model: solver.Poisson{Rate: 16, Capacity: 20}},
	{Name: "slow", Time: 0.5, Model: solver.Poisson{Rate: 10, Capacity: 20}},
}
stop

// %% [markdown]
// ## What a line can carry: $w$ and $w'$
//
// To put $v$ passengers on line $i$ takes a total wait of at least $v/f_i(v)$.
// Turned round, a wait of $\alpha$ lets the line carry up to $w_i(\alpha)$. A
// `solver.Level` holds this, and all that follows from it, at one $\alpha$.

// %%
alphas := solver.Span(0.25, 100, 400)
levels, err := solver.Levels(stop, alphas)

func along(quantity func(solver.Level) float64) []float64 {
	var values []float64
	for _, l := range levels {
		values = append(values, quantity(l))
	}
	return values
}

const wait = "Total wait α (passenger-hours per hour)"
carried := plot.XY("What each line can carry", wait, "w (passengers per hour)")
slopes := plot.XY("What more waiting buys", wait, "w′ (per hour)")
for i, line := range stop {
	carried.Add(line.Name, alphas, along(func(l solver.Level) float64 { return l.W[i] }))
	slopes.Add(line.Name, alphas, along(func(l solver.Level) float64 { return l.WPrime[i] }))
}
display.Show(carried)
display.Show(slopes)

// %% [markdown]
// ## The cut-off: $\psi$, $\bar\lambda$ and $\hat T$
//
// One more hour of waiting makes room for $w_i'$ more passengers on line $i$. If
// they would otherwise have cost $\lambda$ each, the saving is
//
// $$
// \psi(\lambda) = \sum_i (\lambda - t_i)_+ \, w_i'(\alpha).
// $$
//
// At the optimum it just pays for that hour: $\psi(\bar\lambda) = 1$.

// %%
level, err := stop.Level(alpha)
cutoff := level.Optimum.Lambda
display.Show(plot.XY(fmt.Sprintf("ψ at α = %g", alpha), "λ (hours)", "ψ(λ)").
	AddFunc("ψ", level.Psi, 0, 2*cutoff).
	Add("1", []float64{0, 2 * cutoff}, []float64{1, 1}))
level

// %% [markdown]
// The equilibrium obeys the same equation with $f_i = w_i/\alpha$ in place of
// $w_i'$, and its root $\hat T$ is the time that everyone expects. A concave $w$
// has $w' \le w/\alpha$, so $\bar\lambda$ is the first to reach the slow line's time.

// %%
plot.XY("The two cut-offs", wait, "Time (hours)").
	Add("equilibrium", alphas, along(func(l solver.Level) float64 { return l.Equilibrium.Lambda })).
	Add("optimum", alphas, along(func(l solver.Level) float64 { return l.Optimum.Lambda })).
	Add("time of the slow line", []float64{0, 100}, []float64{stop[1].Time, stop[1].Time})

// %% [markdown]
// ## From $\alpha$ to demand: $\hat x$ and $\check x$
//
// Lines faster than the cut-off are full, and together carry $\hat x(\alpha)$.
// Counting those exactly at the cut-off too gives $\check x(\alpha)$. The two differ
// only where the cut-off meets a line's time. There the curve rises straight up,
// from the lower threshold to the upper. To solve a demand, read off its $\alpha$.

// %%
curve, err := solver.Sweep(stop, solver.Span(1, 460, 460))
points := slices.Concat(curve.Points, curve.Kinks)
slices.SortFunc(points, func(a, b solver.Comparison) int { return cmp.Compare(a.Demand, b.Demand) })

var served, selfish, planned []float64
for _, p := range points {
	served = append(served, p.Demand)
	selfish = append(selfish, p.Equilibrium.Alpha)
	planned = append(planned, p.Optimum.Alpha)
}
display.Show(plot.XY("The demand that each α serves", wait, "Demand (passengers per hour)").
	Add("equilibrium", selfish, served).
	Add("optimum", planned, served))

t := table.New("threshold of the", "α", "lower, x̂", "upper, x̌")
for _, th := range curve.OptimumThresholds {
	l, err := stop.Level(th.Alpha)
	t.Add("optimum", l.Alpha, l.Optimum.Least, l.Optimum.Most)
}
for _, th := range curve.EquilibriumThresholds {
	l, err := stop.Level(th.Alpha)
	t.Add("equilibrium", l.Alpha, l.Equilibrium.Least, l.Equilibrium.Most)
}
t

// %% [markdown]
// ## The cost of any flows: $\Phi$
//
// The least wait that produces given flows is $\Phi(v) = \max_i v_i/f_i(v_i)$, and
// riding time brings it up to the social cost. With two lines we can vary the
// split of the demand, and see where the two solutions lie.

// %%
func split(fast float64) solver.Assignment {
	a, err := stop.Evaluate([]float64{fast, demand - fast})
	if err != nil { // more than a line can carry: leave a gap
		return solver.Assignment{Cost: math.NaN(), Alpha: math.NaN()}
	}
	return a
}

c, err := stop.Compare(demand)
from, to := 0.75*c.Optimum.Flows[0], min(demand, 1.02*c.Equilibrium.Flows[0])
display.Show(plot.XY(fmt.Sprintf("Ways to split a demand of %g", demand), "Flow on the fast line (passengers per hour)", "Passenger-hours per hour").
	AddFunc("social cost", func(v float64) float64 { return split(v).Cost }, from, to).
	AddFunc("Φ, the waiting", func(v float64) float64 { return split(v).Alpha }, from, to).
	Add("optimum", c.Optimum.Flows[:1], []float64{c.Optimum.Cost}).
	Add("equilibrium", c.Equilibrium.Flows[:1], []float64{c.Equilibrium.Cost}))
c

// %% [markdown]
// ## Strategies
//
// Passengers do not pick a line but a *strategy*: a set of lines, of which they
// board the first with room. At the equilibrium all strategies in use take equally
// long. The optimum may ask some passengers to follow a slower one.

// %%
for i, a := range []solver.Assignment{c.Equilibrium, c.Optimum} {
	strategies, err := stop.Strategies(a)
	flows, err := stop.LineFlows(strategies)
	cost, err := stop.StrategyCost(strategies)
	display.Markdown(fmt.Sprintf("The **%s** has these strategies. They put %.2f and %.2f on the lines, at a cost of %.4f.",
		[]string{"equilibrium", "optimum"}[i], flows[0], flows[1], cost))
	display.Show(strategies)
}

// %% [markdown]
// ## Certificates
//
// Two numbers test an answer from its flows alone. The *gap* is the share of their
// time that passengers could save by switching, and vanishes at an equilibrium.
// The *residual* bounds the share of the cost that a planner could save, and
// vanishes at an optimum.

// %%
t = table.New("flows", "gap", "residual")
for i, a := range []solver.Assignment{c.Equilibrium, c.Optimum} {
	gap, err := stop.Gap(a)
	residual, err := stop.Residual(a)
	t.Add([]string{"equilibrium", "optimum"}[i], fmt.Sprintf("%.9f", math.Abs(gap)), fmt.Sprintf("%.9f", math.Abs(residual)))
}
t

// %% [markdown]
// ## The direct route
//
// Package `direct` reaches the same answers by general methods: it minimises the
// cost over the flows of all strategies, or over the flows of the lines, and finds
// the equilibrium by successive averages. It shares no solving code with `solver`.

// %%
byStrategies, err := direct.StrategyOptimum(stop, demand, direct.Settings{})
byLines, err := direct.LineOptimum(stop, demand, direct.Settings{})
byAverages, err := direct.Equilibrium(stop, demand, direct.Settings{})

t = table.New("solution", "method", "fast", "slow", "social cost", "iterations")
t.Digits = 6
func row(solution, method string, a solver.Assignment, iterations any) {
	t.Add(solution, method, a.Flows[0], a.Flows[1], a.Cost, iterations)
}
row("optimum", "characterisation", c.Optimum, nil)
row("optimum", "strategy flows", byStrategies.Assignment, byStrategies.Iterations)
row("optimum", "line flows", byLines.Assignment, byLines.Iterations)
row("equilibrium", "characterisation", c.Equilibrium, nil)
row("equilibrium", "successive averages", byAverages.Assignment, byAverages.Iterations)
t

// %% [markdown]
// Each run keeps a history of its own measure of convergence, and says how it
// ended. For successive averages that measure is the gap defined above.

// %%
history := plot.XY("How the methods converge", "Iteration", "log₁₀ of the relative gap")
for i, run := range []direct.Result{byAverages, byStrategies, byLines} {
	var iterations, gaps []float64
	for _, step := range run.History {
		iterations = append(iterations, float64(step.Iteration))
		gaps = append(gaps, math.Log10(step.Gap))
	}
	history.Add([]string{"successive averages", "strategy flows", "line flows"}[i], iterations, gaps)
}
display.Show(history)
byAverages
