package run

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"wardrop/cmd/internal/notebook"
	"wardrop/cmd/internal/page"
	"wardrop/interp"
	"wardrop/notebooks"
)

func TestMain(m *testing.M) {
	interp.ServeWorker()
	os.Exit(m.Run())
}

// figures holds what each example must print, with single spaces between words.
// The numbers agree with the paper or with the solver's reference cases, or the
// example reaches them by two routes.
var figures = map[string][]string{
	"paper.go": {
		"optimum 202.7724 329.5051 equilibrium 276.0896 448.6455", "peaks at **1.2761**, at a demand of 276.09",
		"optimum 38.59452 62.71609 equilibrium 75.9375 123.3984", "peaks at **1.0716**, at a demand of 75.94",
		"social cost 50 48.30845",
	},
	"bunching.go": {"That is **0.1016** hours; the fit gives **0.10", "at random 1.276149 276.0896 bunched 1.16"},
	"corridor.go": {
		"These lines are made up", "peaks at **1.2263**, at **598.6**", "takes 36.00 minutes", // the local's own time
		"limited 6.888 1.378 342.0321 249.6445 249.6445", "**292.86** with them; the least possible is 292.86",
	},
	"starter.go": {"[chart: Price of anarchy, for demand from 1 to 400]", "flow on line 1 75.9375"},
	"theory.go": {
		"optimum 20.82129 202.7724 329.5051 equilibrium 69.02239 276.0896 448.6455",
		"line 1 266.5165 0.5 0.25 lines 1, 2 33.48351 0.5",
		"put 276.09 and 23.91 on the lines, at a cost of 150.0000", "put 202.77 and 97.23 on the lines, at a cost of 120.1282",
		"equilibrium 0.000000000 0.394287541 optimum 0.135374352 0.000000000",
		"characterisation 202.772 97.2276 120.128", "strategy flows 202.772 97.2276 120.128", "line flows 202.772 97.2276 120.128",
		"characterisation 276.090 23.9104 150", "successive averages 276.090 23.9104 150", "status converged",
	},
	"models.go": {
		"1.270724 277.1281", "1.313708 280", // where f falls to 4: at 320·√¾, and at 160 + 160·¾
		"f is smooth 160 it has a kink", "f tends to zero at a finite flow", "cannot use this model", "w is concave 64.76",
		"before 99.7296 57.51687 42.21268 42.45577 after 99.7296 99.72955 0 42.45577",
		"it jumps at demand 99.7296",
	},
	"explore.go": {
		"550 points, of which 35 have no result", "0.2 103 1.071648 75.9375", "2 103 1.270724 277.1281", // as in paper.go and models.go
		"520 to 550 demand 520 is at or above the 520", "in 20 frames", "fast buses per hour, at demand 300",
	},
	"tolls.go": {
		"worst price of anarchy 1.615646 at demand 1295.209",
		"express 34.65312 6.930624 232.6682 200.2174 200.2174", "walk 0 0 0 194.2242 194.2242",
		"from **1165.69** to **721.50** passenger-hours per hour; the optimum's is 721.50",
		"between **1.000000000** and **1.000000000** over these 320 demands",
	},
}

// The loop is over the folder, so an example that is not embedded fails too.
func TestEveryExampleRuns(t *testing.T) {
	paths, _ := filepath.Glob("../../../notebooks/*.go")
	ran := 0
	for _, path := range paths {
		name := filepath.Base(path)
		if strings.HasPrefix(name, "notebooks") {
			continue
		}
		ran++
		t.Run(name, func(t *testing.T) {
			source, err := fs.ReadFile(notebooks.Examples(), name)
			if err != nil {
				t.Fatal(err)
			}
			cells, err := notebook.Parse(name, source)
			if err != nil {
				t.Fatal(err)
			}
			session, err := interp.Start(interp.Options{Dir: t.TempDir()})
			if err != nil {
				t.Fatal(err)
			}
			defer session.Close()
			var stdout, stderr strings.Builder
			err = runCells(t.Context(), session, page.New("", cells), Options{}, NewTerminal(&stdout, &stderr))
			if err != nil || stderr.Len() > 0 || stdout.Len() == 0 {
				t.Errorf("error: %v\nstandard error: %s\nstandard output: %s", err, &stderr, &stdout)
			}
			if len(figures[name]) == 0 {
				t.Error("no figure of this example is checked")
			}
			printed := strings.Join(strings.Fields(stdout.String()), " ")
			for _, figure := range figures[name] {
				if !strings.Contains(printed, figure) {
					t.Errorf("the output lacks %q:\n%s", figure, &stdout)
				}
			}
		})
	}
	if ran == 0 {
		t.Error("found no examples")
	}
}
