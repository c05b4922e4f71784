package render

import (
	"strings"
	"testing"

	"wardrop/solver"
	"wardrop/stdlib/internal/cell"
)

func TestStudyListsItsGaps(t *testing.T) {
	study, err := solver.Vary(func(beta float64) solver.Stop {
		if beta == 0 {
			panic("<b>x</b>")
		}
		return solver.Stop{
			{Time: 0.25, Model: solver.Power{Rate: 16, Capacity: 20, Exponent: beta}},
			{Time: 0.5, Model: solver.Power{Rate: 10, Capacity: 20, Exponent: beta}},
		}
	}, solver.Parameter{Name: "β", Values: []float64{1, 0}}, []float64{700, 10, 500, 520, 600})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		value any
		want  string
	}{
		{study, "10 points, of which 8 have no result"},
		{study, "1 2 1.2 240"}, // at a kink between the two demands solved
		{study, "1 1 no result 700 demand 700 is at or above"},
		{study, "1 2 no result 520 to 600 demand 520 is at or above"},
		{study, "0 5 no result 700 to 600 building the stop panicked: <b>x</b>"},
		{study.Trials[0][0], "because 700 demand 700 is at or above"},
		{study.Trials[0][1], "price of anarchy 1"},
		{solver.Study{}, "No rows."},
	} {
		b, err := Value(c.value)
		if text := strings.Join(strings.Fields(b[cell.Plain]), " "); err != nil || !strings.Contains(text, c.want) || strings.Contains(b[cell.HTML], "<b>") {
			t.Errorf("want %q as text; got %v, %v", c.want, b, err)
		}
	}
}
