package table

import (
	"fmt"
	"reflect"

	"wardrop/solver"
)

// tabulate returns a value with one row for each of its points, unlike the
// summaries that a notebook shows.
func tabulate(value any) (*Table, error) {
	switch v := value.(type) {
	case *Table:
		return v, nil
	case Table:
		return &v, nil
	case solver.Stop:
		return stopTable(v)
	case solver.Curve:
		return curveTable(v.Stop, v.Points), nil
	case []solver.Comparison:
		return curveTable(nil, v), nil
	case solver.TollCurve:
		t := curveTable(v.Curve.Stop, v.Curve.Points)
		for j, name := range lineNames(v.Curve.Stop, len(v.Curve.Stop)) {
			t.Columns = append(t.Columns, name+", toll")
			for i := range min(len(t.Rows), len(v.Points)) {
				t.Rows[i] = append(t.Rows[i], at(v.Points[i].Tolls, j))
			}
		}
		return t, nil
	case solver.Study:
		return studyTable(v), nil
	}
	if r := reflect.ValueOf(value); r.Kind() == reflect.Pointer && !r.IsNil() {
		return tabulate(r.Elem().Interface())
	}
	return nil, fmt.Errorf("the value is a %T, not a table, a stop, a curve, a toll curve or a study; put its numbers in a table.New", value)
}

func stopTable(stop solver.Stop) (*Table, error) {
	t := New("name", "time", "rate", "capacity", "model", "exponent")
	for i, name := range lineNames(stop, len(stop)) {
		switch m := stop[i].Model.(type) {
		case solver.Poisson:
			t.Add(name, stop[i].Time, m.Rate, m.Capacity, "poisson", nil)
		case solver.Power:
			t.Add(name, stop[i].Time, m.Rate, m.Capacity, "power", m.Exponent)
		case solver.Constant:
			t.Add(name, stop[i].Time, m.Rate, nil, "constant", nil)
		case solver.Walk:
			t.Add(name, stop[i].Time, nil, nil, "walk", nil)
		default:
			return nil, fmt.Errorf("the model of %q is not Poisson, Power, Constant or Walk, which are all that a file can hold", name)
		}
	}
	return t, nil
}

func curveTable(stop solver.Stop, points []solver.Comparison) *Table {
	n := len(stop)
	for _, p := range points {
		n = max(n, len(p.Equilibrium.Flows))
	}
	t := New("demand", "price of anarchy", "equilibrium cost", "optimum cost",
		"equilibrium waiting", "optimum waiting", "equilibrium cut-off time", "optimum cut-off time")
	for _, name := range lineNames(stop, n) {
		t.Columns = append(t.Columns, name+", equilibrium", name+", optimum")
	}
	for _, p := range points {
		e, o := p.Equilibrium, p.Optimum
		row := []any{p.Demand, p.PriceOfAnarchy, e.Cost, o.Cost, e.Alpha, o.Alpha, e.Lambda, o.Lambda}
		for j := range n {
			row = append(row, at(e.Flows, j), at(o.Flows, j))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// studyTable numbers the lines, since a study may build other lines at each point.
func studyTable(s solver.Study) *Table {
	var points []solver.Comparison
	var before [][]any
	var reasons []any
	names := []string{s.Y.Name}
	if s.Curves == nil {
		names = append(names, s.X.Name)
	}
	for j, trials := range s.Trials {
		for i, trial := range trials {
			points, reasons = append(points, trial.Comparison), append(reasons, trial.Err)
			before = append(before, []any{at(s.Y.Values, j), at(s.X.Values, i)}[:len(names)])
		}
	}
	t := curveTable(nil, points)
	t.Columns = append(append(names, t.Columns...), "no result, because")
	for i, row := range t.Rows {
		t.Rows[i] = append(append(before[i], row...), reasons[i])
	}
	return t
}

// lineNames names n lines, each differently.
func lineNames(stop solver.Stop, n int) []string {
	names, taken := make([]string, n), map[string]bool{}
	for i := range names {
		name := fmt.Sprintf("line %d", i+1)
		if i < len(stop) && trim(stop[i].Name) != "" {
			name = stop[i].Name
		}
		names[i] = name
		for k := 2; taken[names[i]]; k++ {
			names[i] = fmt.Sprintf("%s (%d)", name, k)
		}
		taken[names[i]] = true
	}
	return names
}

func at(values []float64, i int) any {
	if i >= len(values) {
		return nil
	}
	return values[i]
}
