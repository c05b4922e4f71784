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
		axes, _ := option[name].([]any)
		if len(axes) == 0 || axes[0].(Object)["type"] != "log" {
			continue
		}
		for _, s := range series {
			points, ok := s.(Object)["data"].(Points)
			if !ok {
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
