package stdlib

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"reflect"

	"golang.org/x/tools/go/gcexportdata"

	"wardrop/stdlib/internal/catalog"
	"wardrop/stdlib/internal/generic"
)

// An Importer gives go/types the packages that scripts can import, with no Go
// toolchain. It is not safe for concurrent use.
type Importer struct {
	fset     *token.FileSet
	packages map[string]*types.Package
	done     map[string]bool
	loaded   func(*types.Package, []*ast.File, *types.Info)
}

// NewImporter returns an Importer that calls loaded once for each package.
// Generic packages come with their source, which the interpreter has to run;
// compiled ones come with none.
func NewImporter(fset *token.FileSet, loaded func(*types.Package, []*ast.File, *types.Info)) *Importer {
	return &Importer{fset, map[string]*types.Package{}, map[string]bool{}, loaded}
}

// Import implements types.Importer.
func (im *Importer) Import(path string) (*types.Package, error) {
	if im.done[path] {
		return im.packages[path], nil
	}
	e, ok := index()[path]
	switch {
	case !ok:
		return nil, unavailable(path)
	case path == "unsafe":
		return types.Unsafe, nil
	case e.data == nil:
		return im.fromSource(path)
	}
	// Compiled signatures mention these two, and must mean our versions.
	for _, first := range []string{"cmp", "iter"} {
		if _, err := im.Import(first); err != nil {
			return nil, err
		}
	}
	data, err := fs.ReadFile(e.data, catalog.DataFile(path))
	if err != nil {
		return nil, err
	}
	pkg, err := gcexportdata.Read(bytes.NewReader(data), im.fset, im.packages, path)
	if err != nil {
		return nil, err
	}
	for name, value := range e.symbols().Consts {
		c := pkg.Scope().Lookup(name).(*types.Const)
		*c = *types.NewConst(c.Pos(), pkg, name, c.Type(), constantOf(reflect.ValueOf(value)))
	}
	im.done[path] = true
	im.loaded(pkg, nil, nil)
	return pkg, nil
}

func constantOf(v reflect.Value) constant.Value {
	switch {
	case v.CanInt():
		return constant.MakeInt64(v.Int())
	case v.CanUint():
		return constant.MakeUint64(v.Uint())
	}
	return constant.MakeString(v.String())
}

func (im *Importer) fromSource(path string) (*types.Package, error) {
	names, err := fs.Glob(generic.Source, path+"/*.go")
	if err != nil {
		return nil, err
	}
	var files []*ast.File
	for _, name := range names {
		src, err := fs.ReadFile(generic.Source, name)
		if err != nil {
			return nil, err
		}
		file, err := parser.ParseFile(im.fset, name, src, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	info := NewInfo()
	pkg, err := (&types.Config{Importer: im}).Check(path, im.fset, files, info)
	if err != nil {
		return nil, fmt.Errorf("checking package %s: %w", path, err)
	}
	im.packages[path], im.done[path] = pkg, true
	im.loaded(pkg, files, info)
	return pkg, nil
}

// NewInfo returns a types.Info that records all that the interpreter needs.
func NewInfo() *types.Info {
	return &types.Info{
		Types:        map[ast.Expr]types.TypeAndValue{},
		Defs:         map[*ast.Ident]types.Object{},
		Uses:         map[*ast.Ident]types.Object{},
		Implicits:    map[ast.Node]types.Object{},
		Instances:    map[*ast.Ident]types.Instance{},
		Scopes:       map[ast.Node]*types.Scope{},
		Selections:   map[*ast.SelectorExpr]*types.Selection{},
		FileVersions: map[*ast.File]string{},
	}
}
