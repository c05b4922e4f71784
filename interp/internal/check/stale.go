package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"
)

// This file warns of what a new definition does not reach: code that keeps the
// old one, and values that were made with it, as in solver.Func(f).

// recordHeld notes the functions and types that a statement may store in a variable.
func (c *Cell) recordHeld(root ast.Node, owner types.Object) {
	if _, isVar := owner.(*types.Var); !isVar || !mayHoldCode(owner.Type()) {
		return
	}
	called := map[ast.Expr]bool{}
	ast.Inspect(root, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.CallExpr:
			called[ast.Unparen(n.Fun)] = true
		case *ast.Ident:
			obj := c.Info.Uses[n]
			if !c.persists(obj) || obj.Name() == owner.Name() {
				break
			}
			_, isFunc := obj.Type().Underlying().(*types.Signature)
			if _, isType := obj.(*types.TypeName); isType || isFunc && !called[n] {
				c.uses = append(c.uses, &use{pos: n.Pos(), owner: owner, names: map[*ast.Ident]types.Object{n: obj}, held: true})
			}
		}
		return true
	})
}

// contains reports whether a value of type t may hold one that passes the test.
func contains(t types.Type, depth int, test func(types.Type) bool) bool {
	holds := func(t types.Type) bool { return depth < 4 && contains(t, depth+1, test) }
	if test(t) {
		return true
	}
	switch u := t.Underlying().(type) {
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(u.Fields()), func(f *types.Var) bool { return holds(f.Type()) })
	case *types.Map:
		return holds(u.Key()) || holds(u.Elem())
	case interface{ Elem() types.Type }:
		return holds(u.Elem())
	}
	return false
}

func mayHoldCode(t types.Type) bool {
	return contains(t, 0, func(t types.Type) bool {
		_, isFunc := t.Underlying().(*types.Signature)
		return isFunc || types.IsInterface(t)
	})
}

// outlives reports whether an earlier name is still in force after this cell.
func (c *Cell) outlives(obj types.Object) bool {
	return c.scope.names[obj.Name()] == obj && c.successors[obj] == nil
}

// describe names the owners of some uses, once each, with their lines.
func (c *Cell) describe(uses []*use) string {
	var names, texts []string
	for _, u := range uses {
		name := "a func literal"
		if u.owner != nil {
			name = u.owner.Name()
		}
		if at := c.scope.Position(u.pos); (u.owner == nil || c.outlives(u.owner)) && !slices.Contains(names, name) {
			names, texts = append(names, name), append(texts, fmt.Sprintf("%s (%s:%d)", name, at.File, at.Line))
		}
	}
	if len(texts) > 8 {
		texts = append(texts[:8], "others")
	}
	return strings.Join(texts, ", ")
}

func (c *Cell) warn(pos token.Pos, format string, args ...any) {
	c.Warnings = append(c.Warnings, Problem{pos, fmt.Sprintf(format, args...)})
}

// warnOfStale warns of the uses of old that do not follow its successor.
func (c *Cell) warnOfStale(stale []*use, old, obj types.Object) {
	_, isType := old.(*types.TypeName)
	if isType {
		for _, name := range c.scope.Names() {
			if v, ok := c.scope.names[name].(*types.Var); ok && contains(v.Type(), 0, func(t types.Type) bool {
				named, ok := types.Unalias(t).(*types.Named)
				return ok && named.Obj() == old
			}) {
				stale = append(stale, &use{pos: v.Pos(), owner: v})
			}
		}
	}
	owners := c.describe(stale)
	if owners == "" || sameConstant(old, obj) {
		return
	}
	why := "changing it there is not supported"
	switch {
	case isType:
		why = "the new one is a different type"
	case !types.Identical(old.Type(), obj.Type()):
		short := func(p *types.Package) string { return strings.TrimPrefix(p.Name(), "main") }
		why = fmt.Sprintf("its type was %s and is now %s", types.TypeString(old.Type(), short), types.TypeString(obj.Type(), short))
	case stale[0].held:
		why = "it was stored as a value"
	}
	c.warn(obj.Pos(), "the earlier %s stays in %s, since %s; run those cells again", obj.Name(), owners, why)
}

// warnOfNewMethod warns of the interface values that predate a method. To the
// runtime, a type with a new method is a new type.
func (c *Cell) warnOfNewMethod(m *lateMethod) {
	name := m.owner.Obj().Name()
	if m.replaces {
		c.warn(m.name.Pos(), "code that was written for the earlier %s.%s keeps it; run its cells again", name, m.name.Name)
	}
	held := slices.DeleteFunc(slices.Clone(c.scope.uses[m.owner.Obj()]), func(u *use) bool { return !u.held })
	for _, v := range c.scope.Names() {
		if v, ok := c.scope.names[v].(*types.Var); ok && contains(v.Type(), 0, hasInterfaceKeys) {
			held = append(held, &use{pos: v.Pos(), owner: v})
		}
	}
	if owners := c.describe(held); owners != "" {
		c.warn(m.name.Pos(), "any %s that is already in an interface in %s lacks this method for fmt, and counts as another type for errors.Is and map keys; run those cells again", name, owners)
	}
}

func hasInterfaceKeys(t types.Type) bool {
	m, ok := t.Underlying().(*types.Map)
	return ok && contains(m.Key(), 0, types.IsInterface) || t.String() == "sync.Map"
}

// recordPointers notes the variables whose address the cell takes.
func (c *Cell) recordPointers() {
	ast.Inspect(c.File, func(n ast.Node) bool {
		var e ast.Expr
		if unary, ok := n.(*ast.UnaryExpr); ok && unary.Op == token.AND {
			e = unary.X
		} else if slice, ok := n.(*ast.SliceExpr); ok && c.isPart(slice.X) {
			e = slice.X
		}
		for e != nil {
			switch x := ast.Unparen(e).(type) {
			case *ast.Ident:
				if obj := c.Info.Uses[x]; c.persists(obj) {
					c.scope.pointedTo[obj] = x.Pos()
				}
				return true
			case *ast.SelectorExpr:
				e = x.X
			case *ast.IndexExpr:
				e = x.X
			default:
				return true
			}
			if !c.isPart(e) {
				break
			}
		}
		return true
	})
}

// isPart reports whether the fields or elements of e lie within it.
func (c *Cell) isPart(e ast.Expr) bool {
	if t := c.Info.TypeOf(e); t != nil {
		switch t.Underlying().(type) {
		case *types.Struct, *types.Array:
			return true
		}
	}
	return false
}

// warnOfEarlyCalls warns where a statement calls a function that uses a
// variable which the cell has yet to declare.
func (c *Cell) warnOfEarlyCalls() {
	bodies := map[types.Object]*ast.BlockStmt{}
	for _, d := range c.syntax.decls {
		if f, ok := d.(*ast.FuncDecl); ok {
			bodies[c.Info.Defs[f.Name]] = f.Body
		}
	}
	scope, seen := c.Info.Scopes[c.syntax.statements.Type], map[types.Object]bool{}
	var visit func(root ast.Node, stmt ast.Stmt)
	visit = func(root ast.Node, stmt ast.Stmt) {
		ast.Inspect(root, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.FuncLit:
				return false
			case *ast.CallExpr:
				if f := typeutil.Callee(c.Info, n); bodies[f] != nil && !seen[f] {
					seen[f] = true
					visit(bodies[f], stmt)
				}
			case *ast.Ident:
				v, _ := c.Info.Uses[n].(*types.Var)
				if v != nil && root != stmt && v.Parent() == scope && v.Pos() >= stmt.Pos() && !seen[v] {
					seen[v] = true
					c.warn(stmt.Pos(), "this call uses %s before its declaration on line %d has run", v.Name(), c.scope.Position(v.Pos()).Line)
				}
			}
			return true
		})
	}
	for _, stmt := range c.syntax.statements.Body.List {
		if _, isDeferred := stmt.(*ast.DeferStmt); !isDeferred {
			visit(stmt, stmt)
		}
	}
}
