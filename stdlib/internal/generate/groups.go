package main

import (
	"bytes"
	"fmt"
	"go/token"
	"go/types"
	"os"
	"slices"
	"strings"

	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"

	"wardrop/stdlib/internal/catalog"
)

// A group is one generated Go package. The standard library has its own, so
// that a change to the solver does not compile it again.
type group struct {
	name, about string
	patterns    []string
}

var groups = []group{
	{"gostd", "Go's standard library", []string{"std"}},
	{"modules", "wardrop's own packages, gonum and go-echarts", []string{
		"wardrop/solver/...",
		"wardrop/stdlib/display/...", "wardrop/stdlib/plot/...", "wardrop/stdlib/table/...", "wardrop/stdlib/gtfs/...",
		"github.com/go-echarts/go-echarts/v2/charts",
		"github.com/go-echarts/go-echarts/v2/components",
		"github.com/go-echarts/go-echarts/v2/opts",
		"github.com/go-echarts/go-echarts/v2/types",
		"gonum.org/v1/gonum/diff/fd",
		"gonum.org/v1/gonum/floats",
		"gonum.org/v1/gonum/integrate/quad",
		"gonum.org/v1/gonum/interp",
		"gonum.org/v1/gonum/mat",
		"gonum.org/v1/gonum/optimize",
		"gonum.org/v1/gonum/stat",
		"gonum.org/v1/gonum/stat/distuv",
	}},
}

var leftOut = []string{
	// Generic packages cannot be compiled ahead of their type arguments.
	// Package generic has the first four as source.
	"cmp", "iter", "maps", "slices", "unique", "weak",
	// These differ between systems, or need cgo or the go command.
	"syscall", "log/syslog", "plugin", "embed", "runtime/cgo", "runtime/coverage", "runtime/race",
	"testing/cryptotest", "testing/synctest",
	// Linking these changes every program: they register HTTP handlers or flags.
	"expvar", "net/http/pprof", "testing/quick",
	// go/types provides it.
	"unsafe",
}

func importable(path string) bool {
	parts := strings.Split(path, "/")
	return !slices.Contains(leftOut, path) && !slices.Contains(parts, "internal") && parts[0] != "vendor"
}

// generate returns the group's files by name.
func (g group) generate() (map[string][]byte, error) {
	// One platform, so that the output is the same wherever it is made.
	env := append(os.Environ(), "GOOS=linux", "GOARCH=amd64", "CGO_ENABLED=0")
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedFiles | packages.NeedTypes, Env: env}, g.patterns...)
	if err != nil {
		return nil, err
	}
	files := map[string][]byte{}
	var listed []*types.Package
	for _, p := range loaded {
		if !importable(p.PkgPath) {
			continue
		}
		if len(p.Errors) > 0 {
			return nil, fmt.Errorf("%s: %v", p.PkgPath, p.Errors[0])
		}
		// An empty file set leaves out positions, and this machine's paths with them.
		var data bytes.Buffer
		if err := gcexportdata.Write(&data, token.NewFileSet(), p.Types); err != nil {
			return nil, fmt.Errorf("%s: %w", p.PkgPath, err)
		}
		files[catalog.DataFile(p.PkgPath)] = data.Bytes()
		if files[catalog.Stem(p.PkgPath)+".go"], err = symbolsFile(g.name, p.Types); err != nil {
			return nil, fmt.Errorf("%s: %w", p.PkgPath, err)
		}
		if strings.HasPrefix(p.PkgPath, "wardrop/") {
			if files[catalog.CommentsFile(p.PkgPath)], err = commentsFile(p.PkgPath, p.GoFiles); err != nil {
				return nil, fmt.Errorf("%s: %w", p.PkgPath, err)
			}
		}
		listed = append(listed, p.Types)
	}
	slices.SortFunc(listed, func(a, b *types.Package) int { return strings.Compare(a.Path(), b.Path()) })
	files["set.go"], err = setFile(g, listed)
	return files, err
}
