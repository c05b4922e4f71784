package interp

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestReadiness(t *testing.T) {
	for want, sources := range map[Ready][]string{
		Complete:   {"", "x := 1", "func f() {\n}", "undefined(1)", "// {", "s := \"{\"", "import \"fmt\"\n"},
		Incomplete: {"func f() {", "x := []int{1,", "x := 1 +", "s := `a\nb", "/* note", "import (", "if x {\n\ty()\n", "f(1,\n2", "stop.", "type T struct {\n\ta int", "x := 1 + // more"},
		Invalid:    {"x := := 1", "}", "s := \"a", "f(1 2", "if x {\n\ty := := 2\n", "x := 1)"},
	} {
		for _, source := range sources {
			if got := Readiness(source); got != want {
				t.Errorf("%q is %s, want %s", source, got, want)
			}
		}
	}
}

func typedSession(t *testing.T) *Session {
	s := startReal(t)
	source := "// A bus has seats.\ntype bus struct{ seats int }\nfunc (b *bus) board() {}\nfleet := []bus{{3}} // all of them\nvar stop solver.Stop"
	if got := transcript(t.Context(), s, Cell{File: "a", Source: source}); got != "" {
		t.Fatal(got)
	}
	return s
}

// In these tests ‸ stands for the cursor.
func splitCursor(text string) (string, int) {
	return strings.Replace(text, "‸", "", 1), strings.Index(text, "‸")
}

func TestComplete(t *testing.T) {
	s := typedSession(t)
	for text, want := range map[string]string{
		"solver.Poi‸":           "Poisson",
		"solv‸":                 "solver",
		"fle‸ + 1":              "fleet",
		"fleet[0].‸":            "board seats",
		"fmt.Println(stop.Opt‸": "Optimum OptimumThresholds",
		"c, _ := stop.Compare(1)\nc.Optimum.Fl‸":   "Flows",
		"for _, µbus := range fleet {\n\tµbus.se‸": "seats",
		"for _, µbus := range fleet {\n\tµ‸\n}":    "µbus",
		"if fleet[0].se‸":                          "seats",
		"solver.Stop{{Name: \"a\", Ti‸":            "Time",
		"solver.Poisson{‸}":                        "Capacity Rate",
		"func f(l solver.Line) { l.Model.‸ }":      "Frequency",
		"x := := 1; math.Sqr‸":                     "Sqrt Sqrt2 SqrtE SqrtPhi SqrtPi",
		"import \"wardrop/sol‸":                    "wardrop/solver wardrop/solver/direct",
		"import (\n\t\"math/ra‸\"\n)":              "math/rand math/rand/v2",
		"import r \"math/rand\"\nr.NormF‸":         "NormFloat64",
		"fallth‸":                                  "fallthrough",
		"func (b bus) extra() {}\nfleet[0].ex‸":    "extra",
		"fleet[0].ex‸":                             "",
		"s := \"fle‸":                              "",
		"// fle‸":                                  "",
		"unknown.‸":                                "",
		"1.‸":                                      "",
	} {
		source, cursor := splitCursor(text)
		start, names := s.Complete(source, cursor)
		wanted := strings.Fields(want)
		// More packages may come under a path.
		if strings.HasPrefix(want, "wardrop/") {
			names = names[:min(len(names), len(wanted))]
		}
		if !slices.Equal(names, wanted) || want != "" && !strings.HasPrefix(names[0], source[start:cursor]) {
			t.Errorf("%q gives %q from %d, want %q", text, names, start, wanted)
		}
	}
}

func TestInspect(t *testing.T) {
	s := typedSession(t)
	for text, wants := range map[string][]string{
		"solver.Sw‸eep":                  {"func Sweep(stop Stop, demands []float64) (Curve, error)", "in any order"},
		"solver.Span(1, 2‸":              {"func Span(", "evenly spaced"},
		"stop.Tolls(‸)":                  {"func (Stop) Tolls(demand float64)", "in units of time"},
		"solver.Poisson‸":                {"type Poisson struct", "bulk queue", "field Capacity float64\n    free places", "func (Poisson) Frequency"},
		"solver.Line{Ti‸me: 1}":          {"field Time float64", "in the vehicle"},
		"solver.Line.Time‸":              {"field Time float64"},
		"solver‸":                        {`import "wardrop/solver"`, "func WorstCase("},
		"bus‸":                           {"type bus struct", "A bus has seats.", "func (*bus) board()"},
		"fleet‸":                         {"var fleet []bus", "all of them"},
		"func f(rate float64) { ra‸te }": {"var rate float64"},
		"to‸tal := 1.5":                  {"var total float64"},
		"math.Pi‸":                       {"const Pi = 3.141592653589793"},
		"mat.NewDense‸":                  {"func NewDense(", "go doc gonum.org/v1/gonum/mat.NewDense"},
		"len‸":                           {"built into Go"},
	} {
		got := s.Inspect(splitCursor(text))
		for _, want := range wants {
			if !strings.Contains(got, want) {
				t.Errorf("%q gives\n%s\nwithout %q", text, got, want)
			}
		}
	}
	for _, cursor := range []int{-5, 1, 99} {
		if got := s.Inspect("µ + nothing", cursor); got != "" {
			t.Errorf("an unknown name gives %q", got)
		}
	}
}

func TestQueriesKeepOutput(t *testing.T) {
	s := startReal(t)
	got := transcript(t.Context(), s, Cell{Source: `go func() { time.Sleep(time.Millisecond); fmt.Println("late") }()`})
	for range 50 {
		s.Complete("x", 1)
		time.Sleep(time.Millisecond)
	}
	if got += transcript(t.Context(), s, Cell{Source: "time.Sleep(50 * time.Millisecond)"}); got != "late\n" {
		t.Errorf("got %q", got)
	}
}

func TestAsk(t *testing.T) {
	lines := make(chan string, 9)
	s, err := Start(Options{Ask: func(ctx context.Context) (string, bool) {
		select {
		case line := <-lines:
			return line, line != "end"
		case <-ctx.Done():
			return "", false
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	expect := func(limit time.Duration, source, want string, typed ...string) {
		t.Helper()
		for _, line := range typed {
			lines <- line
		}
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		defer cancel()
		if got := transcript(ctx, s, Cell{Source: source}); !strings.HasPrefix(got, want) {
			t.Fatalf("%s gave %q, want %q", source, got, want)
		}
	}
	expect(time.Minute, "var a, b int\nfmt.Scan(&a, &b)\na * b", "result: 42\n", "6", "7 8")
	expect(time.Minute, "text, _ := io.ReadAll(os.Stdin)\nlen(text)", "result: 100001\n", strings.Repeat("x", 100000), "end")
	expect(300*time.Millisecond, "fmt.Scanln(&a)\nfmt.Println(`went on`)", "[timed out]")
	expect(time.Minute, "time.Sleep(200 * time.Millisecond)", "", "5")
	if len(lines) != 1 {
		t.Fatal("a cell that reads nothing was asked for a line")
	}
	expect(time.Minute, "fmt.Scanln(&a)\na", "result: 5\n")
}
