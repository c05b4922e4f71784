package render

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"wardrop/solver"
	"wardrop/stdlib/internal/grid"
)

// levelCells returns the quantities of a level with n lines, and their names.
func levelCells(l solver.Level, n int) (names []string, values []any) {
	names = []string{
		"total wait α",
		"cut-off T̂, equilibrium", "least demand x̂, equilibrium", "most demand x̌, equilibrium",
		"cut-off λ̄, optimum", "least demand x̂, optimum", "most demand x̌, optimum",
	}
	values = []any{l.Alpha, l.Equilibrium.Lambda, l.Equilibrium.Least, l.Equilibrium.Most, l.Optimum.Lambda, l.Optimum.Least, l.Optimum.Most}
	for i, line := range LineNames(nil, n) {
		names = append(names, "w, "+line, "w′, "+line)
		values = append(values, at(l.W, i), at(l.WPrime, i))
	}
	return names, values
}

// level puts each quantity in a row.
func level(l solver.Level) grid.Grid {
	names, values := levelCells(l, len(l.W))
	rows := make([][]any, len(names))
	for i := range rows {
		rows[i] = []any{names[i], values[i]}
	}
	return whole([]string{"quantity", "value"}, rows)
}

// levels puts each level in a row.
func levels(list []solver.Level) grid.Grid {
	lines := 0
	for i := range list {
		lines = max(lines, len(list[i].W))
	}
	columns, _ := levelCells(solver.Level{}, lines)
	return grid.Grid{Columns: columns, Len: len(list), Row: func(i int) []any {
		_, values := levelCells(list[i], lines)
		return values
	}}
}

// Tables count lines from 1, and say so where the value shown counts from 0.
const numbering = "Lines are numbered from 1, in the order of the stop."

func strategies(list []solver.Strategy) grid.Grid {
	return grid.Grid{
		Columns: []string{"strategy", "flow", "expected time", "of which waiting"},
		Note:    numbering,
		Len:     len(list),
		Row: func(i int) []any {
			s := list[i]
			if s.Time == 0 && s.Wait == 0 { // a script's own strategy, whose times nobody has worked out
				return []any{lineSet(s.Lines), s.Flow}
			}
			return []any{lineSet(s.Lines), s.Flow, s.Time, s.Wait}
		},
	}
}

func lineSet(lines []int) string {
	numbers := make([]string, len(lines))
	for i, line := range lines {
		numbers[i] = strconv.Itoa(line + 1)
	}
	switch len(lines) {
	case 0:
		return "no line"
	case 1:
		return "line " + numbers[0]
	}
	return "lines " + strings.Join(numbers, ", ")
}

func usage(list []solver.Usage) grid.Grid {
	stop := make(solver.Stop, len(list))
	for i, u := range list {
		stop[i].Name = u.Name
	}
	names := LineNames(stop, len(stop))
	return grid.Grid{
		Columns: []string{"line", "flow", "effective frequency", "mean wait", "load factor"},
		Len:     len(list),
		Row: func(i int) []any {
			u := list[i]
			row := []any{names[i], u.Flow, u.Frequency, u.Wait, u.Load}
			// Zeros that stand for "does not apply" would read as no wait, and an empty line.
			if u.Flow == 0 {
				row[3] = nil
			} else if u.Load == 0 {
				row[4] = nil
			}
			return row
		},
	}
}

func inefficiency(v solver.Inefficiency) grid.Grid {
	rows := [][]any{{"worst price of anarchy", v.Worst.PriceOfAnarchy}}
	if len(v.Ranges) > 0 {
		rows = append(rows, []any{"at demand", v.Worst.Demand},
			[]any{"equilibrium cost there", v.Worst.Equilibrium.Cost}, []any{"optimum cost there", v.Worst.Optimum.Cost})
	}
	for i, r := range v.Ranges {
		name := "inefficient range"
		if len(v.Ranges) > 1 {
			name = fmt.Sprint(name, " ", i+1)
		}
		rows = append(rows, []any{name + " begins at demand", r.From}, []any{name + " ends at demand", r.To})
	}
	g := whole([]string{"quantity", "value"}, rows)
	if len(v.Ranges) == 0 {
		g.Note = "The equilibrium is optimal at every demand."
	}
	return g
}

// report lists the hypotheses that fail, under the verdict.
func report(r solver.Report) grid.Grid {
	var rows [][]any
	for _, v := range r.Violations {
		row := []any{string(v.Hypothesis), v.Flow, v.Detail}
		if math.IsInf(v.Flow, 1) {
			row[1] = nil
		}
		rows = append(rows, row)
	}
	if rows == nil {
		rows = [][]any{{"none"}}
	}
	g := whole([]string{"hypothesis that fails", "at flow", "how"}, rows)
	g.Title, _, _ = strings.Cut(r.String(), "\n")
	return g
}
