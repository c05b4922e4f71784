package render

import (
	"slices"
	"strings"

	"wardrop/solver/direct"
	"wardrop/stdlib/internal/grid"
)

// result leads with how the run ended, since its flows are an answer only if
// it converged.
func result(r direct.Result) grid.Grid {
	rows := [][]any{{"status", r.Status.String()}}
	if r.Status == direct.Failed {
		return whole([]string{"quantity", "value"}, rows)
	}
	rows = append(rows, assignmentRows(r.Assignment)...)
	for _, s := range r.Strategies {
		rows = append(rows, []any{"strategy of " + lineSet(s.Lines), s.Flow})
	}
	if r.LowerBound > 0 {
		rows = append(rows, []any{"no flows cost less than", r.LowerBound})
	}
	g := whole([]string{"quantity", "value"}, slices.Concat(rows, [][]any{
		{"gap", r.Gap}, {"iterations", r.Iterations}, {"starts", r.Starts}, {"calls of the models", r.Evaluations},
	}))
	var notes []string
	if r.Status != direct.Converged {
		notes = append(notes, "The run did not converge, so these flows are not an answer.")
	}
	if r.Assignment.NonConcave {
		notes = append(notes, "Not every w is concave at this stop, so this optimum may be only a local one.")
	}
	if r.Assisted {
		notes = append(notes, "It started from the line-flow program's result, so the two are not independent checks.")
	}
	if len(r.Strategies) > 0 {
		notes = append(notes, numbering)
	}
	g.Note = strings.Join(notes, " ")
	return g
}
