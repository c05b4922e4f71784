package plot

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"slices"
	"strings"

	"wardrop/solver"
	"wardrop/stdlib/internal/echarts"
)

// summary says in words what the chart shows.
func (c *Chart) summary(spec *echarts.Spec) string {
	name := func(axis, otherwise string) string {
		var text string
		if axes, _ := spec.Option[axis].([]any); len(axes) > 0 {
			text, _ = axes[0].(object)["name"].(string)
		}
		return cmp.Or(text, otherwise)
	}
	opening := fmt.Sprintf("%s: %s against %s.", cmp.Or(c.heading(), "Chart"), name("yAxis", "y"), name("xAxis", "x"))
	return echarts.Sentences(slices.Concat([]string{opening}, spec.Describe(), c.notes)...)
}

// note adds a sentence that ends in a list, unless the list is empty.
func (c *Chart) note(opening string, items []string) {
	const most = 8
	if n := len(items); n > most {
		items = append(items[:most-1:most-1], fmt.Sprintf("and %d more", n-most+1))
	}
	if len(items) > 0 {
		c.notes = append(c.notes, opening+" "+strings.Join(items, ", ")+".")
	}
}

// groupOf names a sweep by its contents, so that the name does not depend on
// what else has been drawn.
func groupOf(stop solver.Stop, points []*solver.Comparison) string {
	h := fnv.New64a()
	for _, l := range stop {
		fmt.Fprintf(h, "%q %v", l.Name, l.Time)
	}
	const probes = 32
	for k := range probes + 1 {
		p := points[k*(len(points)-1)/probes]
		fmt.Fprintln(h, len(points), p.Demand, p.Equilibrium.Cost, p.Optimum.Cost)
	}
	return fmt.Sprintf("sweep-%016x", h.Sum64())
}

// sharedGroup is empty if the script has changed the demand axis, since the
// same zoom would then show other demands than in the sweep's other charts.
func (c *Chart) sharedGroup() string {
	if len(c.XAxisList) != 1 || len(c.MultiSeries) != len(c.styles) {
		return ""
	}
	if x := c.XAxisList[0]; x.Min != nil || x.Max != nil || x.Scale != nil || cmp.Or(x.Type, "value") != "value" {
		return ""
	}
	return c.group
}
