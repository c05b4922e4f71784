package render

import (
	"math"
	"slices"
	"strings"
	"testing"

	"wardrop/solver"
	"wardrop/solver/direct"
	"wardrop/stdlib/internal/cell"
)

func TestSolverValuesAreTables(t *testing.T) {
	inf := math.Inf(1)
	counted, err := solver.Tabulate([]float64{0, 1, 2}, []float64{2, 1, 0})
	if err != nil {
		t.Fatal(err)
	}
	level := solver.Level{
		Alpha: 1, W: []float64{8, inf}, WPrime: []float64{9, inf},
		Equilibrium: solver.Cutoff{Lambda: 2, Least: 3, Most: 4}, Optimum: solver.Cutoff{Lambda: 5, Least: 6, Most: 7},
	}
	flows := solver.Assignment{Demand: 1, Flows: []float64{2}, Cost: 3, Alpha: 4, Lambda: 5}
	worst := solver.Comparison{Demand: 7, PriceOfAnarchy: 1.5, Equilibrium: flows, Optimum: solver.Assignment{Cost: 2}}
	for _, c := range []struct {
		value any
		want  string // in the text, with single spaces, and a bar between rows
	}{
		{solver.Stop{{Name: "<b>", Model: counted}, {Name: "<b>", Model: solver.DeCea{Rate: 1, LineCapacity: 2, Delay: 3, Exponent: 4}}},
			"<b> 0 a table of 3 points | <b> (2) 0 DeCea{Rate:1 LineCapacity:2 Delay:3 Exponent:4} |"},
		{&level, "α 1 | cut-off T̂, equilibrium 2 | least demand x̂, equilibrium 3 | most demand x̌, equilibrium 4 | " +
			"cut-off λ̄, optimum 5 | least demand x̂, optimum 6 | most demand x̌, optimum 7 | w, line 1 8 | w′, line 1 9 | w, line 2 +Inf"},
		{[]solver.Level{{}, level}, "w, line 2 w′, line 2 | 0 0 0 0 0 0 0 | 1 2 3 4 5 6 7 8 9 +Inf +Inf |"},
		{[]solver.Level{}, "No rows."},
		{[]solver.Strategy{{Lines: []int{0, 2}, Flow: 4, Time: 5, Wait: 6}, {Lines: []int{1}, Flow: 7}, {}},
			"flow expected time of which waiting | lines 1, 3 4 5 6 | line 2 7 | no line 0 | Lines are numbered from 1"},
		{[]solver.Usage{{Name: "<b>", Flow: 1, Frequency: 2, Wait: 3, Load: 4}, {Frequency: 5}, {Name: "walk", Flow: 6, Frequency: inf}},
			"flow effective frequency mean wait load factor | <b> 1 2 3 4 | line 2 0 5 0 | walk 6 +Inf 0 |"},
		{solver.Inefficiency{Worst: worst, Ranges: []solver.Range{{From: 4, To: 5}, {From: 6, To: inf}}},
			"anarchy 1.5 | at demand 7 | equilibrium cost there 3 | optimum cost there 2 | inefficient range 1 begins at demand 4 | " +
				"inefficient range 1 ends at demand 5 | inefficient range 2 begins at demand 6 | inefficient range 2 ends at demand +Inf |"},
		{solver.Inefficiency{Worst: solver.Comparison{PriceOfAnarchy: 1}}, "anarchy 1 | The equilibrium is optimal at every demand."},
		{solver.Report{Solvable: true, Saturation: 320}, "meets the paper's hypotheses. It saturates at flow 320. | hypothesis that fails at flow how | none |"},
		{solver.Report{Violations: []solver.Violation{{Hypothesis: solver.Smooth, Flow: 3, Detail: "<b>"}, {Hypothesis: solver.Saturates, Flow: inf, Detail: "never"}}},
			"cannot use this model. | hypothesis that fails at flow how | f is smooth 3 <b> | f tends to zero at a finite flow never |"},
		{direct.Result{
			Assignment: flows, Status: direct.Converged, Strategies: []direct.Strategy{{Lines: []int{0}, Flow: 6}},
			LowerBound: 7, Gap: 8, Iterations: 9, Starts: 10, Evaluations: 11,
		}, "status converged | demand 1 | flow on line 1 2 | social cost 3 | of which waiting 4 | cut-off time 5 | strategy of line 1 6 | " +
			"no flows cost less than 7 | gap 8 | iterations 9 | starts 10 | calls of the models 11 | Lines are numbered"},
		{direct.Result{Status: direct.Stalled}, "these flows are not an answer"},
		{direct.Result{Status: direct.Converged, Assisted: true}, "not independent checks"},
		{direct.Result{Status: direct.Converged, Assignment: solver.Assignment{NonConcave: true}}, "may be only a local one"},
		{direct.Result{}, "status " + direct.Failed.String() + " |"},
	} {
		b, err := Value(c.value)
		got := strings.Join(strings.Fields(strings.ReplaceAll(b[cell.Plain]+"\n", "\n", " | ")), " ")
		if err != nil || !strings.Contains(got, c.want) {
			t.Errorf("%T: %v\ngot  %s\nwant %s", c.value, err, got, c.want)
		}
		if html := b[cell.HTML]; !strings.Contains(html, "<table") || strings.Contains(html, "<b>") {
			t.Errorf("%T: the HTML is %s", c.value, html)
		}
	}
}

func TestLineNamesDiffer(t *testing.T) {
	stop := solver.Stop{{Name: "a"}, {Name: "a"}, {Name: "a (2)"}, {Name: " "}, {Name: "line 4"}, {Name: "a"}}
	want := []string{"a", "a (3)", "a (2)", "line 4", "line 4 (2)", "a (4)", "line 7"}
	if got := LineNames(stop, 7); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
