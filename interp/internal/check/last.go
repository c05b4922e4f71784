package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"strings"
)

// markLastValue returns the expression that ends the cell, if one does. Unless
// it is a call, which may have no value, it is checked as _ = expr, so that
// go/types gives a constant its type and refuses what is not a value.
func (c *Cell) markLastValue() ast.Expr {
	list := c.syntax.statements.Body.List
	if len(list) == 0 {
		return nil
	}
	stmt, ok := list[len(list)-1].(*ast.ExprStmt)
	if !ok {
		return nil
	}
	if _, isCall := ast.Unparen(stmt.X).(*ast.CallExpr); !isCall {
		blank := &ast.Ident{NamePos: stmt.Pos(), Name: "_"}
		list[len(list)-1] = &ast.AssignStmt{Lhs: []ast.Expr{blank}, TokPos: stmt.Pos(), Tok: token.ASSIGN, Rhs: []ast.Expr{stmt.X}}
	}
	return stmt.X
}

// shows reports whether the values of the last expression are to be shown.
func (c *Cell) shows(last ast.Expr) bool {
	if last == nil {
		return false
	}
	callee := c.callee(last)
	return len(c.valueTypes(last)) > 0 && !strings.HasPrefix(callee, "fmt.Print") && !strings.HasPrefix(callee, "fmt.Fprint")
}

// showLastValue shows the values of the last expression. A trailing error is
// dropped if it is nil, and fails the cell if not.
func (c *Cell) showLastValue(last ast.Expr) {
	if !c.shows(last) {
		return
	}
	list := c.syntax.statements.Body.List
	c.Last = last.Pos()
	values := c.valueTypes(last)
	endsInError := isError(values[len(values)-1])
	params := make([]types.Type, len(values))
	for i := range params {
		params[i] = types.Universe.Lookup("any").Type()
	}
	if assign, ok := list[len(list)-1].(*ast.AssignStmt); ok {
		last = assign.Rhs[0] // as guardErrors left it
	}
	list[len(list)-1] = &ast.ExprStmt{X: c.callHook(last.Pos(), last, params, nil, func(args []reflect.Value) []reflect.Value {
		if endsInError {
			if err := errorIn(args[len(args)-1]); err != nil {
				c.Fail(err, last.Pos(), "")
			}
			args = args[:len(args)-1]
		}
		shown := make([]any, len(args))
		for i, arg := range args {
			shown[i] = arg.Interface()
		}
		if len(shown) > 0 {
			c.Show(shown)
		}
		return nil
	})}
}
