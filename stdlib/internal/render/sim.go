package render

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"wardrop/solver"
	"wardrop/solver/sim"
	"wardrop/stdlib/internal/grid"
)

// simulation sets each measurement beside its prediction. What was not
// measured, such as the wait for an unused line, has no row.
func simulation(r sim.Result) grid.Grid {
	var rows [][]any
	add := func(label string, e sim.Estimate) {
		switch {
		case math.IsNaN(e.Mean) || math.IsInf(e.Mean, 0):
		case math.IsNaN(e.Predicted):
			rows = append(rows, []any{label, e.Mean, e.Margin})
		default:
			rows = append(rows, []any{label, e.Mean, e.Margin, e.Predicted, math.Round(1000*e.Off())/10 + 0})
		}
	}
	add("mean wait", r.Wait)
	add("social cost", r.Cost)
	stop := make(solver.Stop, len(r.Lines))
	for i, l := range r.Lines {
		stop[i].Name = l.Name
	}
	for i, name := range LineNames(stop, len(stop)) {
		add("flow on "+name, r.Lines[i].Flow)
		add("wait for "+name, r.Lines[i].Wait)
		add("frequency of "+name, r.Lines[i].Frequency)
	}
	for k, s := range r.Strategies {
		label := fmt.Sprintf("strategy %d (%s)", k+1, lineSet(s.Lines))
		add("wait of "+label, s.Wait)
		add("time of "+label, s.Time)
	}
	g := whole([]string{"quantity", "simulated", "± (95%)", "formula", "formula off by, %"}, rows)
	if len(r.Warnings) > 0 {
		g.Title = "Do not rely on this run: see the note below."
	}
	g.Digits = 4
	g.Note = strings.Join(slices.Concat(r.Warnings, []string{r.Verdict(),
		fmt.Sprintf("%d replications, each of %.4g units of time after a warm-up of %.4g.", r.Replications, r.Duration, r.WarmUp)}), " ")
	return g
}
