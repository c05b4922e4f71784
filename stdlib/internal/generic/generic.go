// Package generic holds wardrop's own versions of the standard library's
// generic packages. A generic function cannot be compiled before its type
// arguments are known, so the interpreter runs these as source, under the
// standard import paths.
package generic

import "embed"

// Paths lists the packages; each is the folder of that name in Source.
var Paths = []string{"cmp", "iter", "maps", "slices"}

// Source holds the packages' files.
//
//go:embed cmp iter maps slices
var Source embed.FS
