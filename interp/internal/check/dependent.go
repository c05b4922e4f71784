package check

import (
	"go/ast"
	"go/token"
	"slices"
)

// A constant or a type can depend on a variable, as in const n = len(array).
// At package level it would see an earlier cell's array, or none. So it goes
// back among the statements, and persists as their variables do.
func (c *Cell) placeDependentDecls() {
	body := c.syntax.statements.Body
	line := func(n ast.Node) int { return c.scope.Position(n.Pos()).Line }
	variables, moved := map[string]int{}, map[string]bool{} // the former by line
	for _, stmt := range slices.Backward(body.List) {
		for _, id := range declaredBy(stmt) {
			variables[id.Name] = line(stmt)
		}
	}
	c.syntax.decls = slices.DeleteFunc(c.syntax.decls, func(d ast.Decl) (depends bool) {
		if _, isFunc := d.(*ast.FuncDecl); isFunc || c.syntax.declaresMain() {
			return false
		}
		eachName(d, func(id, _ *ast.Ident) { depends = depends || moved[id.Name] })
		ast.Inspect(d, func(n ast.Node) bool {
			if call, ok := n.(*ast.CallExpr); ok {
				eachName(call, func(id, _ *ast.Ident) { depends = depends || variables[id.Name] > 0 && variables[id.Name] <= line(d) })
			}
			return true
		})
		if !depends {
			return false
		}
		for _, id := range declaredNames(d) {
			moved[id.Name] = true
		}
		at := len(body.List)
		for at > 0 && line(body.List[at-1]) > line(d) {
			at--
		}
		body.List = slices.Insert(body.List, at, ast.Stmt(&ast.DeclStmt{Decl: d}))
		c.dependent = append(c.dependent, d)
		return true
	})
}

func declaredBy(stmt ast.Stmt) (names []*ast.Ident) {
	if d, ok := stmt.(*ast.DeclStmt); ok {
		return declaredNames(d.Decl)
	}
	if assign, ok := stmt.(*ast.AssignStmt); ok && assign.Tok == token.DEFINE {
		for _, lhs := range assign.Lhs {
			if id, ok := lhs.(*ast.Ident); ok {
				names = append(names, id)
			}
		}
	}
	return names
}
