package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"sync/atomic"
)

// A variable is one that outlives its cell.
type variable struct {
	*types.Var
	inStatements bool
	reached      atomic.Bool // whether its declaration has run
}

// placeVariables moves the var declarations that open a cell to package level,
// where they may refer to each other in any order. Later ones stay among the
// statements and run in their turn, as does var x = x + 1, which means the
// earlier x.
func (c *Cell) placeVariables() {
	body := c.syntax.statements.Body
	for len(body.List) > 0 {
		stmt, ok := body.List[0].(*ast.DeclStmt)
		if !ok || slices.Contains(c.dependent, stmt.Decl) || !c.syntax.declaresMain() && (len(c.late) > 0 || c.readsWhatItDeclares(stmt.Decl)) {
			return
		}
		c.syntax.decls = append(c.syntax.decls, stmt.Decl)
		body.List = body.List[1:]
	}
}

func (c *Cell) readsWhatItDeclares(d ast.Decl) bool {
	names, found := declaredNames(d), false
	eachName(d, func(id, _ *ast.Ident) {
		earlier := c.scope.names[id.Name] != nil || c.scope.paths[id.Name] != nil
		found = found || earlier && !slices.Contains(names, id) &&
			slices.ContainsFunc(names, func(name *ast.Ident) bool { return name.Name == id.Name })
	})
	return found
}

// publishVariables lets the cell's functions see the variables that its
// statements declare. They go into the file's scope, which hides the earlier
// variables of the same names in the package's.
func (c *Cell) publishVariables() {
	for _, d := range c.syntax.decls {
		for _, id := range declaredNames(d) {
			if v, ok := c.Info.Defs[id].(*types.Var); ok {
				c.variables = append(c.variables, &variable{Var: v})
			}
		}
	}
	scope := c.Info.Scopes[c.syntax.statements.Type]
	for _, name := range scope.Names() {
		c.Info.Scopes[c.File].Insert(scope.Lookup(name))
		if v, ok := scope.Lookup(name).(*types.Var); ok {
			c.variables = append(c.variables, &variable{Var: v, inStatements: true})
		}
	}
}

// hoistVariables makes globals of the variables that the cell's statements
// declare, and notes when each declaration is reached.
func (c *Cell) hoistVariables() {
	hoisted := map[types.Object]*variable{}
	var initialised []*variable
	for _, v := range c.variables {
		if v.inStatements {
			hoisted[v.Var] = v
			c.declareVar(v.Var)
			continue
		}
		initialised = append(initialised, v)
		if !slices.ContainsFunc(c.Info.InitOrder, func(i *types.Initializer) bool { return slices.Contains(i.Lhs, v.Var) }) {
			c.Presets[v.Var] = nil
		}
	}
	// go/ssa fills a variable from a literal in place, as if it were zero so
	// far, but it may hold an earlier cell's value.
	for _, init := range c.Info.InitOrder {
		if _, ok := ast.Unparen(init.Rhs).(*ast.CompositeLit); ok && c.Shares[init.Lhs[0]] != nil {
			init.Rhs = c.watch(init.Rhs, c.valueTypes(init.Rhs), func([]reflect.Value) {})
		}
	}
	body := c.syntax.statements.Body
	list := c.markReached(initialised, body.Pos())
	if c.syntax.isProgram() {
		for _, v := range initialised {
			v.reached.Store(true)
		}
	}
	for _, stmt := range body.List {
		var declared []*variable
		list = append(list, stmt)
		for labeled, ok := stmt.(*ast.LabeledStmt); ok; labeled, ok = stmt.(*ast.LabeledStmt) {
			stmt = labeled.Stmt
		}
		switch stmt := stmt.(type) {
		case *ast.AssignStmt:
			for _, lhs := range stmt.Lhs {
				if id, ok := lhs.(*ast.Ident); ok && hoisted[c.Info.Defs[id]] != nil {
					declared = append(declared, hoisted[c.Info.Defs[id]])
					stmt.Tok = token.ASSIGN
				}
			}
		case *ast.DeclStmt:
			// The declaration fills a local, which is then copied to the global.
			for _, id := range declaredNames(stmt.Decl) {
				if v := hoisted[c.Info.Defs[id]]; v != nil {
					local := types.NewVar(id.Pos(), c.Package, id.Name, v.Type())
					c.Info.Defs[id] = local
					list = append(list, &ast.AssignStmt{
						Lhs: []ast.Expr{c.ident(v.Var, id.Pos())}, Tok: token.ASSIGN, Rhs: []ast.Expr{c.ident(local, id.Pos())},
					})
					declared = append(declared, v)
				}
			}
		}
		list = append(list, c.markReached(declared, stmt.Pos())...)
	}
	body.List = list
}

func (c *Cell) markReached(variables []*variable, pos token.Pos) []ast.Stmt {
	if len(variables) == 0 {
		return nil
	}
	return []ast.Stmt{&ast.ExprStmt{X: c.callHook(pos, nil, nil, nil, func([]reflect.Value) []reflect.Value {
		for _, v := range variables {
			v.reached.Store(true)
		}
		return nil
	})}}
}
