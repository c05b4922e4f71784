package render

import (
	"wardrop/solver"
	"wardrop/stdlib/internal/grid"
)

// tolls puts each demand in a row.
func tolls(stop solver.Stop, points []solver.TollPoint) grid.Grid {
	lines := len(stop)
	if len(points) > 0 {
		lines = max(lines, len(points[0].Tolls))
	}
	columns := []string{"demand"}
	for _, name := range LineNames(stop, lines) {
		columns = append(columns, "toll on "+name)
	}
	return grid.Grid{Columns: columns, Len: len(points), Row: func(i int) []any {
		row := []any{points[i].Demand}
		for j := range lines {
			row = append(row, at(points[i].Tolls, j))
		}
		return row
	}}
}

// strategyFlows puts each strategy of each demand in a row.
func strategyFlows(points []solver.StrategyPoint) grid.Grid {
	type entry struct {
		demand   float64
		outcome  string
		strategy *solver.Strategy
	}
	var entries []entry
	for _, p := range points {
		for i := range p.Equilibrium {
			entries = append(entries, entry{p.Demand, "equilibrium", &p.Equilibrium[i]})
		}
		for i := range p.Optimum {
			entries = append(entries, entry{p.Demand, "optimum", &p.Optimum[i]})
		}
	}
	return grid.Grid{
		Columns: []string{"demand", "assignment", "strategy", "flow", "expected time", "of which waiting"},
		Note:    numbering,
		Len:     len(entries),
		Row: func(i int) []any {
			e := entries[i]
			return []any{e.demand, e.outcome, lineSet(e.strategy.Lines), e.strategy.Flow, e.strategy.Time, e.strategy.Wait}
		},
	}
}
