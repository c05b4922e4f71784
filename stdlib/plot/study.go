package plot

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"

	"wardrop/solver"
	"wardrop/stdlib/internal/cell"
	"wardrop/stdlib/internal/echarts"
)

const (
	anarchy    = "Price of anarchy"
	noResult   = "no result"
	mostCurves = 60 // beyond which colours and dashes come round again
)

func priceOfAnarchy(c solver.Comparison) float64 { return c.PriceOfAnarchy }

// A Figure is a heatmap or a slider that a notebook can show.
type Figure struct {
	about   string
	options []charts.GlobalOpts
	draw    func(options []charts.GlobalOpts) (echarts.Spec, error)
	err     error
}

// SetGlobalOptions lays go-echarts options over the figure, or over every
// frame of a slider, and returns it.
func (f *Figure) SetGlobalOptions(options ...charts.GlobalOpts) *Figure {
	f.options = append(f.options, options...)
	return f
}

// String describes the figure in one line.
func (f *Figure) String() string {
	if err := f.fault(); err != nil {
		return "[" + err.Error() + "]"
	}
	return "[" + strings.Join(strings.Fields(f.about), " ") + "]"
}

func (f *Figure) fault() error {
	if f == nil || f.draw == nil && f.err == nil {
		return errors.New("nothing to plot: make a figure with plot.Heatmap or plot.Slider")
	}
	return f.err
}

// Bundle returns the figure by MIME type, as [Chart.Bundle] does.
func (f *Figure) Bundle() (map[string]string, error) {
	if err := f.fault(); err != nil {
		return nil, err
	}
	spec, err := f.draw(f.options)
	if err != nil {
		return nil, err
	}
	data, err := json.Marshal(spec)
	if err != nil {
		return nil, fmt.Errorf("%s cannot be drawn: %w", f, err)
	}
	return cell.Bundle{cell.Plain: f.String(), cell.Chart: string(data)}, nil
}

// Family draws the price of anarchy against a study's X, with a curve for each
// of up to 60 values of its Y. Curves against demand pass through their kinks.
// A gap breaks its curve, and the subtitle gives the reason for the first.
func Family(study solver.Study) *Chart {
	c := FamilyOf(study, anarchy, priceOfAnarchy)
	var points []*solver.Comparison
	for j := range study.Trials {
		for i := range study.Trials[j] {
			points = append(points, &study.Trials[j][i].Comparison)
		}
	}
	for j := range study.Curves {
		for i := range study.Curves[j].Kinks {
			points = append(points, &study.Curves[j].Kinks[i])
		}
	}
	c.yLimits = ratioLimits(points)
	return c
}

// FamilyOf is [Family] for any quantity. It calls value at once, never at a gap.
func FamilyOf(study solver.Study, name string, value func(solver.Comparison) float64) *Chart {
	c := XY(titleOf(study, name), study.X.Name, name)
	if c.err = checkStudy(study, value != nil); c.err != nil {
		return c
	}
	rows, columns := rising(study.Y.Values), rising(study.X.Values)
	if len(rows) > mostCurves {
		c.err = fmt.Errorf("%d values of %q are too many curves; a family has at most %d, so use plot.Heatmap", len(rows), study.Y.Name, mostCurves)
		return c
	}
	for k, label := range valueLabels(study.Y.Values, rows) {
		j := rows[k]
		var points [][2]float64
		suffix := " (" + noResult + ")"
		for _, i := range columns {
			y := math.NaN()
			if t := study.Trials[j][i]; t.Err == nil {
				y, suffix = value(t.Comparison), ""
			}
			points = append(points, [2]float64{study.X.Values[i], y})
		}
		if study.Curves != nil {
			for _, kink := range study.Curves[j].Kinks {
				points, c.kinks = append(points, [2]float64{kink.Demand, value(kink)}), append(c.kinks, kink.Demand)
			}
			slices.SortStableFunc(points, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
			points = slices.CompactFunc(points, func(a, b [2]float64) bool { return a[0] == b[0] })
		}
		xs, ys := make([]float64, len(points)), make([]float64, len(points))
		for i, p := range points {
			xs[i], ys[i] = p[0], p[1]
		}
		c.Add(study.Y.Name+" = "+label+suffix, xs, ys)
	}
	c.Title.Subtitle = gapNote(study)
	return c
}

// checkStudy guards against a study that a script has made or cut up itself.
func checkStudy(s solver.Study, hasFunc bool) error {
	misshapen := func(row []solver.Trial) bool { return len(row) != len(s.X.Values) }
	notFinite := func(x float64) bool { return !echarts.Finite(x) }
	switch {
	case len(s.Trials) == 0 || len(s.X.Values) == 0:
		return errors.New("nothing to plot: the study has no points; make one with solver.Vary or solver.VaryTwo")
	case len(s.Trials) != len(s.Y.Values) || slices.ContainsFunc(s.Trials, misshapen) || s.Curves != nil && len(s.Curves) != len(s.Trials):
		return errors.New("the study's trials and curves do not match the values of its X and Y")
	case slices.ContainsFunc(s.X.Values, notFinite) || slices.ContainsFunc(s.Y.Values, notFinite):
		return errors.New("the values of the study's X and Y must be finite")
	case !hasFunc:
		return errors.New("the function to plot the study with is nil")
	}
	return nil
}

func titleOf(s solver.Study, name string) string {
	title := fmt.Sprintf("%s by %s and %s", name, s.X.Name, s.Y.Name)
	if s.Curves == nil && len(s.Trials) > 0 && len(s.Trials[0]) > 0 {
		title += fmt.Sprintf(", at demand %.7g", s.Trials[0][0].Demand)
	}
	return title
}

// gapNote counts the gaps and explains the first. It is empty if there are none.
func gapNote(s solver.Study) string {
	gaps, first := 0, ""
	for j, row := range s.Trials {
		for i, t := range row {
			if t.Err == nil {
				continue
			}
			if gaps++; gaps == 1 {
				first = fmt.Sprintf("%s: %v", placeOf(s, i, j), t.Err)
			}
		}
	}
	if gaps == 0 {
		return ""
	}
	return fmt.Sprintf("No result at %d of %d points. The first is at %s.", gaps, len(s.X.Values)*len(s.Y.Values), first)
}

func placeOf(s solver.Study, i, j int) string {
	return fmt.Sprintf("%s = %.7g, %s = %.7g", s.X.Name, s.X.Values[i], s.Y.Name, s.Y.Values[j])
}

// rising returns the indexes of the distinct values, from least to greatest.
func rising(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	return slices.CompactFunc(order, func(a, b int) bool { return values[a] == values[b] })
}

// valueLabels writes the values at the given indexes with six digits, or as many
// more as it takes to tell them apart.
func valueLabels(values []float64, order []int) []string {
	for digits := 6; ; digits++ {
		labels := make([]string, len(order))
		for k, i := range order {
			labels[k] = strconv.FormatFloat(values[i], 'g', digits, 64)
		}
		if labels = slices.Compact(labels); len(labels) == len(order) {
			return labels
		}
	}
}
