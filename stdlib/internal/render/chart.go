package render

import (
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/components"
	"github.com/go-echarts/go-echarts/v2/opts"

	"wardrop/stdlib/internal/cell"
	"wardrop/stdlib/internal/echarts"
)

// configuration returns the validated options of a go-echarts chart, given by
// value, or nil if v is something else. It works on a copy, since Validate
// changes the chart.
func configuration(v any) *charts.BaseConfiguration {
	r := reflect.ValueOf(v)
	if r.Kind() != reflect.Struct {
		return nil
	}
	field, ok := r.Type().FieldByName("BaseConfiguration")
	if !ok || field.Type != reflect.TypeFor[charts.BaseConfiguration]() {
		return nil
	}
	chart := reflect.New(r.Type())
	chart.Elem().Set(r)
	base, err := chart.Elem().FieldByIndexErr(field.Index)
	if err != nil || !base.CanInterface() {
		return nil
	}
	c := base.Addr().Interface().(*charts.BaseConfiguration)
	given := c.XAxisList
	c.XAxisList, c.YAxisList = slices.Clone(given), slices.Clone(c.YAxisList)
	for i := range c.YAxisList {
		// Validate writes to the label without looking.
		c.YAxisList[i].AxisLabel = new(*cmp.Or(c.YAxisList[i].AxisLabel, &opts.AxisLabel{}))
	}
	whole := chart.Interface()
	if h, ok := whole.(*charts.HeatMap); ok { // whose own Validate ignores SetXAxis
		whole = &h.RectChart
	}
	if v, ok := whole.(interface{ Validate() }); ok && len(given) > 0 && len(c.YAxisList) > 0 {
		v.Validate()
		if c.XAxisList[0].Data == nil { // it also forgets categories given as an option
			c.XAxisList[0].Data = given[0].Data
		}
	}
	return c
}

// chart shows a chart that a script built with go-echarts.
func chart(c *charts.BaseConfiguration) (cell.Bundle, error) {
	title := cmp.Or(echarts.Sentences(c.Title.Title), "untitled")
	if len(c.MultiSeries) == 0 { // as when a cell ends by setting options
		return cell.Bundle{cell.Plain: "[chart: " + title + ", with no series yet]"}, nil
	}
	spec, err := echarts.FromScript(c)
	var data []byte
	if err == nil {
		data, err = json.Marshal(spec)
	}
	if err != nil {
		return nil, fmt.Errorf("chart %q cannot be drawn: %w", title, err)
	}
	return cell.Bundle{cell.Plain: fmt.Sprintf("[chart: %s, %d series]", title, len(c.MultiSeries)), cell.Chart: string(data)}, nil
}

// page shows the charts of a page one under another. An output holds one chart,
// so all but the last are displayed here, once all are known to be sound.
func page(p components.Page) (cell.Bundle, error) {
	if len(p.Charts) == 0 {
		return cell.Bundle{cell.Plain: "[page with no charts yet]"}, nil
	}
	bundles := make([]cell.Bundle, len(p.Charts))
	for i, c := range p.Charts {
		var err error
		if bundles[i], err = Value(c); err != nil {
			return nil, fmt.Errorf("chart %d of the page: %w", i+1, err)
		}
	}
	for _, b := range bundles[:len(bundles)-1] {
		cell.Current().Display(b)
	}
	return bundles[len(bundles)-1], nil
}
