package serve

import (
	"html"
	"slices"
	"strings"

	"wardrop/cmd/internal/notebook"
	"wardrop/cmd/internal/page"
	"wardrop/interp"
)

// addStale gives the cells that failed or did not run the charts that they had
// in a good run. The mark on each is part of the page, so that a download has it too.
func (r *result) addStale(good *result) {
	note := "Stale: this chart is from the last run that succeeded"
	var values []string
	for _, s := range good.page.Settings {
		values = append(values, s.Name+" = "+s.Value)
	}
	if values != nil {
		note += ", with " + strings.Join(values, ", ")
	}
	mark := interp.Output{Kind: interp.Display, Data: map[string]string{
		"text/plain": note + ".",
		"text/html":  `<p class="warning wardrop-stale">` + html.EscapeString(note) + ".</p>",
	}}
	for i, before := range match(good.page.Cells, r.page.Cells) {
		c := r.page.Cells[i]
		if c.Ran && c.Err == nil {
			continue
		}
		old := charts(good.page.Cells[before])
		for _, chart := range old[min(len(charts(c)), len(old)):] {
			c.Add(mark)
			c.Add(chart)
		}
	}
}

func charts(c *page.Cell) []interp.Output {
	return slices.DeleteFunc(c.Outputs(), func(o interp.Output) bool { return !page.IsChart(o) })
}

// match maps the code cells of an edited notebook to those they were, by index.
// Cells with the same source pair first. An edited cell then takes the next
// free one after that of the cell before it.
func match(before, after []*page.Cell) map[int]int {
	bySource := map[string][]int{}
	for j, c := range before {
		if c.Kind == notebook.Code {
			bySource[c.Source] = append(bySource[c.Source], j)
		}
	}
	pairs, taken := map[int]int{}, map[int]bool{}
	for i, c := range after {
		if same := bySource[c.Source]; c.Kind == notebook.Code && len(same) > 0 {
			pairs[i], taken[same[0]], bySource[c.Source] = same[0], true, same[1:]
		}
	}
	next := 0
	for i, c := range after {
		if j, ok := pairs[i]; ok {
			next = j + 1
			continue
		}
		for next < len(before) && before[next].Kind != notebook.Code {
			next++
		}
		if c.Kind == notebook.Code && next < len(before) && !taken[next] {
			pairs[i], taken[next] = next, true
			next++
		}
	}
	return pairs
}
