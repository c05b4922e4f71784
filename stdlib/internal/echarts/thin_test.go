package echarts

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const many = 100_001

func graph(f func(i int) (x, y float64)) Points {
	points := make(Points, many)
	for i := range points {
		points[i][0], points[i][1] = f(i)
	}
	return points
}

func thin(t *testing.T, keep []float64, list ...Points) (thinned []Points) {
	t.Helper()
	var series []any
	for _, p := range list {
		series = append(series, Object{"type": "line", "data": p})
	}
	s := Spec{Option: Object{"series": series}}
	s.Thin(keep)
	for i, one := range series {
		p := one.(Object)["data"].(Points)
		if got := s.Thinned[i]; got != (Thinning{Series: i, Kept: len(p), Total: many}) || len(p) > 8000 {
			t.Fatalf("%+v for %d points", got, len(p))
		}
		thinned = append(thinned, p)
	}
	return thinned
}

func TestThinningKeepsPeaksCornersAndGaps(t *testing.T) {
	wavy := graph(func(i int) (x, y float64) { return float64(i), math.Sin(float64(i) / 1000) })
	wavy[777][1] += 1e-3
	wavy[50_003][1] = math.NaN()
	bent := graph(func(i int) (x, y float64) { return float64(i), float64(i + 3*max(0, i-31_417)) })
	got := thin(t, []float64{12_345}, wavy, bent)
	for i := 1; i < many-1; i++ {
		turns := (wavy[i][1]-wavy[i-1][1])*(wavy[i+1][1]-wavy[i][1]) < 0
		if (turns || i == 12_345 || i == 50_002 || i == 50_004) && !slices.Contains(got[0], wavy[i]) {
			t.Errorf("point %d is lost", i)
		}
	}
	if !slices.ContainsFunc(got[0], func(p [2]float64) bool { return !drawn(p) }) {
		t.Error("the gap is bridged")
	}
	if !slices.Contains(got[1], bent[31_417]) {
		t.Error("the corner is lost")
	}
}

func TestThinningKeepsTheEnvelopeOfNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	noise := graph(func(i int) (x, y float64) { return float64(i), random.Float64() })
	for i := 500; i < many; i += 1000 {
		noise[i][1] = 2 + random.Float64()
	}
	got := thin(t, nil, noise)[0]
	for i := 500; i < many; i += 1000 {
		if !slices.Contains(got, noise[i]) {
			t.Errorf("the spike at %d is lost", i)
		}
	}
}

func TestThinningFollowsACurveThatTurnsBack(t *testing.T) {
	got := thin(t, nil, graph(func(i int) (x, y float64) { return math.Sincos(2 * math.Pi * float64(i) / (many - 1)) }))[0]
	length := 0.0
	for i, p := range got[1:] {
		length += math.Hypot(p[0]-got[i][0], p[1]-got[i][1])
	}
	if math.Abs(length-2*math.Pi) > 1e-4 {
		t.Errorf("the circle is %g long", length)
	}
}

func TestThinningSurvivesDegenerateSeries(t *testing.T) {
	for _, f := range []func(i int) (x, y float64){
		func(i int) (x, y float64) { return 1, 1 },
		func(i int) (x, y float64) { return math.NaN(), math.NaN() },
		func(i int) (x, y float64) { return 1, float64(i) },
		func(i int) (x, y float64) { return float64(i), 1 / float64(i%2) },
	} {
		thin(t, []float64{-1, 1e9}, graph(f))
	}
}
