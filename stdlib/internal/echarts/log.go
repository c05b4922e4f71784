package echarts

import (
	"math"
	"slices"
)

// hideNonPositive makes gaps of the values that a log axis cannot show. Given
// one of them, ECharts draws nothing at all.
func hideNonPositive(option Object) {
	series, _ := option["series"].([]any)
	for dimension, name := range []string{"xAxis", "yAxis"} {
		for _, s := range series {
			one, _ := s.(Object)
			points, ok := one["data"].(Points)
			if !ok || axisOf(option, name, one)["type"] != "log" {
				continue
			}
			points = slices.Clone(points)
			for i := range points {
				if points[i][dimension] <= 0 {
					points[i][dimension] = math.NaN()
				}
			}
			s.(Object)["data"] = points
		}
	}
}
