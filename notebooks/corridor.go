//go:build ignore

package notebook

// %% [markdown]
// # A corridor study
//
// Several lines share a journey. At what demand does selfish boarding waste time,
// how much, and which tolls would mend it? Give this notebook your own lines, from
// a spreadsheet or from a GTFS timetable:
//
// ```
// wardrop run corridor.go --set lines=lines.csv
// wardrop run corridor.go --set feed=gtfs.zip --set from=A --set to=B --set date=2018-09-12
// ```
//
// Without `from` or `to`, it takes the stops that most routes share. With neither
// a file nor a feed, it studies made-up lines.

// %% tags=["parameters"]
lines := ""       // a CSV, TSV or xlsx file with a line in each row [path]
feed := ""        // a GTFS zip or folder [path]
from := ""        // the feed's id or name of the first stop
to := ""          // and of the second
date := ""        // a day that the feed covers, such as 2018-09-12
start := "07:00"  // the window opens
end := "09:00"    // and closes
capacity := 60.0  // free places in a vehicle of the feed as it reaches the stop [10, 1500]
demand := 0.0     // passengers per hour to set tolls for; 0 takes the worst case
hourValue := 12.0 // what a passenger would pay to save an hour

// %% [markdown]
// ## The lines
//
// Times are in hours and rates in vehicles per hour, unless a heading says otherwise.

// %%
func fromFeed() (solver.Stop, error) {
	if date == "" {
		return nil, errors.New("a feed needs a date: add one such as --set date=2018-09-12")
	}
	q := gtfs.Query{From: from, To: to, Date: date, Start: start, End: end}
	if from == "" || to == "" {
		pairs, err := gtfs.SharedPairs(feed, q, 10)
		if err != nil {
			return nil, err
		}
		if len(pairs) == 0 {
			return nil, fmt.Errorf("no route makes such a journey on %s from %s to %s", date, start, end)
		}
		display.Markdown("Most routes share these pairs of stops. The study is of the first.")
		display.Show(pairs)
		q.From, q.To = pairs[0].From, pairs[0].To
	}
	routes, err := gtfs.Corridor(feed, q)
	if err != nil {
		return nil, err
	}
	fmt.Printf("From %s to %s on %s, %s to %s, in %s\n", q.From, q.To, date, start, end, filepath.Base(feed))
	display.Show(routes)
	display.Markdown(fmt.Sprintf("A timetable says nothing of crowding. This study **assumes %g free places** in each vehicle, "+
		"and that vehicles come at random, which overstates the wait for a route with even headways.", capacity))
	return gtfs.Stop(routes, capacity, nil)
}

func readLines() (solver.Stop, error) {
	switch {
	case lines != "" && feed != "":
		return nil, errors.New("set lines or feed, not both")
	case feed != "":
		return fromFeed()
	case from != "" || to != "" || date != "":
		return nil, errors.New("from, to and date need a timetable: add --set feed=gtfs.zip")
	case lines != "":
		fmt.Println("From", filepath.Base(lines))
		return table.ReadStop(lines)
	}
	display.Markdown("**These lines are made up.** They describe no real place.")
	return solver.Stop{
		{Name: "express", Time: 0.25, Model: solver.Poisson{Rate: 6, Capacity: 50}},
		{Name: "limited", Time: 0.40, Model: solver.Poisson{Rate: 8, Capacity: 50}},
		{Name: "local", Time: 0.60, Model: solver.Poisson{Rate: 12, Capacity: 40}},
	}, nil
}

stop, err := readLines()
err

// %%
limited := false
for _, line := range stop {
	report, err := solver.CheckModel(line.Model)
	limited = limited || !math.IsInf(report.Saturation, 1)
}
if !limited {
	display.Markdown("**No line has a capacity**, so none is ever crowded. To study crowding, give the file a column `capacity`.")
}
stop

// %% [markdown]
// ## Where selfish boarding hurts
//
// The **price of anarchy** is the time that passengers spend when each chooses for
// themselves, over the least that they could spend together. It is above 1 where they
// hold out for a fast line that is already crowded.

// %%
loss, err := solver.WorstCase(stop)
worst := loss.Worst
if len(loss.Ranges) == 0 {
	display.Markdown("Selfish boarding **costs nothing** here, at any demand.")
} else {
	display.Markdown(fmt.Sprintf("The price of anarchy peaks at **%.4f**, at **%.1f** passengers per hour. "+
		"The mean journey then takes %.2f minutes, where %.2f would do.", worst.PriceOfAnarchy, worst.Demand,
		60*worst.Equilibrium.Cost/worst.Demand, 60*worst.Optimum.Cost/worst.Demand))
	ranges := table.New("time is lost from a demand of", "up to a demand of")
	for _, r := range loss.Ranges {
		ranges.Add(r.From, r.To)
	}
	display.Show(ranges)
}

// %%
// The charts reach a little past the loss, and stop short of what the lines can carry.
carried, reach := 0.0, 1.25*max(demand, worst.Demand)
for _, line := range stop {
	report, err := solver.CheckModel(line.Model)
	carried += report.Saturation
}
for _, r := range loss.Ranges {
	if math.IsInf(r.To, 1) {
		reach = max(reach, 2*r.From, 2*worst.Demand)
	} else {
		reach = max(reach, 1.1*r.To)
	}
}
if reach == 0 {
	reach = 1000
}
reach = min(reach, max(0.98*carried, (worst.Demand+carried)/2))
demands := solver.Span(reach/400, reach, 400)

sweep, err := solver.SweepTolls(stop, demands)
display.Show(plot.PriceOfAnarchy(sweep.Curve))
display.Show(plot.EquilibriumFlows(sweep.Curve))
display.Show(plot.OptimumFlows(sweep.Curve))

// %% [markdown]
// ## The tolls that mend it
//
// Each line charges the delay that one more passenger on it causes to the others.
// To check the tolls, we add them to the lines' times and let passengers choose again.

// %%
func rounded(x float64) float64 { return math.Round(1000*x) / 1000 }

x := demand
if x == 0 {
	x = worst.Demand
}
if x == 0 {
	display.Markdown("No toll is needed.")
} else {
	c, err := stop.Compare(x)
	tolls, err := stop.Tolls(x)
	tolled, err := stop.WithTolls(tolls)
	chosen, err := tolled.Equilibrium(x)
	spent, err := stop.Evaluate(chosen.Flows)

	t := table.New("line", "toll (min)", "toll (money)", "flow, no tolls", "flow, with tolls", "optimal flow")
	t.Title = fmt.Sprintf("At %.1f passengers per hour", x)
	for i, line := range stop {
		t.Add(line.Name, rounded(60*tolls[i]), rounded(hourValue*tolls[i]), c.Equilibrium.Flows[i], chosen.Flows[i], c.Optimum.Flows[i])
	}
	display.Show(t)
	display.Markdown(fmt.Sprintf("Passengers spend **%.2f** hours each hour without tolls, and **%.2f** with them; the least possible is %.2f.",
		c.Equilibrium.Cost, spent.Cost, c.Optimum.Cost))
}

// %% [markdown]
// Each demand has its own tolls, so those for the peak do not suit a quiet hour.

// %%
plot.Tolls(sweep)
