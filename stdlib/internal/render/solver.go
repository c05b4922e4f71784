package render

import (
	"fmt"
	"strings"

	"wardrop/solver"
	"wardrop/solver/direct"
	"wardrop/solver/fit"
	"wardrop/solver/sim"
	"wardrop/stdlib/gtfs"
	"wardrop/stdlib/internal/grid"
)

// solverGrid returns the table for one of the solver's values. The headings
// name no units, because the units are the caller's.
func solverGrid(v any) (grid.Grid, bool) {
	switch v := v.(type) {
	case solver.Stop:
		names := LineNames(v, len(v))
		return grid.Grid{
			Columns: []string{"line", "time", "model"},
			Len:     len(v),
			Row:     func(i int) []any { return []any{names[i], v[i].Time, modelName(v[i].Model)} },
		}, true
	case solver.Assignment:
		return assignments([]string{"value"}, v), true
	case solver.Comparison:
		g := assignments([]string{"equilibrium", "optimum"}, v.Equilibrium, v.Optimum)
		last, row := g.Len, g.Row
		g.Len, g.Row = last+1, func(i int) []any {
			if i == last {
				return []any{"price of anarchy", v.PriceOfAnarchy}
			}
			return row(i)
		}
		return g, true
	case solver.Threshold:
		return solverGrid([]solver.Threshold{v})
	case []solver.Threshold:
		return grid.Grid{
			Columns: []string{"time of the lines", "open at demand", "full at demand"},
			Len:     len(v),
			Row:     func(i int) []any { return []any{v[i].Time, v[i].Lower, v[i].Upper} },
		}, true
	case []solver.Comparison:
		return comparisons(nil, v), true
	case solver.Curve:
		return comparisons(v.Stop, v.Points), true
	case solver.TollCurve:
		return tolls(v.Curve.Stop, v.Points), true
	case solver.TollPoint:
		return tolls(nil, []solver.TollPoint{v}), true
	case []solver.TollPoint:
		return tolls(nil, v), true
	case solver.StrategyCurve:
		return strategyFlows(v.Points), true
	case solver.StrategyPoint:
		return strategyFlows([]solver.StrategyPoint{v}), true
	case []solver.StrategyPoint:
		return strategyFlows(v), true
	case solver.Level:
		return level(v), true
	case []solver.Level:
		return levels(v), true
	case solver.Strategy:
		return strategies([]solver.Strategy{v}), true
	case []solver.Strategy:
		return strategies(v), true
	case solver.Usage:
		return usage([]solver.Usage{v}), true
	case []solver.Usage:
		return usage(v), true
	case solver.Inefficiency:
		return inefficiency(v), true
	case solver.Report:
		return report(v), true
	case sim.Result:
		return simulation(v), true
	case fit.Result:
		return fitResult(v), true
	case fit.Estimate:
		return estimates([]fit.Estimate{v}), true
	case []fit.Estimate:
		return estimates(v), true
	case []fit.Residual:
		return residuals(v), true
	case gtfs.Route:
		return routes([]gtfs.Route{v}), true
	case []gtfs.Route:
		return routes(v), true
	case gtfs.Pair:
		return stopPairs([]gtfs.Pair{v}), true
	case []gtfs.Pair:
		return stopPairs(v), true
	case direct.Result:
		return result(v), true
	}
	return studyGrid(v)
}

// LineNames returns a different name for each of n lines. A line with no name
// goes by its place in the stop, and one whose name is taken gains a number.
func LineNames(stop solver.Stop, n int) []string {
	names, given := make([]string, n), map[string]bool{}
	for i := range names {
		names[i] = fmt.Sprintf("line %d", i+1)
		if i < len(stop) && strings.TrimSpace(stop[i].Name) != "" {
			names[i] = stop[i].Name
		}
		given[names[i]] = true
	}
	count := map[string]int{}
	for i, name := range names {
		count[name]++
		for count[name] > 1 {
			if names[i] = fmt.Sprintf("%s (%d)", name, count[name]); !given[names[i]] {
				break
			}
			count[name]++
		}
	}
	return names
}

func modelName(m solver.Model) string {
	switch m := m.(type) {
	case nil:
		return "none"
	case solver.Poisson, solver.Power, solver.Constant, solver.Walk, solver.DeCea:
		return strings.TrimPrefix(fmt.Sprintf("%T%+v", m, m), "solver.")
	case solver.Func:
		return "a function"
	case fmt.Stringer:
		return fmt.Sprint(m) // which survives a String method that panics
	}
	return "a custom model"
}

// assignments puts each assignment in a column.
func assignments(names []string, list ...solver.Assignment) grid.Grid {
	g := whole(append([]string{"quantity"}, names...), assignmentRows(list...))
	if list[len(list)-1].NonConcave {
		g.Note = "Not every w is concave at this stop, so the optimum may jump as demand grows."
	}
	return g
}

func assignmentRows(list ...solver.Assignment) [][]any {
	var rows [][]any
	add := func(label string, value func(solver.Assignment) any) {
		row := []any{label}
		for _, a := range list {
			row = append(row, value(a))
		}
		rows = append(rows, row)
	}
	add("demand", func(a solver.Assignment) any { return a.Demand })
	for i, name := range LineNames(nil, len(list[0].Flows)) {
		add("flow on "+name, func(a solver.Assignment) any { return at(a.Flows, i) })
	}
	add("social cost", func(a solver.Assignment) any { return a.Cost })
	add("of which waiting", func(a solver.Assignment) any { return a.Alpha })
	add("cut-off time", func(a solver.Assignment) any { return a.Lambda })
	return rows
}

// comparisons puts each comparison in a row.
func comparisons(stop solver.Stop, points []solver.Comparison) grid.Grid {
	lines := len(stop)
	if len(points) > 0 {
		lines = max(lines, len(points[0].Equilibrium.Flows))
	}
	columns := []string{"demand", "price of anarchy", "equilibrium cost", "optimum cost"}
	for _, name := range LineNames(stop, lines) {
		columns = append(columns, name+", equilibrium", name+", optimum")
	}
	return grid.Grid{Columns: columns, Len: len(points), Row: func(i int) []any {
		p := points[i]
		row := []any{p.Demand, p.PriceOfAnarchy, p.Equilibrium.Cost, p.Optimum.Cost}
		for j := range lines {
			row = append(row, at(p.Equilibrium.Flows, j), at(p.Optimum.Flows, j))
		}
		return row
	}}
}

// at returns an empty cell for a value that is missing.
func at(values []float64, i int) any {
	if i < len(values) {
		return values[i]
	}
	return nil
}

// whole returns a table that is never cut.
func whole(columns []string, rows [][]any) grid.Grid {
	return grid.Grid{Columns: columns, MaxRows: -1, Len: len(rows), Row: func(i int) []any { return rows[i] }}
}
