package echarts

import (
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
)

// Describe returns a sentence on each series that has data, for a Summary.
func (s *Spec) Describe() []string {
	const most = 12
	var sentences []string
	list, _ := s.Option["series"].([]any)
	for i, item := range list {
		series := item.(Object)
		name, _ := series["name"].(string)
		if name == "" {
			name = fmt.Sprint("series ", i+1)
		}
		var text string
		switch data := series["data"].(type) {
		case Points:
			text = describePoints(data, series["type"] == "line")
		case []any:
			text = s.describeItems(series, data)
		}
		if text != "" {
			sentences = append(sentences, "“"+name+"” "+text+".")
		}
	}
	if n := len(sentences); n > most {
		sentences = append(sentences[:most-2], fmt.Sprintf("There are %d more series.", n-most+2))
	}
	return sentences
}

// Figure formats a number for a sentence.
func Figure(x float64) string {
	if a := math.Abs(x); a >= 1e5 && a < 1e12 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 5, 64)
}

func describePoints(points Points, joined bool) string {
	if len(points) == 0 {
		return ""
	}
	ends := (&column{points: points, dimension: 1}).extremes(0, len(points))
	if ends == nil {
		return "has no value that can be drawn"
	}
	first, last := 0, len(points)-1
	for !drawn(points[first]) {
		first++
	}
	for !drawn(points[last]) {
		last--
	}
	y := func(i int) string { return Figure(points[i][1]) }
	at := func(i int) string { return y(i) + " at " + Figure(points[i][0]) }
	switch {
	case first == last:
		return "is " + at(first)
	case y(ends[0]) == y(ends[1]):
		return "stays at " + y(first)
	case !joined:
		return fmt.Sprintf("has %d points; the lowest is %s and the highest %s", len(points), at(ends[0]), at(ends[1]))
	}
	text := "goes from " + at(first) + " to " + at(last)
	for k, word := range []string{"; its lowest is ", "; its highest is "} {
		if i := ends[k]; y(i) != y(first) && y(i) != y(last) {
			text += word + at(i)
		}
	}
	return text
}

// describeItems covers the series whose items have one value each.
func (s *Spec) describeItems(series Object, items []any) string {
	if len(items) == 0 {
		return ""
	}
	labels, _ := axisOf(s.Option, "xAxis", series)["data"].([]any)
	if labels == nil {
		labels, _ = axisOf(s.Option, "yAxis", series)["data"].([]any)
	}
	values := make(Points, len(items))
	for i, item := range items {
		v, _ := number(valueOf(item))
		values[i] = [2]float64{float64(i), v}
	}
	ends := (&column{points: values, dimension: 1}).extremes(0, len(values))
	if ends == nil {
		return fmt.Sprintf("is a %v series of %d items", series["type"], len(items))
	}
	at := func(i int) string {
		text := Figure(values[i][1])
		if item, _ := items[i].(Object); item["name"] != nil {
			return fmt.Sprintf("%s (%v)", text, item["name"])
		} else if i < len(labels) {
			return fmt.Sprintf("%s (%v)", text, labels[i])
		}
		return text
	}
	if len(items) == 1 {
		return "is " + at(0)
	}
	return fmt.Sprintf("has %d values; the lowest is %s and the highest %s", len(items), at(ends[0]), at(ends[1]))
}

// Sentences joins sentences into a Summary.
func Sentences(list ...string) string {
	return strings.Join(strings.Fields(strings.Join(list, " ")), " ")
}

func valueOf(item any) any {
	if o, ok := item.(Object); ok {
		return o["value"]
	}
	return item
}

// number returns NaN for what is not a number.
func number(v any) (float64, bool) {
	switch r := reflect.ValueOf(v); {
	case r.CanFloat():
		return r.Float(), true
	case r.CanInt():
		return float64(r.Int()), true
	case r.CanUint():
		return float64(r.Uint()), true
	}
	return math.NaN(), false
}
