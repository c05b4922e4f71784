package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// go/types refuses T{1, 2} when T has unexported fields and belongs to an
// earlier cell, though it accepts T{a: 1, b: 2}. Such a cell is checked again
// with the keys written in.

// literalKeys holds field names, by the place of a literal's opening brace.
type literalKeys map[brace][]string

// A brace is a place that is the same each time a cell is parsed. The parts of
// a cell that can hold literals are files of different sizes.
type brace struct{ offset, fileSize int }

func braceOf(fset *token.FileSet, literal *ast.CompositeLit) brace {
	file := fset.File(literal.Lbrace)
	return brace{file.Offset(literal.Lbrace), file.Size()}
}

func (s *syntax) eachLiteral(f func(*ast.CompositeLit)) {
	for _, d := range append([]ast.Decl{s.statements}, s.decls...) {
		ast.Inspect(d, func(n ast.Node) bool {
			if literal, ok := n.(*ast.CompositeLit); ok {
				f(literal)
			}
			return true
		})
	}
}

func (c *Cell) neededKeys() literalKeys {
	keys := literalKeys{}
	c.syntax.eachLiteral(func(literal *ast.CompositeLit) {
		t := c.Info.TypeOf(literal)
		if t == nil || len(literal.Elts) == 0 || slices.ContainsFunc(literal.Elts, isKeyed) {
			return
		}
		if pointer, ok := t.Underlying().(*types.Pointer); ok {
			t = pointer.Elem()
		}
		fields, ok := t.Underlying().(*types.Struct)
		if !ok || fields.NumFields() != len(literal.Elts) {
			return
		}
		var names []string
		needed := false
		for field := range fields.Fields() {
			names = append(names, field.Name())
			needed = needed || !field.Exported() && field.Pkg() != c.Package && field.Pkg().Path() == "main"
		}
		if needed {
			keys[braceOf(c.scope.fset, literal)] = names
		}
	})
	return keys
}

func isKeyed(e ast.Expr) bool {
	_, ok := e.(*ast.KeyValueExpr)
	return ok
}

func (keys literalKeys) apply(fset *token.FileSet, s *syntax) {
	if keys == nil {
		return
	}
	s.eachLiteral(func(literal *ast.CompositeLit) {
		for i, name := range keys[braceOf(fset, literal)] {
			value := literal.Elts[i]
			literal.Elts[i] = &ast.KeyValueExpr{Key: &ast.Ident{NamePos: value.Pos(), Name: name}, Colon: value.Pos(), Value: value}
		}
		// A blank field has no key, and keeps no value.
		literal.Elts = slices.DeleteFunc(literal.Elts, func(e ast.Expr) bool {
			pair, ok := e.(*ast.KeyValueExpr)
			if !ok || keys[braceOf(fset, literal)] == nil {
				return false
			}
			_, isLiteral := pair.Value.(*ast.BasicLit)
			return isLiteral && pair.Key.(*ast.Ident).Name == "_"
		})
	})
}
