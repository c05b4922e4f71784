package interp

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/tools/txtar"
)

var compile = flag.Bool("compile", false, "rewrite each program's want with the Go compiler's output")

// A corpusProgram is a file with two sections: main.go, and want, which is what
// it prints when compiled. A line of its comment that begins "whole only:" says
// why it cannot run as cells, and "build alone:" why it cannot share a binary.
// One that begins "refused:" marks a program that is declared not supported.
type corpusProgram struct {
	path, name, source, want string
	comment                  []byte
}

func (p corpusProgram) says(directive string) bool {
	return strings.Contains("\n"+string(p.comment), "\n"+directive+":")
}

func readCorpus(t *testing.T) []corpusProgram {
	t.Helper()
	var programs []corpusProgram
	for _, folder := range []string{"programs", "modelling"} {
		paths, _ := filepath.Glob("testdata/" + folder + "/*.txtar")
		if len(paths) == 0 {
			t.Fatalf("no files in testdata/%s", folder)
		}
		for _, path := range paths {
			a, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			if len(a.Files) != 2 || a.Files[0].Name != "main.go" || a.Files[1].Name != "want" {
				t.Fatalf("%s needs the sections main.go and want", path)
			}
			name := folder + "/" + strings.TrimSuffix(filepath.Base(path), ".txtar")
			programs = append(programs, corpusProgram{path, name, string(a.Files[0].Data), string(a.Files[1].Data), a.Comment})
		}
	}
	return programs
}

// buildCorpus compiles the programs, and returns a function that runs one.
//
// Linking is slow, so they share a binary. Package main cannot be imported: each
// takes another name of that length, which is changed back in what it prints.
func buildCorpus(t *testing.T, programs []corpusProgram) func(corpusProgram) ([]byte, error) {
	t.Helper()
	const root, alias = "testdata/built/", "mAiN"
	dir, overlay := t.TempDir(), map[string]string{}
	write := func(name, text string) string {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		return path
	}
	add := func(pkg, source string) {
		overlay[root+pkg+"/main.go"] = write(fmt.Sprint(len(overlay), ".go"), source)
	}
	targets := []string{"./" + root + "shared"}
	var imports, cases string
	for i, p := range programs {
		if p.says("build alone") {
			add(p.name, p.source)
			targets = append(targets, "./"+root+p.name)
			continue
		}
		add(p.name+"/p", strings.Replace(p.source, "package main", "package "+alias, 1)+"\nfunc CorpusMain() { main() }\n")
		imports += fmt.Sprintf("import p%d %q\n", i, "wardrop/interp/"+root+p.name+"/p")
		cases += fmt.Sprintf("case %q: p%d.CorpusMain()\n", p.name, i)
	}
	add("shared", "package main\nimport \"os\"\n"+imports+"func main() { switch os.Args[1] {\n"+cases+"}}\n")
	text, err := json.Marshal(map[string]any{"Replace": overlay})
	if err != nil {
		t.Fatal(err)
	}
	args := []string{"build", "-buildvcs=false", "-ldflags=-s -w", "-overlay", write("overlay.json", string(text)), "-o", dir}
	if out, err := exec.Command("go", append(args, targets...)...).CombinedOutput(); err != nil {
		t.Fatalf("go build: %v\n%s", err, out)
	}
	if out, err := exec.Command(filepath.Join(dir, "shared"), "").Output(); err != nil || len(out) > 0 {
		t.Fatalf(`a program acts before main, so its comment needs "build alone:"; it printed %q (error: %v)`, out, err)
	}
	return func(p corpusProgram) ([]byte, error) {
		cmd := exec.CommandContext(t.Context(), filepath.Join(dir, "shared"), p.name)
		if p.says("build alone") {
			cmd = exec.CommandContext(t.Context(), filepath.Join(dir, filepath.Base(p.name)))
		}
		var stderr strings.Builder
		cmd.Dir, cmd.Stderr = t.TempDir(), &stderr
		out, err := cmd.Output()
		if err != nil {
			return nil, fmt.Errorf("%w\n%s", err, &stderr)
		}
		out = bytes.ReplaceAll(out, []byte("wardrop/interp/"+root+p.name+"/p"), []byte("main"))
		return bytes.ReplaceAll(out, []byte(alias), []byte("main")), nil
	}
}

func TestProgramsCompiled(t *testing.T) {
	if !*compile { // otherwise it must end before TestPrograms reads the files
		t.Parallel()
	}
	programs := readCorpus(t)
	run := buildCorpus(t, programs)
	for _, p := range programs {
		got, err := run(p)
		switch {
		case err != nil:
			t.Errorf("%s: %v", p.name, err)
		case !bytes.HasSuffix(got, []byte("\n")):
			t.Errorf("%s must print something, and end it with a newline", p.name)
		case string(got) == p.want:
		case *compile:
			files := []txtar.File{{Name: "main.go", Data: []byte(p.source)}, {Name: "want", Data: got}}
			if err := os.WriteFile(p.path, txtar.Format(&txtar.Archive{Comment: p.comment, Files: files}), 0o666); err != nil {
				t.Fatal(err)
			}
		default:
			t.Errorf("%s, compiled: %s", p.name, differingLines(string(got), p.want))
		}
	}
}

func TestPrograms(t *testing.T) {
	for _, p := range readCorpus(t) {
		t.Run(p.name, func(t *testing.T) {
			t.Parallel()
			if p.says("refused") {
				expectRefused(t, p.source)
				return
			}
			t.Run("whole", func(t *testing.T) { expectPrinted(t, p.want, p.source) })
			if !p.says("whole only") {
				t.Run("cells", func(t *testing.T) { expectPrinted(t, p.want, splitAtMain(t, p.source)...) })
			}
		})
	}
}

// splitAtMain returns a program's declarations, and the body of its main.
func splitAtMain(t *testing.T, source string) []string {
	t.Helper()
	file, err := parser.ParseFile(token.NewFileSet(), "main.go", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok && f.Recv == nil && f.Name.Name == "main" {
			base := file.FileStart
			return []string{
				source[file.Name.End()-base:f.Pos()-base] + source[f.End()-base:],
				source[f.Body.Lbrace+1-base : f.Body.Rbrace-base],
			}
		}
	}
	t.Fatal("no func main")
	return nil
}

// expectPrinted runs cells in a new session, and checks their standard output.
func expectPrinted(t *testing.T, want string, cells ...string) {
	t.Helper()
	s := startReal(t)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var got strings.Builder
	for _, source := range cells {
		err := s.Run(ctx, Cell{File: "main.go", Source: source}, func(o Output) {
			if o.Kind == Stdout {
				got.WriteString(o.Text)
			}
		})
		if err != nil {
			t.Fatalf("after %d lines of output: %v", strings.Count(got.String(), "\n"), err)
		}
	}
	if got.String() != want {
		t.Error(differingLines(got.String(), want))
	}
}

func expectRefused(t *testing.T, source string) {
	t.Helper()
	got := transcript(t.Context(), startReal(t), Cell{File: "main.go", Source: source})
	if !regexp.MustCompile(`^\[compile error\] main.go:\d+: .* is not supported; `).MatchString(got) {
		t.Errorf("not refused: %s", got)
	}
}

func differingLines(got, want string) string {
	a, b := strings.Split(got, "\n"), strings.Split(want, "\n")
	report := fmt.Sprintf("printed %d lines, want %d", len(a)-1, len(b)-1)
	for i := range min(len(a), len(b)) {
		if a[i] != b[i] {
			report += fmt.Sprintf("\nline %d: %s\n  want: %s", i+1, a[i], b[i])
		}
	}
	return report
}
