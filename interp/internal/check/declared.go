package check

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"
)

// A Declaration is a variable or a constant at the top level of a cell.
type Declaration struct {
	Object     types.Object
	Start, End int            // the offsets of its value in the source; equal if a var has none
	Typed      bool           // whether the declaration names the type
	Value      constant.Value // nil unless it is constant
	Comment    string
}

// Declare checks a cell and adds its names to the scope as if it had run. It
// returns, in order, those that have a value of their own.
func (s *Scope) Declare(file string, line int, source string) ([]Declaration, []Problem) {
	s.inspect = true
	c, problems := s.Check(file, line, source)
	if problems != nil {
		return nil, problems
	}
	for _, v := range c.variables {
		v.reached.Store(true)
	}
	c.Commit()
	slices.SortFunc(c.declarations, func(a, b Declaration) int { return a.Start - b.Start })
	return c.declarations, nil
}

// recordDeclarations runs while the syntax is still the user's.
func (c *Cell) recordDeclarations() {
	offset := func(pos token.Pos) int {
		file, part := c.scope.fset.File(pos), declPart
		if file == c.scope.fset.File(c.syntax.statements.Pos()) {
			part = statementPart
		}
		return file.Offset(pos) - len(frames[part].prefix)
	}
	add := func(names, values []ast.Expr, typ ast.Expr) {
		for i, name := range names {
			id, _ := name.(*ast.Ident)
			obj := c.Info.Defs[id]
			if obj == nil || id.Name == "_" {
				continue
			}
			d := Declaration{Object: obj, Typed: typ != nil, Comment: c.scope.Comment(id.Pos())}
			if len(values) == len(names) {
				d.Start, d.End, d.Value = offset(values[i].Pos()), offset(values[i].End()), c.Info.Types[values[i]].Value
			} else if len(names) == 1 && typ != nil {
				d.Start, d.End = offset(typ.End()), offset(typ.End())
			} else {
				continue
			}
			c.declarations = append(c.declarations, d)
		}
	}
	decls := slices.Clone(c.syntax.decls)
	for _, stmt := range c.syntax.statements.Body.List {
		if d, ok := stmt.(*ast.DeclStmt); ok {
			decls = append(decls, d.Decl)
		} else if assign, ok := stmt.(*ast.AssignStmt); ok {
			add(assign.Lhs, assign.Rhs, nil)
		}
	}
	for _, d := range decls {
		group, ok := d.(*ast.GenDecl)
		// In an enumeration, one value stands for those after it too.
		if !ok || group.Tok == token.TYPE || group.Tok == token.CONST && slices.ContainsFunc(group.Specs, func(s ast.Spec) bool { return s.(*ast.ValueSpec).Values == nil }) {
			continue
		}
		for _, spec := range group.Specs {
			spec := spec.(*ast.ValueSpec)
			add(expressions(spec.Names), spec.Values, spec.Type)
		}
	}
}
