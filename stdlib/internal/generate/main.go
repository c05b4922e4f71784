// Command generate writes the symbol tables and type data of every package
// that a script can import. Run it with go generate ./stdlib.
package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
)

func main() {
	log.SetFlags(0)
	for _, g := range groups {
		files, err := g.generate()
		if err != nil {
			log.Fatal(err)
		}
		if err := replace(filepath.Join("internal", g.name), files); err != nil {
			log.Fatal(err)
		}
	}
}

// replace makes dir hold exactly the given files, touching only those that differ.
func replace(dir string, files map[string][]byte) error {
	if err := os.MkdirAll(filepath.Join(dir, "data"), 0o755); err != nil {
		return err
	}
	stale, err := differences(dir, files)
	if err != nil {
		return err
	}
	for _, name := range stale {
		path := filepath.Join(dir, name)
		if content, wanted := files[name]; wanted {
			err = os.WriteFile(path, content, 0o644)
		} else {
			err = os.Remove(path)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// differences lists the files that are missing from dir, differ, or do not belong.
func differences(dir string, files map[string][]byte) ([]string, error) {
	var stale []string
	for name, want := range files {
		if got, err := os.ReadFile(filepath.Join(dir, name)); err != nil || !bytes.Equal(got, want) {
			stale = append(stale, name)
		}
	}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, d fs.DirEntry, err error) error {
		if _, wanted := files[name]; err == nil && !d.IsDir() && !wanted {
			stale = append(stale, name)
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("reading %s: %w", dir, err)
	}
	return stale, nil
}
