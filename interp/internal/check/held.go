package check

import (
	"fmt"
	"go/ast"
	"go/types"
	"slices"
)

// A function that has been stored, as in solver.Func(f), is a value, and a new
// f does not change it. That is easily overlooked, so a warning says so.

// recordHeld notes the functions that a statement may store in a variable.
func (c *Cell) recordHeld(root ast.Node, owner types.Object) {
	if owner == nil || !mayHoldFunc(owner.Type(), 0) {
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
			if obj := c.Info.Uses[n]; !called[n] && c.persists(obj) && stored(obj) && obj.Name() != owner.Name() {
				if _, isFunc := obj.Type().Underlying().(*types.Signature); isFunc {
					c.uses = append(c.uses, &use{pos: n.Pos(), owner: owner, names: map[*ast.Ident]types.Object{n: obj}, held: true})
				}
			}
		}
		return true
	})
}

func mayHoldFunc(t types.Type, depth int) bool {
	holds := func(t types.Type) bool { return depth < 4 && mayHoldFunc(t, depth+1) }
	switch u := t.Underlying().(type) {
	case *types.Signature, *types.Interface:
		return !isError(t)
	case *types.Struct:
		return slices.ContainsFunc(slices.Collect(u.Fields()), func(f *types.Var) bool { return holds(f.Type()) })
	case interface{ Elem() types.Type }:
		return holds(u.Elem())
	}
	return false
}

func (c *Cell) warnOfHeld(u *use, obj types.Object) {
	at := c.scope.Position(u.pos)
	c.Warnings = append(c.Warnings, Problem{obj.Pos(), fmt.Sprintf(
		"%s (%s:%d) was made with the earlier %s, and keeps it; run its cell again", u.owner.Name(), at.File, at.Line, obj.Name())})
}
