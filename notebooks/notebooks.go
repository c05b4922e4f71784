// Package notebooks holds the example notebooks.
package notebooks

import (
	"embed"
	"io/fs"
	"strings"
)

// Each example is named, since a pattern would take in this package's own source.
//
//go:embed bunching.go corridor.go explore.go models.go paper.go starter.go theory.go tolls.go
var examples embed.FS

// Examples returns the example notebooks, one .go file each.
func Examples() fs.FS { return examples }

// Names returns the names of the examples, without .go.
func Names() []string {
	names, _ := fs.Glob(examples, "*.go") // the pattern is valid
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".go")
	}
	return names
}
