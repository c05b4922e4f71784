package interp

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/tools/txtar"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata; read the difference before you commit it")

func startReal(t testing.TB) *Session {
	t.Helper()
	s, err := Start(Options{Dir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

// transcript runs a cell, and returns all that its user would see as text.
func transcript(ctx context.Context, s *Session, cell Cell) string {
	var b strings.Builder
	err := s.Run(ctx, cell, func(o Output) {
		switch o.Kind {
		case Stdout, Stderr:
			b.WriteString(o.Text)
		case Warning:
			fmt.Fprintln(&b, o.Text)
		case Display, Result:
			fmt.Fprintf(&b, "%s: %s\n", o.Kind, strings.TrimSuffix(o.Data["text/plain"], "\n"))
		}
	})
	if err != nil {
		fmt.Fprintf(&b, "[%s] %v\n", err.(*Error).Kind, err)
	}
	return b.String()
}

// Each file is a session. A section named want is the output of the cell before
// it; a cell with none prints nothing. A cell whose name ends in "endless" is
// given a short time limit.
func TestCells(t *testing.T) {
	paths, _ := filepath.Glob("testdata/cells/*.txtar")
	if len(paths) == 0 {
		t.Fatal("no files")
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			t.Parallel()
			archive, err := txtar.ParseFile(path)
			if err != nil {
				t.Fatal(err)
			}
			s, updated := startReal(t), &txtar.Archive{Comment: archive.Comment}
			for i, file := range archive.Files {
				if file.Name == "want" {
					continue
				}
				limit, want := time.Minute, ""
				if strings.HasSuffix(file.Name, "endless") {
					limit = 400 * time.Millisecond
				}
				if i+1 < len(archive.Files) && archive.Files[i+1].Name == "want" {
					want = string(archive.Files[i+1].Data)
				}
				ctx, cancel := context.WithTimeout(t.Context(), limit)
				got := transcript(ctx, s, Cell{File: file.Name, Source: string(file.Data)})
				cancel()
				if updated.Files = append(updated.Files, file); got != "" {
					updated.Files = append(updated.Files, txtar.File{Name: "want", Data: []byte(got)})
				}
				if got != want && !*update {
					t.Errorf("cell %s gave\n%s\nwant\n%s", file.Name, got, want)
				}
			}
			if *update {
				if err := os.WriteFile(path, txtar.Format(updated), 0o666); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}
