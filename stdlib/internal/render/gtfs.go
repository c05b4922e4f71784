package render

import (
	"math"
	"strings"

	"wardrop/stdlib/gtfs"
	"wardrop/stdlib/internal/grid"
)

// routes gives times in minutes, as timetables do.
func routes(list []gtfs.Route) grid.Grid {
	known := func(x float64) any {
		if math.IsNaN(x) {
			return nil
		}
		return x
	}
	g := grid.Grid{
		Columns: []string{"id", "route", "departures", "per hour", "ride (min)", "headway (min)", "irregularity"},
		Digits:  4,
		Len:     len(list),
		Row: func(i int) []any {
			r := list[i]
			return []any{r.ID, r.Name, r.Departures, r.Rate, 60 * r.Time, known(60 * r.Headway), known(r.Irregularity)}
		},
		Note: "Irregularity is 0 for even headways, and about 1 for random ones.",
	}
	if len(list) == 0 {
		g.Note = "No route runs from the first stop to the second in this window."
	}
	return g
}

func stopPairs(list []gtfs.Pair) grid.Grid {
	return grid.Grid{
		Columns: []string{"from", "name", "to", "name", "routes", "departures", "route names"},
		Len:     len(list),
		Row: func(i int) []any {
			p := list[i]
			return []any{p.From, p.FromName, p.To, p.ToName, len(p.Routes), p.Departures, strings.Join(p.Routes, ", ")}
		},
	}
}
