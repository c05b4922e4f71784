package plot

import (
	"cmp"
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"strings"

	"wardrop/solver"
	"wardrop/stdlib/internal/echarts"
	"wardrop/stdlib/internal/render"
)

// Tolls draws, for each line, the toll that makes the optimum an equilibrium.
// The curve comes from solver.SweepTolls.
func Tolls(curve solver.TollCurve) *Chart {
	d := newDrawing("Tolls", tollAxis, lineColours, curve.Curve)
	points := merge(curve.Points, curve.Kinks, func(p *solver.TollPoint) float64 { return p.Demand })
	for _, k := range curve.Kinks {
		d.kinks = append(d.kinks, k.Demand)
	}
	names := render.LineNames(curve.Curve.Stop, len(curve.Curve.Stop))
	for i, colour := range colourPlaces(names) {
		data := make(echarts.Points, len(points))
		for k, p := range points {
			if data[k] = [2]float64{p.Demand, math.NaN()}; i < len(p.Tolls) {
				data[k][1] = p.Tolls[i]
			}
		}
		d.stroke(names[i], colour, "solid", data)
	}
	return d.mark(optimum)
}

// Strategies draws the share of passengers who follow each strategy, at the
// equilibrium and at the optimum. The curve comes from solver.SweepStrategies.
// A strategy takes the colour of its slowest line, unless another has it.
func Strategies(curve solver.StrategyCurve) *Chart {
	return shares("Strategies at the equilibrium and the optimum", curve, equilibrium, optimum)
}

// EquilibriumStrategies is [Strategies] for the equilibrium alone.
func EquilibriumStrategies(curve solver.StrategyCurve) *Chart {
	return shares("Equilibrium strategies", curve, equilibrium)
}

// OptimumStrategies is [Strategies] for the optimum alone.
func OptimumStrategies(curve solver.StrategyCurve) *Chart {
	return shares("Optimal strategies", curve, optimum)
}

// A set is the lines of a strategy, with its shares in percent by outcome.
type set struct {
	lines  []int // fastest first
	shares map[string]echarts.Points
}

func shares(title string, curve solver.StrategyCurve, outcomes ...outcome) *Chart {
	stop := curve.Curve.Stop
	d := newDrawing(title, shareAxis, lineColours, curve.Curve)
	d.yLimits = object{"min": 0, "max": 100}
	names := render.LineNames(stop, len(stop))
	faster := func(i, j int) int {
		return cmp.Or(cmp.Compare(stop[i].Time, stop[j].Time), cmp.Compare(names[i], names[j]))
	}
	points := merge(curve.Points, curve.Kinks, func(p *solver.StrategyPoint) float64 { return p.Demand })
	none := make(echarts.Points, len(points))
	for k, p := range points {
		if none[k][0] = p.Demand; p.Demand == 0 {
			none[k][1] = math.NaN() // nobody, so no shares
		}
	}
	// Both outcomes are read, so that a strategy has one colour in all three charts.
	sets := map[string]*set{}
	var key []byte
	for k, p := range points {
		for o, list := range map[string][]solver.Strategy{equilibrium.name: p.Equilibrium, optimum.name: p.Optimum} {
			for _, s := range list {
				share := 100 * s.Flow / p.Demand
				if !(share > 1e-7) { // rounding, where a strategy begins or ends
					continue
				}
				key = key[:0]
				for _, i := range s.Lines {
					if i < 0 || i >= len(stop) {
						return d.refuse("strategy", "has the index %d, but the stop has %d lines", i, len(stop))
					}
					key = binary.AppendUvarint(key, uint64(i))
				}
				found := sets[string(key)]
				if found == nil {
					found = &set{slices.SortedFunc(slices.Values(s.Lines), faster), map[string]echarts.Points{}}
					sets[string(key)] = found
				}
				if found.shares[o] == nil {
					found.shares[o] = slices.Clone(none)
				}
				found.shares[o][k][1] += share
			}
		}
	}
	backwards := func(s *set) []int {
		lines := slices.Clone(s.lines)
		slices.Reverse(lines)
		return lines
	}
	places, taken, spare := colourPlaces(names), map[int]bool{}, len(names)
	for _, s := range slices.SortedFunc(maps.Values(sets), func(a, b *set) int { return slices.CompareFunc(backwards(a), backwards(b), faster) }) {
		colour := spare
		if n := len(s.lines); n > 0 && !taken[s.lines[n-1]] {
			colour, taken[s.lines[n-1]] = places[s.lines[n-1]], true
		} else {
			spare++
		}
		for _, o := range outcomes {
			if data := s.shares[o.name]; data != nil {
				d.stroke(o.label(s.name(stop, names), len(outcomes)), colour, o.stroke, data)
			}
		}
	}
	return d.mark(outcomes...)
}

// name lists the lines, unless they are many and simply the fastest.
func (s *set) name(stop solver.Stop, names []string) string {
	if n := len(s.lines); n > 3 {
		last, noSlower := s.lines[n-1], 0
		for _, l := range stop {
			if l.Time <= stop[last].Time {
				noSlower++
			}
		}
		if noSlower == n {
			return "all up to " + names[last]
		}
	}
	list := make([]string, len(s.lines))
	for k, i := range s.lines {
		list[k] = names[i]
	}
	return strings.Join(list, " + ")
}
