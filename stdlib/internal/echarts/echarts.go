// Package echarts turns a go-echarts chart into the JSON that front ends draw.
//
// It stands in for go-echarts' own renderer, which escapes nothing, runs any
// text between its function markers, and gives a blank page for one NaN.
package echarts

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/types"
)

// An Object is a JSON object.
type Object = map[string]any

// A Spec is what a chart's MIME type holds. Code travels apart from Option, so
// that the browser never has to guess whether a string is a function.
type Spec struct {
	Option    Object     `json:"option"`
	Functions []Function `json:"functions,omitempty"`
	Scripts   []string   `json:"scripts,omitempty"` // run once the chart is drawn, with it as `chart`
	Width     string     `json:"width,omitempty"`
	Height    string     `json:"height,omitempty"`
	Theme     string     `json:"theme,omitempty"`
	Renderer  string     `json:"renderer,omitempty"`
	Fit       bool       `json:"fit,omitempty"`     // the browser measures the labels and sets the margins
	Group     string     `json:"group,omitempty"`   // charts of one sweep have the same one, and share cursor and zoom
	Summary   string     `json:"summary,omitempty"` // a few sentences for readers who cannot see the chart
	Thinned   []Thinning `json:"thinned,omitempty"` // the series that hold fewer points than the script gave

	endless bool // the option is nested too deep to copy
}

// A Thinning says that a series was cut down to the points that shape it.
type Thinning struct {
	Series int    `json:"series"` // its index in the option
	Name   string `json:"name"`
	Kept   int    `json:"kept"`
	Total  int    `json:"total"`
}

// A Function is JavaScript that belongs at Path in the option.
type Function struct {
	Path   []string `json:"path"`
	Source string   `json:"source"`
}

const (
	marker = "__f__" // opts.FuncOpts puts this on both sides of its code
	gap    = "-"     // ECharts' missing value
)

// callbacks are the options that take a function although go-echarts types
// them as string or any. Names, titles and data are never among them.
var callbacks = []string{"formatter", "valueFormatter", "labelFormatter", "symbol", "symbolSize", "color", "min", "max", "interval", "position", "sort"}

// New returns the spec of a chart on which Validate has been called.
func New(c *charts.BaseConfiguration) Spec {
	size := c.Initialization
	s := Spec{Width: size.Width, Height: size.Height, Theme: size.Theme, Renderer: size.Renderer}
	option := c.JSON()
	if c.Progressive != nil { // go-echarts puts Animation here
		option["progressive"] = c.Progressive
	}
	s.Option = s.plain(reflect.ValueOf(option), nil).(Object)
	hideNonPositive(s.Option)
	code := strings.NewReplacer(marker, "", "%MY_ECHARTS%", "chart").Replace
	for _, l := range c.EventListeners {
		arguments := []string{strconv.Quote(l.EventName), string(l.Query), string(l.Handler)}
		arguments = slices.DeleteFunc(arguments, func(a string) bool { return a == "" })
		s.Scripts = append(s.Scripts, code("chart.on("+strings.Join(arguments, ",")+")"))
	}
	for _, f := range c.JSFunctions.Fns {
		s.Scripts = append(s.Scripts, code(string(f)))
	}
	return s
}

// plain copies v into maps, slices and scalars as encoding/json would see it,
// except that NaN and Inf become gaps and functions move to s.Functions.
func (s *Spec) plain(v reflect.Value, path []string) any {
	if s.endless = s.endless || len(path) > 1000; s.endless {
		return nil
	}
	for v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	if !v.IsValid() {
		return nil
	}
	if m, ok := v.Interface().(json.Marshaler); ok {
		return m
	}
	switch v.Kind() {
	case reflect.Float32, reflect.Float64:
		if !Finite(v.Float()) {
			return gap
		}
	case reflect.String:
		source, opens := strings.CutPrefix(v.String(), marker)
		source, closes := strings.CutSuffix(source, marker)
		if opens && closes && (v.Type() == reflect.TypeFor[types.FuncStr]() || takesFunction(path)) {
			s.Functions = append(s.Functions, Function{slices.Clone(path), source})
			return nil
		}
		return v.String()
	case reflect.Slice, reflect.Array:
		list := make([]any, v.Len())
		for i := range list {
			list[i] = s.plain(v.Index(i), append(path, strconv.Itoa(i)))
		}
		return list
	case reflect.Map:
		fields := map[string]reflect.Value{}
		for k, field := range v.Seq2() {
			fields[fmt.Sprint(k)] = field
		}
		return s.object(fields, path)
	case reflect.Struct:
		return s.object(jsonFields(v), path)
	}
	return v.Interface()
}

func (s *Spec) object(fields map[string]reflect.Value, path []string) Object {
	o := make(Object, len(fields))
	for _, name := range slices.Sorted(maps.Keys(fields)) {
		if value := s.plain(fields[name], append(path, name)); value != nil {
			o[name] = value
		}
	}
	return o
}

// takesFunction is false throughout data, whose keys may come from a file too.
func takesFunction(path []string) bool {
	return slices.Contains(callbacks, path[len(path)-1]) && path[0] != "dataset" && !slices.Contains(path, "data")
}

// jsonFields returns the fields of a struct under their JSON names.
func jsonFields(v reflect.Value) map[string]reflect.Value {
	fields := map[string]reflect.Value{}
	for i := range v.NumField() {
		f, value := v.Type().Field(i), v.Field(i)
		name, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		empty := value.IsZero() || (value.Kind() == reflect.Slice || value.Kind() == reflect.Map) && value.Len() == 0
		switch {
		case !f.IsExported(), name == "-", empty && strings.Contains(options, "omitempty"):
		case f.Anonymous && name == "" && reflect.Indirect(value).Kind() == reflect.Struct:
			Default(fields, jsonFields(reflect.Indirect(value)))
		case name == "":
			fields[f.Name] = value
		default:
			fields[name] = value
		}
	}
	return fields
}

// Default gives o every entry of defaults that it lacks, at any depth.
func Default[V any](o, defaults map[string]V) {
	for name, d := range defaults {
		if _, set := o[name]; !set {
			o[name] = d
		} else if inner, ok := any(o[name]).(Object); ok {
			more, _ := any(d).(Object)
			Default(inner, more)
		}
	}
}

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Points is the data of a series as (x, y) pairs, which it encodes in full
// precision and without reflection.
type Points [][2]float64

// MarshalJSON writes a gap for a coordinate that is not finite.
func (p Points) MarshalJSON() ([]byte, error) {
	b := append(make([]byte, 0, 40*len(p)+2), '[')
	coordinate := func(x float64, next byte) {
		if Finite(x) {
			b = strconv.AppendFloat(b, x, 'g', -1, 64)
		} else {
			b = strconv.AppendQuote(b, gap)
		}
		b = append(b, next)
	}
	for i, xy := range p {
		if i > 0 {
			b = append(b, ',')
		}
		b = append(b, '[')
		coordinate(xy[0], ',')
		coordinate(xy[1], ']')
	}
	return append(b, ']'), nil
}
