package render

import (
	"errors"
	"fmt"

	"wardrop/solver"
	"wardrop/stdlib/internal/grid"
)

// studyGrid returns the table for a study or one of its trials.
func studyGrid(v any) (grid.Grid, bool) {
	switch v := v.(type) {
	case solver.Study:
		return studyRows(v), true
	case solver.Trial:
		if v.Err == nil {
			return solverGrid(v.Comparison)
		}
		return whole([]string{"demand", "no result, because"}, [][]any{{v.Demand, v.Err.Error()}}), true
	}
	return grid.Grid{}, false
}

// studyRows gives each value of Y a row for its results, and one for each run of
// gaps with a like reason. A row for every point would bury the gaps.
func studyRows(s solver.Study) grid.Grid {
	var results, gaps [][]any
	points, missing := 0, 0
	for j, trials := range s.Trials {
		y, worst, solved := at(s.Y.Values, j), -1, 0
		for i, t := range trials {
			points++
			if t.Err == nil {
				if solved++; worst < 0 || t.PriceOfAnarchy > trials[worst].PriceOfAnarchy {
					worst = i
				}
				continue
			}
			if missing++; i == 0 || !alike(trials[i-1].Err, t.Err) {
				gaps = append(gaps, []any{y, 0, "no result", nil, nil, t.Err.Error()})
			}
			run := gaps[len(gaps)-1]
			n := run[1].(int) + 1
			run[1], run[4] = n, fmt.Sprintf("%.7g", at(s.X.Values, i))
			if n > 1 {
				run[4] = fmt.Sprintf("%.7g to %s", at(s.X.Values, i-n+1), run[4])
			}
		}
		if worst < 0 {
			continue
		}
		price, x := trials[worst].PriceOfAnarchy, at(s.X.Values, worst)
		if j < len(s.Curves) {
			for _, kink := range s.Curves[j].Kinks {
				if kink.PriceOfAnarchy > price {
					price, x = kink.PriceOfAnarchy, kink.Demand
				}
			}
		}
		if price == 1 { // then no place is the worst
			x = nil
		}
		results = append(results, []any{y, solved, price, x})
	}
	columns := []string{s.Y.Name, "points", "highest price of anarchy", "at " + s.X.Name}
	if missing > 0 {
		columns = append(columns, "gap at "+s.X.Name, "first reason")
	}
	g := whole(columns, append(results, gaps...))
	g.MaxRows = 200
	g.Title = fmt.Sprintf("%d points, of which %d have no result", points, missing)
	if s.Curves == nil && points > 0 && len(s.Trials[0]) > 0 {
		g.Title += fmt.Sprintf(", at demand %.7g", s.Trials[0][0].Demand)
	}
	g.Note = "The highest price is among the points solved; solver.WorstCase searches every demand."
	if s.Curves != nil {
		g.Note = "The highest price is among the points solved and the kinks between them; solver.WorstCase searches every demand."
	}
	return g
}

func alike(a, b error) bool {
	return a != nil && (errors.Is(a, solver.ErrSaturated) && errors.Is(b, solver.ErrSaturated) || a.Error() == b.Error())
}
