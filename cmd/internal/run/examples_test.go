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
			err = runCells(t.Context(), session, page.New(name, cells), Options{File: name}, newTerminal(&stdout, &stderr))
			if err != nil || stderr.Len() > 0 || stdout.Len() == 0 {
				t.Errorf("error: %v\nstandard error: %s\nstandard output: %s", err, &stderr, &stdout)
			}
		})
	}
	if ran == 0 {
		t.Error("found no examples")
	}
}
