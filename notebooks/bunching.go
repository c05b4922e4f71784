//go:build ignore

package notebook

// %% [markdown]
// # What bunched buses cost
//
// The built-in bulk queue assumes that buses arrive at random. Where they come in
// clumps, with long gaps between, it has the wrong waits. This notebook simulates
// such a line, fits a model of its own to the waits, and uses that model at a
// stop with two lines. The lines are made up.

// %% tags=["parameters"]
rate := 16.0     // buses per hour on the bunched line
capacity := 20.0 // passengers per bus
cv := 1.5        // standard deviation of the headways over their mean [1.1, 2.5]
fastTime := 0.25 // hours on board the bunched line
slowTime := 0.5  // hours on board the other line
slowRate := 10.0 // buses per hour on the other line
seed := 1        // of the simulation

// %% [markdown]
// ## Simulate
//
// We run the line alone at ten flows, up to 85% of what it can carry, and record
// the mean wait with its standard error.

// %%
const replications = 40
random := solver.Poisson{Rate: rate, Capacity: capacity}
alone := solver.Stop{{Name: "bunched line", Time: fastTime, Model: random}}
student := distuv.StudentsT{Sigma: 1, Nu: replications - 1}.Quantile(0.975)

var seen []fit.Observation
waits := table.New("flow", "simulated wait", "standard error", "wait if buses came at random")
waits.Title = "Mean waits (hours)"
for i, load := range solver.Span(0.04, 0.85, 10) {
	flow := load * rate * capacity
	run, err := sim.Run(alone, []solver.Strategy{{Lines: []int{0}, Flow: flow}}, sim.Settings{
		Services:     []sim.Service{{Headways: sim.Bunched, CV: cv}},
		Replications: replications,
		Seed:         100*seed + i, // the fit needs independent errors
	})
	for _, warning := range run.Warnings {
		fmt.Printf("At flow %g: %s\n", flow, warning)
	}
	stdErr := run.Wait.Margin / student
	seen = append(seen, fit.Observation{Flow: flow, Wait: run.Wait.Mean, StdErr: stdErr})
	waits.Add(flow, run.Wait.Mean, stdErr, run.Wait.Predicted)
}
waits

// %% [markdown]
// ## Fit
//
// First, the bulk queue with whatever rate and capacity suit the waits best. It
// takes a clump for one large bus, so it finds fewer and larger buses than there
// are. The note under the table says whether it misses by more than chance.

// %%
plain, err := fit.Waits(fit.Poisson(), seen)
plain

// %% [markdown]
// Now a family of our own. With $u$ the share of the line's places that are
// taken, the wait starts at $w_0$ and grows without limit as the buses fill.
// The last factor keeps it level while few buses are full:
//
// $$
// \frac{1}{f} = w_0 \left( 1 + a \, \frac{u}{1 - u} \, e^{-b/u} \right).
// $$

// %%
func bunched(p []float64) solver.Model {
	empty, crowding, onset := p[0], p[1], p[2]
	places := rate * capacity
	return solver.Func(func(v float64) float64 {
		u := v / places
		if u >= 1 {
			return 0
		}
		return 1 / (empty * (1 + crowding*u/(1-u)*math.Exp(-onset/u)))
	})
}

family := fit.Custom("bunched", bunched,
	fit.Parameter{Name: "w0", Start: 1 / rate},
	fit.Parameter{Name: "a", Start: 1},
	fit.Parameter{Name: "b", Start: 0.5},
)
own, err := fit.Waits(family, seen)
own

// %%
display.Show(plot.Fit(own).AddFunc("buses at random", func(v float64) float64 { return 1 / random.Frequency(v) }, 0, seen[len(seen)-1].Flow))
display.Show(plot.Residuals(own))

// %% [markdown]
// There is an independent check. If no bus is ever full, a passenger who arrives
// at random waits $(1 + \mathrm{cv}^2)/2$ mean headways.

// %%
w0 := own.Estimates[0]
display.Markdown(fmt.Sprintf("That is **%.4f** hours; the fit gives **%.4f** ± %.4f.", (1+cv*cv)/(2*rate), w0.Value, w0.StdErr))

// %% [markdown]
// ## Sweep
//
// The fitted model now joins a slower line whose buses do come at random. Two
// cautions: beyond 85% of its places the model is an extrapolation, and the solver
// combines lines as if each arrived at random with frequency $f$, which for a
// bunched line is an approximation.

// %%
slow := solver.Line{Name: "slow line", Time: slowTime, Model: solver.Poisson{Rate: slowRate, Capacity: capacity}}
ideal := solver.Stop{{Name: "fast line", Time: fastTime, Model: random}, slow}
fitted := solver.Stop{{Name: "fast line", Time: fastTime, Model: own.Model}, slow}

demands := solver.Span(1, 0.85*(rate+slowRate)*capacity, 300)
before, err := solver.Sweep(ideal, demands)
after, err := solver.Sweep(fitted, demands)
display.Show(plot.Flows(after))
display.Show(plot.PriceOfAnarchy(after))

// %%
func minutes(curve solver.Curve) []float64 {
	var each []float64
	for _, p := range curve.Points {
		each = append(each, 60*p.Equilibrium.Cost/p.Demand)
	}
	return each
}

plot.XY("Mean journey at the equilibrium", "demand (passengers per hour)", "minutes").
	Add("bunched", demands, minutes(after)).
	Add("at random", demands, minutes(before))

// %%
summary := table.New("buses", "worst price of anarchy", "at demand")
for i, stop := range []solver.Stop{ideal, fitted} {
	loss, err := solver.WorstCase(stop)
	summary.Add([]string{"at random", "bunched"}[i], loss.Worst.PriceOfAnarchy, loss.Worst.Demand)
}
summary
