package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/astutil"
	"golang.org/x/tools/go/cfg"
)

// This file makes sure that no error vanishes from a cell's own statements.
// An error that no path reads fails the cell where it is assigned. One that
// some path reads is held, and fails the cell if it is still unread when it is
// overwritten or the cell ends.

var errorInterface = types.Universe.Lookup("error").Type().Underlying().(*types.Interface)

func isError(t types.Type) bool {
	return t != nil && types.IsInterface(t) && types.Implements(t, errorInterface)
}

func errorIn(v reflect.Value) error {
	err, _ := v.Interface().(error)
	return err
}

// errorGuard rewrites the statements of one cell.
type errorGuard struct {
	*Cell
	graph   *cfg.CFG
	exempt  map[*types.Var]bool // read unseen: through a pointer, or by an earlier cell's function
	shared  map[*types.Var]bool // used by a function of this cell, at times unknown
	targets map[*ast.Ident]bool // the identifiers that are assigned to, not read
	held    []*heldError
}

// A heldError is the error in a variable, from its assignment until it is read.
type heldError struct {
	variable *types.Var
	err      error
	pos      token.Pos
}

func (c *Cell) guardErrors(last ast.Expr) {
	body := c.syntax.statements.Body
	g := &errorGuard{
		Cell:    c,
		graph:   cfg.New(body, func(*ast.CallExpr) bool { return true }),
		exempt:  map[*types.Var]bool{},
		shared:  map[*types.Var]bool{},
		targets: map[*ast.Ident]bool{},
	}
	g.survey()
	for _, init := range c.Info.InitOrder {
		g.guardInitializer(init)
	}
	for _, block := range g.graph.Blocks {
		for i, node := range block.Nodes {
			isRead := func(v *types.Var) bool { return g.mayRead(v, block, i+1, map[*cfg.Block]bool{}) }
			switch node := node.(type) {
			case *ast.AssignStmt:
				g.guardAssignment(node.Lhs, node.Rhs, isRead)
			case *ast.ValueSpec:
				if len(node.Names) > 1 || len(node.Values) == 1 && !g.makesError(node.Values[0]) {
					g.guardAssignment(expressions(node.Names), node.Values, isRead)
				}
			case *ast.ExprStmt:
				if node.X != last || !c.shows(last) {
					g.guardBareCall(node)
				}
			}
		}
	}
	g.watchHeldErrors()
}

func expressions(names []*ast.Ident) []ast.Expr {
	list := make([]ast.Expr, len(names))
	for i, name := range names {
		list[i] = name
	}
	return list
}

// errorVar returns the variable of an error type that e names, if it does.
func (g *errorGuard) errorVar(e ast.Node) *types.Var {
	if id, ok := e.(*ast.Ident); ok && id.Name != "_" {
		if v, ok := g.Info.ObjectOf(id).(*types.Var); ok && !v.IsField() && v.Pkg().Path() == "main" && isError(v.Type()) {
			return v
		}
	}
	return nil
}

// makesError reports whether e builds an error value, as the declaration of a
// sentinel does, and is no report of a failure.
func (g *errorGuard) makesError(e ast.Expr) bool {
	callee := g.callee(e)
	return callee == "errors.New" || callee == "errors.Join" || callee == "fmt.Errorf" || !isError(g.Info.TypeOf(e))
}

func (g *errorGuard) survey() {
	mentioned := func(root ast.Node, in map[*types.Var]bool) {
		ast.Inspect(root, func(n ast.Node) bool {
			if v := g.errorVar(n); v != nil {
				in[v] = true
			}
			return true
		})
	}
	ast.Inspect(g.File, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			if v := g.errorVar(n); v != nil && g.persists(v) {
				g.exempt[v] = g.exempt[v] || slices.ContainsFunc(g.scope.uses[g.scope.names[v.Name()]], func(u *use) bool { return !u.held })
			}
		case *ast.FuncDecl:
			if n != g.syntax.statements {
				mentioned(n, g.shared)
			}
		case *ast.FuncLit:
			mentioned(n, g.shared)
		case *ast.UnaryExpr:
			if n.Op == token.AND && g.errorVar(ast.Unparen(n.X)) != nil {
				mentioned(n, g.exempt)
			}
		case *ast.AssignStmt:
			g.markTargets(n.Lhs...)
		case *ast.RangeStmt:
			g.markTargets(n.Key, n.Value)
			for _, e := range []ast.Expr{n.Key, n.Value} {
				if v := g.errorVar(e); v != nil {
					g.exempt[v] = true
				}
			}
		case *ast.ValueSpec:
			g.markTargets(expressions(n.Names)...)
		}
		return true
	})
}

func (g *errorGuard) markTargets(list ...ast.Expr) {
	for _, e := range list {
		if id, ok := ast.Unparen(e).(*ast.Ident); ok {
			g.targets[id] = true
		}
	}
}

// mayRead reports whether some path from a node of a block reads v before it
// writes it.
func (g *errorGuard) mayRead(v *types.Var, block *cfg.Block, from int, seen map[*cfg.Block]bool) bool {
	for _, node := range block.Nodes[from:] {
		read, written := false, false
		ast.Inspect(node, func(n ast.Node) bool {
			if g.errorVar(n) == v {
				read = read || !g.targets[n.(*ast.Ident)]
				written = true
			}
			return true
		})
		if read || written {
			return read
		}
	}
	return slices.ContainsFunc(block.Succs, func(next *cfg.Block) bool {
		if seen[next] {
			return false
		}
		seen[next] = true
		return g.mayRead(v, next, 0, seen)
	})
}

func (g *errorGuard) guardInitializer(init *types.Initializer) {
	if len(init.Lhs) == 1 && g.makesError(init.Rhs) {
		return
	}
	var lhs []ast.Expr
	for _, v := range init.Lhs {
		lhs = append(lhs, g.ident(v, v.Pos()))
	}
	rhs := []ast.Expr{init.Rhs}
	g.guardAssignment(lhs, rhs, func(v *types.Var) bool { return g.mayRead(v, g.graph.Blocks[0], 0, map[*cfg.Block]bool{}) })
	init.Rhs = rhs[0]
}

// guardAssignment wraps the right-hand sides that yield errors, so that a
// failure comes before any variable is overwritten.
func (g *errorGuard) guardAssignment(lhs, rhs []ast.Expr, isRead func(*types.Var) bool) {
	for i, target := range lhs {
		v := g.errorVar(ast.Unparen(target))
		if v == nil || g.exempt[v] || len(rhs) == 0 {
			continue
		}
		value, index, as := &rhs[0], i, g.valueTypes(rhs[0])
		if len(lhs) == len(rhs) {
			value, index, as = &rhs[i], 0, []types.Type{v.Type()}
		}
		// Receives and assertions move errors; they do not report failures.
		_, isCall := ast.Unparen(*value).(*ast.CallExpr)
		if len(lhs) != len(rhs) && !isCall || g.inSelect(*value) {
			continue
		}
		held, later, pos := g.holder(v), g.shared[v] || isRead(v), (*value).Pos()
		*value = g.watch(*value, as, func(values []reflect.Value) {
			g.settle(held)
			held.err, held.pos = errorIn(values[index]), pos
			if !later {
				g.settle(held)
			}
		})
	}
}

// inSelect reports whether e is the receive of a select case, which must keep its form.
func (g *errorGuard) inSelect(e ast.Expr) bool {
	return slices.ContainsFunc(g.graph.Blocks, func(b *cfg.Block) bool {
		clause, ok := b.Stmt.(*ast.CommClause)
		return ok && clause.Comm != nil && clause.Comm.Pos() <= e.Pos() && e.Pos() < clause.Comm.End()
	})
}

func (g *errorGuard) guardBareCall(stmt *ast.ExprStmt) {
	_, isCall := ast.Unparen(stmt.X).(*ast.CallExpr)
	if !isCall || strings.HasPrefix(g.callee(stmt.X), "fmt.Print") {
		return
	}
	results, pos := g.valueTypes(stmt.X), stmt.Pos()
	if !slices.ContainsFunc(results, isError) {
		return
	}
	stmt.X = g.watch(stmt.X, results, func(values []reflect.Value) {
		for i, t := range results {
			if isError(t) && !values[i].IsNil() {
				g.Fail(errorIn(values[i]), pos, "")
			}
		}
	})
}

func (g *errorGuard) holder(v *types.Var) *heldError {
	for _, h := range g.held {
		if h.variable == v {
			return h
		}
	}
	g.held = append(g.held, &heldError{variable: v})
	return g.held[len(g.held)-1]
}

func (g *errorGuard) settle(h *heldError) {
	if h.err != nil {
		g.Fail(h.err, h.pos, h.variable.Name())
	}
}

// watchHeldErrors makes each read release the error held in its variable, and
// leaves the rest for Finish.
func (g *errorGuard) watchHeldErrors() {
	release := func(cursor *astutil.Cursor) bool {
		id, _ := cursor.Node().(*ast.Ident)
		i := slices.IndexFunc(g.held, func(h *heldError) bool { return id != nil && g.Info.Uses[id] == h.variable })
		if i >= 0 && !g.targets[id] {
			h := g.held[i]
			cursor.Replace(g.watch(id, []types.Type{h.variable.Type()}, func([]reflect.Value) { h.err = nil }))
		}
		return true
	}
	for _, d := range g.File.Decls {
		astutil.Apply(d, nil, release)
	}
	g.Cell.finish = func() {
		for _, h := range g.held {
			g.settle(h)
		}
	}
}

// Finish fails the cell if it ended with an error unread. Call it after Main.
func (c *Cell) Finish() {
	if c.finish != nil {
		c.finish()
	}
}
