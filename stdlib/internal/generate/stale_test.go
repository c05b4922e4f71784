package main

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestGeneratedFilesAreCurrent(t *testing.T) {
	for _, g := range groups {
		t.Run(g.name, func(t *testing.T) {
			if g.name == "gostd" && !strings.HasPrefix(runtime.Version(), "go1.26") {
				t.Skip("the tables list the standard library of Go 1.26, and this is", runtime.Version())
			}
			files, err := g.generate()
			if err != nil {
				t.Fatal(err)
			}
			stale, err := differences(filepath.Join("..", g.name), files)
			if err != nil {
				t.Fatal(err)
			}
			// Type data includes unexported fields of standard types, which patch
			// releases of Go change and nothing here depends on.
			stale = slices.DeleteFunc(stale, func(name string) bool {
				_, err := os.Stat(filepath.Join("..", g.name, name))
				return g.name == "gostd" && strings.HasSuffix(name, ".types") && err == nil
			})
			if len(stale) > 0 {
				t.Errorf("run go generate ./stdlib; these files are stale: %v", stale)
			}
		})
	}
}

func TestDifferencesFindsChangedMissingAndExtraFiles(t *testing.T) {
	dir := t.TempDir()
	if err := replace(dir, map[string][]byte{"same": {1}, "changed": {1}, "data/extra": {1}}); err != nil {
		t.Fatal(err)
	}
	stale, err := differences(dir, map[string][]byte{"same": {1}, "changed": {2}, "missing": {1}})
	slices.Sort(stale)
	if want := []string{"changed", "data/extra", "missing"}; err != nil || !slices.Equal(stale, want) {
		t.Errorf("got %v, %v; want %v", stale, err, want)
	}
}
