package docs

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"wardrop/interp"
)

func TestMain(m *testing.M) {
	interp.ServeWorker()
	testscript.Main(m, map[string]func(){
		// With an npm on PATH that fails, no command can reach a network.
		"npm":     func() { os.Exit(1) },
		"browser": func() {},
	})
}

func TestPages(t *testing.T) {
	binary := build(t)
	for _, p := range readPages(t) {
		t.Run(filepath.Base(p.path), func(t *testing.T) {
			t.Parallel()
			s := shell{t, binary, t.TempDir()}
			writeFiles(t, p, s.dir)
			runBlocks(t, p, s)
			for _, words := range p.commands() {
				s.checkFlags(words)
			}
		})
	}
}

func runBlocks(t *testing.T, p page, s shell) {
	session, err := interp.Start(interp.Options{Dir: s.dir})
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	var output string
	for _, b := range p.blocks {
		where := fmt.Sprintf("%s:%d", p.path, b.line)
		switch {
		case b.language == "go":
			output = runCell(t, session, interp.Cell{File: p.path, Line: b.line, Source: b.text})
		case b.language == "sh":
			output = s.runScript(b.text)
		case b.language == "console":
			typed, want := splitTranscript(b.text)
			requireLines(t, where, s.run(typed, "repl"), want)
		case b.isOutput:
			requireLines(t, where, output, b.text)
		case strings.Contains(b.text, ":=") || strings.Contains(b.text, "func "):
			t.Errorf("%s: this looks like Go, but is not run unless its fence says go", where)
		}
	}
}

// runCell returns the text that a cell prints and shows.
func runCell(t *testing.T, session *interp.Session, cell interp.Cell) string {
	var text strings.Builder
	err := session.Run(t.Context(), cell, func(out interp.Output) {
		switch out.Kind {
		case interp.Warning, interp.Stderr:
			t.Errorf("%s:%d warns: %s", cell.File, cell.Line, out.Text)
		case interp.Stdout:
			text.WriteString(out.Text)
		case interp.Display, interp.Result:
			text.WriteString(out.Data["text/plain"] + "\n")
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

var prompt = regexp.MustCompile(`^In\[\d+\]: `)

// splitTranscript parts what is typed at the REPL from what it answers.
func splitTranscript(text string) (typed, answers string) {
	for line := range strings.Lines(text) {
		if prompt.MatchString(line) {
			typed += prompt.ReplaceAllString(line, "")
		} else {
			answers += line
		}
	}
	return typed, answers
}

// requireLines wants the lines of want in got, in order, whatever their spacing.
func requireLines(t *testing.T, where, got, want string) {
	rest := strings.Split(got, "\n")
	for line := range strings.Lines(want) {
		i := slices.IndexFunc(rest, func(s string) bool { return slices.Equal(strings.Fields(s), strings.Fields(line)) })
		if i < 0 {
			t.Errorf("%s: the line %q is not in the output:\n%s", where, line, got)
			return
		}
		rest = rest[i+1:]
	}
}

// writeFiles writes the files that a page spells out, and a made-up timetable.
func writeFiles(t *testing.T, p page, dir string) {
	var feed bytes.Buffer
	w := zip.NewWriter(&feed)
	if err := w.AddFS(os.DirFS("testdata/subway")); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	files := map[string]string{"subway.zip": feed.String()}
	for _, b := range p.blocks {
		if b.file != "" {
			files[b.file] += b.text
		}
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}
