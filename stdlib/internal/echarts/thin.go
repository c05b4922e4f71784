package echarts

import (
	"math"
	"slices"
	"sort"
)

const (
	longSeries  = 1000 // a series of no more points is never thinned
	chartPoints = 8000 // what the long series of a chart share: about 300 KB
	fewestRows  = 200
	mostRows    = 2000
)

// Thin cuts the long line series down to the points that shape them, and
// records that in s.Thinned. Points at the given values of x always stay.
//
// Series with the same x values keep the same ones, because a tooltip lists
// only the series that have a point under the cursor.
func (s *Spec) Thin(keep []float64) {
	list, _ := s.Option["series"].([]any)
	points := func(i int) Points {
		p, _ := list[i].(Object)["data"].(Points)
		return p
	}
	var families [][]int
	long := 0
	for i := range list {
		if list[i].(Object)["type"] != "line" || len(points(i)) <= longSeries {
			continue
		}
		long++
		sameX := func(a, b [2]float64) bool { return math.Float64bits(a[0]) == math.Float64bits(b[0]) }
		if k := slices.IndexFunc(families, func(f []int) bool { return slices.EqualFunc(points(f[0]), points(i), sameX) }); k >= 0 {
			families[k] = append(families[k], i)
		} else {
			families = append(families, []int{i})
		}
	}
	for _, family := range families {
		rows := min(max(chartPoints/long, fewestRows), mostRows)
		if len(points(family[0])) <= rows {
			continue
		}
		xAxis := axisOf(s.Option, "xAxis", list[family[0]].(Object))
		t := newThinner(points(family[0]), xAxis, rows)
		for _, i := range family {
			t.add(column{points: points(i), dimension: 1, log: axisOf(s.Option, "yAxis", list[i].(Object))["type"] == "log"})
		}
		t.choose(xAxis, keep)
		for k, i := range family {
			series, total := list[i].(Object), len(points(i))
			kept := t.columns[len(t.columns)-len(family)+k].pick(t.shared)
			if series["data"] = kept; len(kept) < total {
				name, _ := series["name"].(string)
				s.Thinned = append(s.Thinned, Thinning{Series: i, Name: name, Kept: len(kept), Total: total})
			}
		}
	}
	slices.SortFunc(s.Thinned, func(a, b Thinning) int { return a.Series - b.Series })
}

// axisOf returns the "xAxis" or "yAxis" of a series, or nil.
func axisOf(option Object, name string, series Object) Object {
	axes, _ := option[name].([]any)
	if i, _ := series[name+"Index"].(int); 0 <= i && i < len(axes) {
		axis, _ := axes[i].(Object)
		return axis
	}
	return nil
}

// A column is one coordinate of a series, as its axis places it.
type column struct {
	points    Points
	dimension int
	log       bool
	height    float64 // from its least value to its greatest
	own       []int   // points that only this series keeps
}

// at is NaN at a gap.
func (c *column) at(i int) float64 {
	switch p := c.points[i]; {
	case !drawn(p):
		return math.NaN()
	case c.log:
		return math.Log(p[c.dimension])
	default:
		return p[c.dimension]
	}
}

// extremes returns where the column is least and greatest in [from, to), or
// nothing if that is all gaps.
func (c *column) extremes(from, to int) []int {
	low, high, least, most := -1, -1, math.Inf(1), math.Inf(-1)
	for i := from; i < to; i++ {
		v := c.at(i)
		if v < least {
			low, least = i, v
		}
		if v > most {
			high, most = i, v
		}
	}
	if low < 0 || high < 0 {
		return nil
	}
	return []int{low, high}
}

// features returns the edges of gaps, and the peaks and troughs that stand out
// by more than noise. It gives up once there are more than limit.
func (c *column) features(noise float64, limit int) (found []int, ok bool) {
	direction, best, top, gap := 0.0, 0, 0.0, true
	for i := range c.points {
		switch v := c.at(i); {
		case math.IsNaN(v):
			if !gap {
				found = append(found, best, i-1)
			}
			gap = true
		case gap:
			found = append(found, i)
			direction, best, top, gap = 0, i, v, false
		case direction*(v-top) > 0:
			best, top = i, v
		case math.Abs(v-top) > noise:
			found = append(found, best)
			direction, best, top = math.Copysign(1, v-top), i, v
		}
		if len(found) > limit {
			return nil, false
		}
	}
	return append(found, best), true
}

// pick returns the chosen points, with a gap wherever the series had one.
func (c *column) pick(shared []int) Points {
	var kept Points
	last := -1
	for _, i := range sorted(slices.Concat(shared, c.own)) {
		if last >= 0 && drawn(c.points[last]) && drawn(c.points[i]) {
			if k := slices.IndexFunc(c.points[last:i], func(p [2]float64) bool { return !drawn(p) }); k >= 0 {
				kept = append(kept, c.points[last+k])
			}
		}
		kept, last = append(kept, c.points[i]), i
	}
	return kept
}

func drawn(p [2]float64) bool { return Finite(p[0]) && Finite(p[1]) }

func sorted(list []int) []int {
	slices.Sort(list)
	return slices.Compact(list)
}

// A thinner chooses among the points of series that have the same x values.
type thinner struct {
	x       column
	ordered bool // x never falls; otherwise the curve is followed by index
	rows    int  // how many points to aim for
	columns []*column
	shared  []int
}

func newThinner(points Points, axis Object, rows int) *thinner {
	t := &thinner{x: column{points: points, log: axis["type"] == "log"}, rows: rows, ordered: true}
	last := math.Inf(-1)
	for _, p := range points {
		if Finite(p[0]) {
			t.ordered, last = t.ordered && p[0] >= last, p[0]
		} else if last > math.Inf(-1) { // only leading ones, as on a log axis, leave x searchable
			t.ordered = false
		}
	}
	if !t.ordered {
		t.add(t.x)
	}
	return t
}

// place is how far along the curve a point lies.
func (t *thinner) place(i int) float64 {
	switch x := t.x.points[i][0]; {
	case !t.ordered:
		return float64(i)
	case t.x.log:
		return math.Log(x)
	default:
		return x
	}
}

// add keeps a column's peaks, troughs and gaps. Where they are too many to tell
// apart, it keeps the highest and lowest point of each short stretch.
func (t *thinner) add(c column) {
	t.columns = append(t.columns, &c)
	n := len(c.points)
	ends := c.extremes(0, n)
	if ends == nil {
		return
	}
	t.shared = append(t.shared, ends...)
	low, high := c.at(ends[0]), c.at(ends[1])
	size := max(math.Abs(low), math.Abs(high))
	if c.height = high - low; c.height <= 1e-13*size { // rounding is no shape
		c.height = math.Inf(1)
	}
	t.shared = append(t.shared, t.corners(&c, 1e-10*size)...)
	for _, noise := range []float64{1e-12 * size, 1e-9 * size, 1e-6 * (high - low)} {
		if found, ok := c.features(noise, mostRows); ok {
			if len(found) <= t.rows/8 {
				t.shared = append(t.shared, found...)
				return
			}
			c.own = found
		}
	}
	if c.own == nil {
		for k := range longSeries {
			c.own = append(c.own, c.extremes(k*n/longSeries, (k+1)*n/longSeries)...)
		}
		c.height = math.Inf(1) // more points would not help
	}
	if c.dimension == 0 {
		t.shared, c.own = append(t.shared, c.own...), nil
	}
}

// corners returns the points at which the slope changes far more than it does
// two points to either side, or nothing if they are so many as to be noise.
func (t *thinner) corners(c *column, noise float64) (found []int) {
	var turns [5]float64 // at the points from i-5 to i-1
	place, value, slope := t.place(0), c.at(0), math.NaN()
	for i := 1; i < len(c.points); i++ {
		p, v := t.place(i), c.at(i)
		next := (v - value) / (p - place)
		copy(turns[:], turns[1:])
		turns[4] = math.Abs(next - slope)
		if i > 5 && turns[2] > 10*(turns[0]+turns[4]) && turns[2]*(p-place) > noise {
			if found = append(found, i-3); len(found) > t.rows/2 {
				return nil
			}
		}
		place, value, slope = p, v, next
	}
	return found
}

// choose adds the ends, the points asked for, and even steps for the cursor to
// rest on. It spends what is left where the drawn curve strays most.
func (t *thinner) choose(axis Object, keep []float64) {
	points := t.x.points
	n := len(points)
	t.shared = append(t.shared, 0, n-1)
	first, last := 0, n-1
	if t.ordered {
		find := func(x float64) int { return min(sort.Search(n, func(i int) bool { return points[i][0] >= x }), n-1) }
		for _, x := range keep {
			t.shared = append(t.shared, find(x))
		}
		first = find(-math.MaxFloat64)
		if x, ok := number(axis["min"]); ok {
			first = max(first, find(x)-1)
		}
		if x, ok := number(axis["max"]); ok {
			last = find(x)
		}
	}
	from, to, steps := t.place(first), t.place(last), t.rows/2
	for k := range steps + 1 {
		place := from + (to-from)*float64(k)/float64(steps)
		t.shared = append(t.shared, min(sort.Search(n, func(i int) bool { return t.place(i) >= place }), n-1))
	}
	t.shared = sorted(t.shared)

	var spans []span
	for k := 1; k < len(t.shared); k++ {
		spans = append(spans, t.span(t.shared[k-1], t.shared[k]))
	}
	for range max(t.rows-len(t.shared), t.rows/4) {
		k := 0
		for i := range spans {
			if spans[i].stray > spans[k].stray {
				k = i
			}
		}
		s := spans[k]
		if s.stray < 1e-9 {
			break
		}
		t.shared = append(t.shared, s.worst)
		spans[k] = t.span(s.from, s.worst)
		spans = append(spans, t.span(s.worst, s.to))
	}
}

// A span is the points between two that are kept.
type span struct {
	from, to, worst int
	stray           float64 // of worst from the chord, as a share of its column's height
}

func (t *thinner) span(from, to int) span {
	s := span{from: from, to: to}
	start, width := t.place(from), t.place(to)-t.place(from)
	for _, c := range t.columns {
		base, slope := c.at(from), (c.at(to)-c.at(from))/width
		for i := from + 1; i < to; i++ {
			if stray := math.Abs(c.at(i)-base-slope*(t.place(i)-start)) / c.height; stray > s.stray {
				s.worst, s.stray = i, stray
			}
		}
	}
	return s
}
