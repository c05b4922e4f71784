package interp

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"wardrop/interp/internal/progen"
)

var (
	generatedSeed  = flag.Int("seed", 1, "the seed of the first generated program")
	generatedCount = flag.Int("count", 12, "how many programs to generate; give it after -args")
	generatedKeep  = flag.String("keep", "", "a folder for the generated programs that fail")
)

// Random programs must print what the compiler's binary prints, both as whole
// programs and as cells. For a long run:
//
//	go test ./interp -run Generated -v -timeout 0 -args -seed 1000 -count 2000 -keep /tmp
func TestGenerated(t *testing.T) {
	if _, err := exec.LookPath("go"); err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatal(err)
		}
		t.Skip("there is no go command to compare with")
	}
	const batchSize = 50
	for first, end := *generatedSeed, *generatedSeed+*generatedCount; first < end; first += batchSize {
		t.Run(fmt.Sprint(first), func(t *testing.T) {
			t.Parallel()
			var batch []progen.Program
			for seed := first; seed < min(first+batchSize, end); seed++ {
				batch = append(batch, progen.New(seed))
			}
			compareGenerated(t, batch)
		})
	}
}

func compareGenerated(t *testing.T, batch []progen.Program) {
	var lines, bytes, printed, unsettled, refused int
	var unoptimised []string
	var whole, cells *Session
	for i, want := range compileGenerated(t, batch, "") {
		if i%10 == 0 {
			whole, cells = startReal(t), startReal(t)
		}
		p := batch[i]
		source := p.Source()
		lines, bytes, printed = lines+strings.Count(source, "\n"), bytes+len(source), printed+strings.Count(want, "\n")
		for _, run := range []struct{ form, got string }{
			{"whole", runGenerated(t, whole, source)},
			{"cells", runGenerated(t, cells, p.Decls, p.Body)},
		} {
			if run.got == want {
				continue
			}
			if strings.Contains(run.got, "with && or || and further calls, is not supported") { // a documented limit
				refused++
				break
			}
			if unoptimised == nil {
				unoptimised = compileGenerated(t, batch, "-N -l")
			}
			if unoptimised[i] != want {
				unsettled++
				break
			}
			t.Errorf("seed %d, %s: %s", p.Seed, run.form, firstGeneratedDifference(run.got, want))
			if *generatedKeep != "" {
				if err := os.WriteFile(filepath.Join(*generatedKeep, fmt.Sprintf("seed%d.go", p.Seed)), []byte(source), 0o666); err != nil {
					t.Error(err)
				}
			}
		}
	}
	t.Logf("%d programs, %d lines, %d bytes, %d lines printed; %d set aside because the optimiser changes their output; %d refused", len(batch), lines, bytes, printed, unsettled, refused)
}

// compileGenerated returns each program's output. One binary holds them all, as linking is slow.
func compileGenerated(t *testing.T, batch []progen.Program, gcflags string) []string {
	const separator = "-- end of program --\n"
	var source, calls strings.Builder
	for _, p := range batch {
		fmt.Fprintf(&source, "//line seed%d.go:2\n%sfunc main%[1]d() {\n%[3]s}\n", p.Seed, p.Decls, p.Body)
		fmt.Fprintf(&calls, "main%d(); fmt.Print(%q)\n", p.Seed, separator)
	}
	dir := t.TempDir()
	text := progen.Header(source.String()) + source.String() + "func main() {\n" + calls.String() + "}\n"
	if err := os.WriteFile(filepath.Join(dir, "main.go"), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "go", "run", "-gcflags="+gcflags, "main.go")
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go run: %v\n%s", err, &stderr)
	}
	return strings.Split(string(out), separator)[:len(batch)]
}

// runGenerated returns what the cells print, up to and including the first error.
func runGenerated(t *testing.T, s *Session, sources ...string) string {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var b strings.Builder
	for _, source := range sources {
		err := s.Run(ctx, Cell{File: "main.go", Source: source}, func(o Output) {
			if o.Kind != Warning {
				b.WriteString(o.Text)
			}
		})
		if err != nil {
			return fmt.Sprintf("%s%q\n", &b, err)
		}
	}
	return b.String()
}

func firstGeneratedDifference(got, want string) string {
	g, w := strings.Split(got, "\n"), strings.Split(want, "\n")
	i := 0
	for i < min(len(g), len(w))-1 && g[i] == w[i] {
		i++
	}
	return fmt.Sprintf("line %d of the output is\n%.600s\nwant\n%.600s", i+1, g[i], w[i])
}
