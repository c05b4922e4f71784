package render

import (
	"fmt"
	"strings"

	"wardrop/solver"
	"wardrop/stdlib/internal/grid"
)

// solverGrid returns the table for one of the solver's values. The headings
// name no units, because the units are the caller's.
func solverGrid(v any) (grid.Grid, bool) {
	switch v := v.(type) {
	case solver.Stop:
		return grid.Grid{
			Columns: []string{"line", "time", "model"},
			Len:     len(v),
			Row:     func(i int) []any { return []any{LineName(v, i), v[i].Time, modelName(v[i].Model)} },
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
	}
	return grid.Grid{}, false
}

// LineName returns the name of line i, or its place in the stop if it has none.
func LineName(stop solver.Stop, i int) string {
	if i < len(stop) && strings.TrimSpace(stop[i].Name) != "" {
		return stop[i].Name
	}
	return fmt.Sprintf("line %d", i+1)
}

func modelName(m solver.Model) string {
	switch m.(type) {
	case nil:
		return "none"
	case solver.Poisson, solver.Power, solver.Constant, solver.Walk:
		return strings.TrimPrefix(fmt.Sprintf("%T%+v", m, m), "solver.")
	case solver.Func:
		return "a function"
	}
	return "a custom model"
}

// assignments puts each assignment in a column.
func assignments(names []string, list ...solver.Assignment) grid.Grid {
	var rows [][]any
	add := func(label string, value func(solver.Assignment) any) {
		row := []any{label}
		for _, a := range list {
			row = append(row, value(a))
		}
		rows = append(rows, row)
	}
	add("demand", func(a solver.Assignment) any { return a.Demand })
	for i := range list[0].Flows {
		add("flow on "+LineName(nil, i), func(a solver.Assignment) any { return flow(a, i) })
	}
	add("social cost", func(a solver.Assignment) any { return a.Cost })
	add("of which waiting", func(a solver.Assignment) any { return a.Alpha })
	add("cut-off time", func(a solver.Assignment) any { return a.Lambda })
	g := grid.Grid{
		Columns: append([]string{"quantity"}, names...), MaxRows: -1,
		Len: len(rows), Row: func(i int) []any { return rows[i] },
	}
	if list[len(list)-1].NonConcave {
		g.Note = "Not every w is concave at this stop, so the optimum may jump as demand grows."
	}
	return g
}

// comparisons puts each comparison in a row.
func comparisons(stop solver.Stop, points []solver.Comparison) grid.Grid {
	lines := len(stop)
	if len(points) > 0 {
		lines = max(lines, len(points[0].Equilibrium.Flows))
	}
	columns := []string{"demand", "price of anarchy", "equilibrium cost", "optimum cost"}
	for i := range lines {
		columns = append(columns, LineName(stop, i)+", equilibrium", LineName(stop, i)+", optimum")
	}
	return grid.Grid{Columns: columns, Len: len(points), Row: func(i int) []any {
		p := points[i]
		row := []any{p.Demand, p.PriceOfAnarchy, p.Equilibrium.Cost, p.Optimum.Cost}
		for j := range lines {
			row = append(row, flow(p.Equilibrium, j), flow(p.Optimum, j))
		}
		return row
	}}
}

func flow(a solver.Assignment, i int) any {
	if i < len(a.Flows) {
		return a.Flows[i]
	}
	return nil
}
