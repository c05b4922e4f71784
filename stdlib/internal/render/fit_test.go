package render

import (
	"strings"
	"testing"

	"wardrop/solver/fit"
	"wardrop/stdlib/internal/cell"
)

func TestFitTables(t *testing.T) {
	data := []fit.Observation{{Flow: 0, Wait: 0.5, StdErr: 0.001}, {Flow: 0, Wait: 0.5, StdErr: 0.001}}
	r, err := fit.Waits(fit.Power().Fix("Exponent", 3), data)
	if err != nil {
		t.Fatal(err)
	}
	for want, v := range map[string]any{
		"Rate 2 0.0028284":                        r, // 2²·0.001/√2
		"Capacity undetermined 0":                 r,
		"Exponent 3 fixed":                        r,
		"The data cannot determine Capacity":      r,
		"Capacity: too few different flows":       r.Estimates[1],
		"difference in standard errors 0 0.5 0.5": r.Residuals,
	} {
		g, _ := solverGrid(v)
		if got := strings.Join(strings.Fields(g.Bundle()[cell.Plain]), " "); !strings.Contains(got, want) {
			t.Errorf("%q lacks %q", got, want)
		}
	}
}
