// Package render decides how a value is shown, for display.Show and for the
// last expression of a cell alike.
package render

import (
	"fmt"
	"reflect"

	"github.com/go-echarts/go-echarts/v2/components"

	"wardrop/stdlib/internal/cell"
	"wardrop/stdlib/table"
)

// A drawer is a value that draws itself, as charts and tables do.
type drawer interface {
	Bundle() (map[string]string, error)
}

// Value returns the forms in which v is shown. Charts and tables draw
// themselves, go-echarts' own are drawn for them, the solver's results become
// tables, and anything else is fmt's %v.
func Value(v any) (cell.Bundle, error) {
	switch v := v.(type) {
	case table.Table:
		return v.Bundle()
	case drawer:
		b, err := v.Bundle()
		if _, ok := b[cell.Plain]; err == nil && !ok {
			return nil, fmt.Errorf("the Bundle method of %T gave no %s form", v, cell.Plain)
		}
		return b, err
	}
	target := v
	if r := reflect.ValueOf(v); r.Kind() == reflect.Pointer && !r.IsNil() {
		target = r.Elem().Interface()
	}
	if p, ok := target.(components.Page); ok {
		return page(p)
	}
	if c := configuration(target); c != nil {
		return chart(c)
	}
	if g, ok := solverGrid(target); ok {
		return g.Bundle(), nil
	}
	return cell.Bundle{cell.Plain: fmt.Sprint(v)}, nil
}
