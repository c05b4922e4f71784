package interp

import (
	"fmt"
	"slices"
	"testing"
	"time"

	yaegi "github.com/traefik/yaegi/interp"
	yaegilib "github.com/traefik/yaegi/stdlib"
)

// The loops declare their variables outside, where raw yaegi is at its quickest.
const loopDeclarations = `
import "math"
type point struct{ x, y float64 }
var result float64
func fib(n int) int { if n < 2 { return n }; return fib(n-1) + fib(n-2) }
func (p point) norm() float64 { return p.x*p.x + p.y*p.y }
func half(x float64) float64 { return math.Abs(x) / 2 }
`

var loops = []struct{ name, body string }{
	{"arithmetic", "s, x := 0.0, 0.0\nfor i := 0; i < 20000; i++ { x = float64(i); s += x*x/(1+x) }"},
	{"math", "s := 0.0\nfor i := 0; i < 20000; i++ { s += math.Pow(float64(i), 0.2) }"},
	{"slice", "s, xs := 0.0, make([]float64, 20000)\nfor i := 1; i < len(xs); i++ { xs[i] = xs[i-1]*0.5 + 1; s += xs[i] }"},
	{"range", "s, xs := 0.0, make([]float64, 20000)\nfor i, x := range xs { xs[i] = x + 1; s += x }"},
	{"weighted", "s, xs, ws := 0.0, make([]float64, 20000), make([]float64, 20000)\nfor i := range xs { s += xs[i] * ws[i] }"},
	{"matrix", "s, m := 0.0, make([][]float64, 140)\nfor i := range m { m[i] = make([]float64, 140) }\n" +
		"for i := 0; i < 140; i++ { for j := 0; j < 140; j++ { m[i][j] = m[j][i] + 1; s += m[i][j] } }"},
	{"branches", "s := 0.0\nfor i := 0; i < 20000; i++ { if i%3 == 0 && s > 1 { s /= 2 } else { s++ } }"},
	{"bisection", "s, hi, mid := 0.0, 9.0, 0.0\nfor i := 0; i < 20000; i++ { mid = (s + hi) / 2; if mid*mid > 2 { hi = mid } else { s = mid } }"},
	{"map", "s, m := 0.0, map[int]float64{}\nfor i := 0; i < 20000; i++ { m[i%64] += 1; s += m[i%64] }"},
	{"methods", "s, p := 0.0, point{1, 2}\nfor i := 0; i < 20000; i++ { s += p.norm() }"},
	{"closure", "s := 0.0\nadd := func(x float64) { s += x }\nfor i := 0; i < 20000; i++ { add(1) }"},
	{"fields", "s, p := 0.0, &point{}\nfor i := 0; i < 20000; i++ { p.x += p.y + 1; s += p.x }"},
	{"append", "s, xs := 0.0, []float64{}\nfor i := 0; i < 20000; i++ { xs = append(xs, s); s++ }"},
	{"calls", "s := 0.0\nfor i := 0; i < 20000; i++ { s = half(s) + 1 }"},
	{"recursion", "s := float64(fib(19))"},
}

// BenchmarkLoop reports how many times slower than raw yaegi a loop is, in a
// function and among a cell's own statements. The three take turns, and each
// counts its best time, so other work on the machine matters little.
func BenchmarkLoop(b *testing.B) {
	for _, loop := range loops {
		b.Run(loop.name, func(b *testing.B) {
			declarations := loopDeclarations + "func work() {\n" + loop.body + "\nresult = s\n}"
			raw := yaegi.New(yaegi.Options{})
			if err := raw.Use(yaegilib.Symbols); err != nil {
				b.Fatal(err)
			}
			if _, err := raw.Eval(declarations); err != nil {
				b.Fatal(err)
			}
			work, _ := raw.Eval("work")
			s := startReal(b)
			transcript(b.Context(), s, Cell{Source: declarations})
			// A cell times itself, to leave out its compilation.
			timed := func(body string) time.Duration {
				got := transcript(b.Context(), s, Cell{Source: "began := time.Now()\n" + body + "\nfmt.Print(time.Since(began))"})
				d, err := time.ParseDuration(got)
				if err != nil {
					b.Fatal(got)
				}
				return d
			}
			var plain, inFunction, inCell []time.Duration
			for b.Loop() {
				began := time.Now()
				work.Call(nil)
				plain = append(plain, time.Since(began))
				inFunction, inCell = append(inFunction, timed("work()")), append(inCell, timed(loop.body))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(slices.Min(plain).Microseconds()), "µs-raw")
			b.ReportMetric(float64(slices.Min(inFunction))/float64(slices.Min(plain)), "×function")
			b.ReportMetric(float64(slices.Min(inCell))/float64(slices.Min(plain)), "×cell")
		})
	}
}

// BenchmarkLongSession reports the median time of cells 6 to 55 of one session and
// 976 to 1,025 of another. They take turns, so a drift in the machine's speed
// reaches both. Each cell declares a variable, a function and a closure.
func BenchmarkLongSession(b *testing.B) {
	timed := func(s *Session, i int) time.Duration {
		source := fmt.Sprintf("x%d := %[1]d.0\nfunc f%[1]d() float64 { return math.Sqrt(x%[1]d) }\ng := func() float64 { return f%[1]d() }\n_ = g()", i)
		began := time.Now()
		if got := transcript(b.Context(), s, Cell{Source: source}); got != "" {
			b.Fatal(got)
		}
		return time.Since(began)
	}
	after := func(cells int) *Session {
		s := startReal(b)
		for i := 1; i <= cells; i++ {
			timed(s, i)
		}
		return s
	}
	var early, late []time.Duration
	for b.Loop() {
		old, young := after(975), after(5)
		for i := 1; i <= 50; i++ {
			early, late = append(early, timed(young, 5+i)), append(late, timed(old, 975+i))
		}
		old.Close()
		young.Close()
	}
	slices.Sort(early)
	slices.Sort(late)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(early[len(early)/2].Microseconds()), "µs-early")
	b.ReportMetric(float64(late[len(late)/2].Microseconds()), "µs-late")
}
