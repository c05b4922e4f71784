// Package stdlib is what a script can import: the types and the compiled
// symbols of each package, and their connection to the running cell.
//
// It serves the interpreter. Scripts use the packages below it.
package stdlib

import (
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"wardrop/stdlib/internal/catalog"
	"wardrop/stdlib/internal/cell"
	"wardrop/stdlib/internal/generic"
	"wardrop/stdlib/internal/gostd"
	"wardrop/stdlib/internal/modules"
	"wardrop/stdlib/internal/render"
)

//go:generate go run ./internal/generate

// A Host receives what compiled packages show and report while a cell runs.
type Host = cell.Host

// Attach makes h the host of this process.
func Attach(h Host) { cell.Attach(h) }

// Render returns the forms in which a value can be shown, by MIME type.
func Render(v any) (map[string]string, error) { return render.Value(v) }

type entry struct {
	name    string
	data    fs.FS                  // nil for a package that is run as source
	symbols func() catalog.Symbols // nil likewise
}

var index = sync.OnceValue(func() map[string]entry {
	all := map[string]entry{"unsafe": {name: "unsafe"}}
	for _, set := range []catalog.Set{gostd.Set, modules.Set} {
		for _, p := range set.Packages {
			all[p.Path] = entry{p.Name, set.Data, sync.OnceValue(p.Symbols)}
		}
	}
	for _, path := range generic.Paths {
		all[path] = entry{name: path}
	}
	return all
})

// Packages returns the name of every package that a script can import, by path.
func Packages() map[string]string {
	names := map[string]string{}
	for path, e := range index() {
		names[path] = e.name
	}
	return names
}

// unavailable explains what can be imported in place of path.
func unavailable(path string) error {
	var sameName, others []string
	base := path[strings.LastIndex(path, "/")+1:]
	for p, e := range index() {
		if strings.EqualFold(e.name, base) {
			sameName = append(sameName, fmt.Sprintf("%q", p))
		}
	}
	if len(sameName) > 0 {
		slices.Sort(sameName)
		return fmt.Errorf("importing %q is not supported; did you mean %s?", path, strings.Join(sameName, " or "))
	}
	group := ""
	for _, p := range modules.Set.Packages {
		for _, prefix := range []string{"wardrop/", "github.com/go-echarts/go-echarts/v2/", "gonum.org/v1/gonum/"} {
			if rest, ok := strings.CutPrefix(p.Path, prefix); ok && prefix == group {
				others[len(others)-1] += ", " + rest
			} else if ok {
				group, others = prefix, append(others, "under "+prefix+": "+rest)
			}
		}
	}
	return fmt.Errorf("importing %q is not supported; a script can import Go's standard library (apart from a few system packages) and these:\n\t%s",
		path, strings.Join(others, "\n\t"))
}
