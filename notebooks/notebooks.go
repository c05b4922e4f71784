// Package notebooks holds the example notebooks.
package notebooks

import (
	"embed"
	"io/fs"
)

// Each example is named, since a pattern would take in this package's own source.
//
//go:embed models.go paper.go theory.go tolls.go
var examples embed.FS

// Examples returns the example notebooks, one .go file each.
func Examples() fs.FS { return examples }
