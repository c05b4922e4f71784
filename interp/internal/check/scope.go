package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"wardrop/stdlib"
)

// A Scope holds what the cells of a session have declared so far. It is not
// safe for concurrent use.
type Scope struct {
	fset      *token.FileSet
	importer  types.Importer
	paths     map[string][]string // importable packages, by name
	names     map[string]types.Object
	sources   map[*token.File]*source
	typeDecls map[types.Object]*typeDecl
	uses      map[types.Object][]*use
	pointedTo map[types.Object]token.Pos
	inspect   bool // whether cells record their declarations
	truncated map[types.Object]*ast.BinaryExpr
}

// source is the text of a cell and where it stands in the user's file.
type source struct {
	name  string
	first int
	lines []string
}

// NewScope returns the scope of a new session.
func NewScope(fset *token.FileSet, importer types.Importer) *Scope {
	s := &Scope{
		fset:      fset,
		importer:  importer,
		paths:     map[string][]string{},
		names:     map[string]types.Object{},
		sources:   map[*token.File]*source{},
		typeDecls: map[types.Object]*typeDecl{},
		uses:      map[types.Object][]*use{},
		pointedTo: map[types.Object]token.Pos{},
		truncated: map[types.Object]*ast.BinaryExpr{},
	}
	for path, name := range stdlib.Packages() {
		s.paths[name] = append(s.paths[name], path)
	}
	return s
}

// A Position is a line of the user's source.
type Position struct {
	File string
	Line int
	Text string
}

// Position returns the line at pos, or zero if no cell holds it.
func (s *Scope) Position(pos token.Pos) Position {
	file := s.fset.File(pos)
	src := s.sources[file]
	if src == nil {
		return Position{}
	}
	i := min(file.PositionFor(pos, false).Line, len(src.lines)) - 1
	return Position{src.name, src.first + i, strings.TrimRight(src.lines[i], "\r")}
}

// fillScope gives the cell's package its imports and the earlier names that
// it mentions, and imports the packages that it uses without asking.
func (c *Cell) fillScope() {
	c.readImports()
	declared, scope := c.syntax.declared(), c.Package.Scope()
	provide := func(id, selector *ast.Ident) {
		if declared[id.Name] != nil || scope.Lookup(id.Name) != nil {
			return
		}
		obj := c.imports[id.Name]
		if obj == nil {
			obj = c.scope.names[id.Name]
		}
		if name, ok := obj.(*types.PkgName); ok {
			obj = types.NewPkgName(token.NoPos, c.Package, id.Name, name.Imported()) // go/types wants its own
		}
		if paths := c.scope.paths[id.Name]; obj == nil && selector != nil && len(paths) == 1 {
			if pkg, err := c.scope.importer.Import(paths[0]); err == nil {
				obj = types.NewPkgName(token.NoPos, c.Package, id.Name, pkg)
			}
		}
		if obj != nil {
			scope.Insert(obj)
		}
	}
	eachName(c.syntax.statements, provide)
	for _, d := range c.syntax.decls {
		eachName(d, provide)
	}
}

func (c *Cell) readImports() {
	c.imports = map[string]types.Object{}
	for _, spec := range c.syntax.imports {
		path, _ := strconv.Unquote(spec.Path.Value) // the parser has checked it
		if path == "embed" {
			c.refuse(spec.Pos(), "embedding files is not supported; read them with os.ReadFile")
			continue
		}
		pkg, err := c.scope.importer.Import(path)
		if err != nil {
			c.refuse(spec.Pos(), err.Error())
			continue
		}
		name := pkg.Name()
		if spec.Name != nil {
			name = spec.Name.Name
		}
		if other, ok := c.imports[name].(*types.PkgName); ok && other.Imported() != pkg {
			c.refuse(spec.Pos(), fmt.Sprintf("%s redeclared: it already names %q", name, other.Imported().Path()))
		}
		switch name {
		case "_":
		case ".":
			for _, member := range pkg.Scope().Names() {
				if token.IsExported(member) {
					c.imports[member] = pkg.Scope().Lookup(member)
				}
			}
		default:
			c.imports[name] = types.NewPkgName(spec.Pos(), c.Package, name, pkg)
		}
	}
}

// definitions returns the types, constants and functions that the cell declares.
func (c *Cell) definitions() []types.Object {
	var objects []types.Object
	for _, d := range slices.Concat(c.syntax.decls, c.dependent) {
		for _, id := range declaredNames(d) {
			if _, isVar := c.Info.Defs[id].(*types.Var); !isVar && token.IsIdentifier(id.Name) {
				objects = append(objects, c.Info.Defs[id])
			}
		}
	}
	return objects
}

// Commit adds the cell's names to the scope, after it has run. A variable
// whose declaration was never reached stays undefined: its zero value would
// pass for a result.
func (c *Cell) Commit() {
	s := c.scope
	for name, obj := range c.imports {
		s.names[name] = obj
	}
	for _, obj := range c.definitions() {
		s.names[obj.Name()] = obj
		if d := c.typeDecls[obj.Name()]; d != nil {
			s.typeDecls[obj] = d
		}
	}
	for _, v := range c.variables {
		if v.reached.Load() {
			s.names[v.Name()] = v.Var
		}
	}
	for name := range c.typeDecls {
		c.typeDecls[name].resolve(s)
	}
	c.commitUses()
}

// Names returns the session's names, sorted.
func (s *Scope) Names() []string {
	names := make([]string, 0, len(s.names))
	for name := range s.names {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}
