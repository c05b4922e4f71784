package render

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"wardrop/solver/fit"
	"wardrop/stdlib/internal/grid"
)

// fitResult lists the estimates, with the quality of the fit and every warning
// beneath them.
func fitResult(r fit.Result) grid.Grid {
	g := estimates(r.Estimates)
	if len(r.Residuals) == 0 {
		return g
	}
	g.Title = fmt.Sprintf("Fit of the %s family (observations: %d)", r.Family, len(r.Residuals))
	var notes []string
	if !math.IsNaN(r.PValue) {
		p := fmt.Sprintf("p = %.2g", r.PValue)
		if r.PValue < 1e-4 {
			p = "p < 0.0001"
		}
		notes = append(notes, fmt.Sprintf("χ² is %.5g (degrees of freedom: %d; %s).", r.SumOfSquares, r.DegreesOfFreedom, p))
	} else if r.DegreesOfFreedom > 0 {
		notes = append(notes, fmt.Sprintf("The waits scatter by %.2g%% about the model.", 100*math.Sqrt(r.SumOfSquares/float64(r.DegreesOfFreedom))))
	}
	g.Note = strings.Join(append(notes, r.Warnings...), " ")
	return g
}

// estimates shows no value for an undetermined parameter, lest it be quoted.
func estimates(list []fit.Estimate) grid.Grid {
	var rows [][]any
	var notes []string
	for _, e := range list {
		switch {
		case e.Fixed:
			rows = append(rows, []any{e.Name, e.Value, "fixed"})
		case e.Undetermined != "":
			rows = append(rows, []any{e.Name, "undetermined", nil, e.Lower, e.Upper})
			notes = append(notes, fmt.Sprintf("%s: %s.", e.Name, e.Undetermined))
		default:
			rows = append(rows, []any{e.Name, e.Value, e.StdErr, e.Lower, e.Upper})
		}
	}
	g := whole([]string{"parameter", "estimate", "standard error", "95% from", "95% to"}, rows)
	g.Digits, g.Note = 5, strings.Join(notes, " ")
	return g
}

func residuals(list []fit.Residual) grid.Grid {
	columns := []string{"flow", "wait", "fitted wait", "difference", "log of the ratio"}
	if slices.ContainsFunc(list, func(r fit.Residual) bool { return r.StdErr > 0 }) {
		columns[4] = "in standard errors"
	}
	return grid.Grid{Columns: columns, Digits: 4, Len: len(list), Row: func(i int) []any {
		r := list[i]
		return []any{r.Flow, r.Wait, r.Fitted, r.Wait - r.Fitted, r.Scaled}
	}}
}
