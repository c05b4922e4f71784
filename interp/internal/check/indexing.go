package check

import (
	"go/ast"
	"go/token"
	"go/types"
)

// refuseTangledIndexes refuses f()[g(a() && b())] on an array or a string.
// go/ssa makes the calls of the index first. Lowering puts that right, but
// cannot do so across the branches of && and ||.
func (c *Cell) refuseTangledIndexes() {
	ast.Inspect(c.File, func(n ast.Node) bool {
		index, ok := n.(*ast.IndexExpr)
		if !ok || !c.Info.Types[index.X].IsValue() || c.Info.Types[index.X].Addressable() {
			return true
		}
		switch c.Info.TypeOf(index.X).Underlying().(type) {
		case *types.Array, *types.Basic, *types.Interface: // the last is a type parameter
			xCalls, xBranches := c.effects(index.X)
			if calls, branches := c.effects(index.Index); xCalls && calls && (xBranches || branches) {
				c.refuse(index.Pos(), "indexing the result of a call, with && or || and further calls, is not supported; put that result in a variable first")
			}
		}
		return true
	})
}

func (c *Cell) effects(e ast.Expr) (calls, branches bool) {
	ast.Inspect(e, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.CallExpr:
			calls = calls || c.Info.Types[n.Fun].IsValue()
		case *ast.UnaryExpr:
			calls = calls || n.Op == token.ARROW
		case *ast.BinaryExpr:
			branches = branches || n.Op == token.LAND || n.Op == token.LOR
		}
		return true
	})
	return calls, branches
}
