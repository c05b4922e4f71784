package check

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
)

// warnOfTruncation warns where a constant integer division such as 1/4 drops a
// remainder and the result is used as a float, directly or by way of a name.
func (c *Cell) warnOfTruncation() {
	remember := func(names, values []ast.Expr) {
		if len(names) != len(values) {
			return
		}
		for i, name := range names {
			id, _ := name.(*ast.Ident)
			if obj := c.Info.Defs[id]; obj != nil && c.Info.Types[values[i]].Value != nil && hasInfo(obj.Type(), types.IsInteger) {
				if division := c.scope.truncationIn(c.Info, values[i]); division != nil {
					c.scope.truncated[obj] = division
				}
			}
		}
	}
	warned := map[*ast.BinaryExpr]bool{}
	visit := func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.ValueSpec:
			remember(expressions(n.Names), n.Values)
		case *ast.AssignStmt:
			remember(n.Lhs, n.Rhs)
		case ast.Expr:
			tv := c.Info.Types[n]
			if tv.Type == nil || !hasInfo(tv.Type, types.IsFloat|types.IsComplex) {
				break
			}
			operand := n
			if call, ok := n.(*ast.CallExpr); ok && len(call.Args) == 1 && c.Info.Types[call.Fun].IsType() {
				operand = call.Args[0]
			}
			_, isName := operand.(*ast.Ident)
			if !isName && c.Info.Types[operand].Value == nil {
				break
			}
			if d := c.scope.truncationIn(c.Info, operand); d != nil && !warned[d] {
				warned[d] = true
				c.Warnings = append(c.Warnings, Problem{n.Pos(), truncationMessage(d)})
			}
		}
		return true
	}
	for _, d := range c.syntax.decls {
		ast.Inspect(d, visit)
	}
	ast.Inspect(c.syntax.statements, visit)
}

// truncationIn returns a division that dropped a remainder on the way to the value of e.
func (s *Scope) truncationIn(info *types.Info, e ast.Expr) (found *ast.BinaryExpr) {
	ast.Inspect(e, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			found = cmp.Or(found, s.truncated[info.Uses[n]])
		case *ast.BinaryExpr:
			x, y := info.Types[n.X], info.Types[n.Y]
			if n.Op == token.QUO && x.Value != nil && y.Value != nil && hasInfo(x.Type, types.IsInteger) && hasInfo(y.Type, types.IsInteger) &&
				constant.Sign(constant.BinaryOp(constant.ToInt(x.Value), token.REM, constant.ToInt(y.Value))) != 0 {
				found = n
			}
		}
		return found == nil
	})
	return found
}

func truncationMessage(d *ast.BinaryExpr) string {
	x, y := types.ExprString(d.X), types.ExprString(d.Y)
	float := "float64(" + x + ")/float64(" + y + ")"
	if _, ok := d.Y.(*ast.BasicLit); ok {
		float = "float64(" + x + ")/" + y
		if _, ok := d.X.(*ast.BasicLit); ok {
			float = x + ".0/" + y
		}
	}
	return fmt.Sprintf("%s/%s is an integer division and drops its remainder, but is used as a float; write %s", x, y, float)
}
