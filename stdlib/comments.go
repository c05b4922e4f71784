package stdlib

import (
	"encoding/json"
	"io/fs"

	"wardrop/stdlib/internal/catalog"
)

// Comments returns the doc comments of one of wardrop's own packages, by name:
// "" for the package, and "Type.Member" for a field or a method. It returns nil
// for any other package.
func Comments(path string) map[string]string {
	var comments map[string]string
	if e := index()[path]; e.data != nil {
		if data, err := fs.ReadFile(e.data, catalog.CommentsFile(path)); err == nil {
			_ = json.Unmarshal(data, &comments) // the generator wrote it
		}
	}
	return comments
}
