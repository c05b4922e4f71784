// Package catalog defines the form in which generated code lists compiled
// packages.
package catalog

import (
	"io/fs"
	"strings"
)

// Symbols holds the exported names of one package.
type Symbols struct {
	Funcs map[string]any
	Vars  map[string]any // pointers to the variables
	Types map[string]any // nil pointers to the types
	// Consts holds only the constants whose values depend on the platform. The
	// others come from the type data.
	Consts map[string]any
}

// A Package is a compiled package that scripts can import.
type Package struct {
	Path, Name string
	// Symbols builds the table on demand, so that start-up pays for none.
	Symbols func() Symbols
}

// A Set is the output of one run of the generator.
type Set struct {
	Packages []Package
	Data     fs.FS // type data, in the files that DataFile names
}

// Stem returns the name, without extension, of the generated files of a package.
func Stem(path string) string {
	return strings.NewReplacer("/", "-", ".", "-").Replace(path)
}

// DataFile returns the name of the file that holds the type data of a package.
func DataFile(path string) string { return "data/" + Stem(path) + ".types" }

// CommentsFile returns the name of the file that holds the doc comments of one
// of wardrop's own packages.
func CommentsFile(path string) string { return "data/" + Stem(path) + ".json" }
