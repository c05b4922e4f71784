package render

import (
	"strings"
	"testing"

	"wardrop/solver"
	"wardrop/stdlib/internal/cell"
)

func TestPlainValuesHaveOneForm(t *testing.T) {
	for want, v := range map[string]any{"42": 42, "<b>": "<b>", "[1 2]": []int{1, 2}, "<nil>": (*solver.Curve)(nil)} {
		if b, err := Value(v); err != nil || len(b) != 1 || b[cell.Plain] != want {
			t.Errorf("%#v: got %q, %v", v, b, err)
		}
	}
}

func TestLongCurveShowsItsEnds(t *testing.T) {
	curve := solver.Curve{Stop: solver.Stop{{Name: "express"}}, Points: make([]solver.Comparison, 1000)}
	curve.Points[999] = solver.Comparison{
		Demand: 1, PriceOfAnarchy: 2,
		Equilibrium: solver.Assignment{Cost: 3, Flows: []float64{5}},
		Optimum:     solver.Assignment{Cost: 4, Flows: []float64{6}},
	}
	b, err := Value(&curve)
	lines := strings.Split(b[cell.Plain], "\n")
	if err != nil || len(lines) != 23 || !strings.HasSuffix(lines[0], "express, equilibrium  express, optimum") ||
		strings.Join(strings.Fields(lines[21]), " ") != "1 2 3 4 5 6" || !strings.Contains(b[cell.HTML], "1000 rows") {
		t.Errorf("got %s, %v", b[cell.Plain], err)
	}
}
