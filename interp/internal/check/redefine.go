package check

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/astutil"
)

// When a name is declared again with the same type, earlier functions see the
// new definition. Variables and functions take over the old one's storage.
// Constant expressions in functions are read from hidden variables, which get
// new values. Where an earlier function keeps the old definition, a warning
// says so.

// A use is a function's mention of something that outlives cells.
type use struct {
	pos    token.Pos
	owner  types.Object                // the name that the function goes by or is kept in
	names  map[*ast.Ident]types.Object // the mention, or all names in the constant expression
	expr   ast.Expr                    // the constant expression, if it can be recomputed
	held   bool                        // the owner keeps a value: the function named, or one of the type
	hidden *types.Var                  // where its value is kept
}

// persists reports whether obj is a variable, function, constant or type of the session.
func (c *Cell) persists(obj types.Object) bool {
	switch obj.(type) {
	case *types.Var, *types.Func, *types.Const, *types.TypeName:
		return obj.Pkg() != nil && obj.Pkg().Path() == "main" && (c.Package.Scope().Lookup(obj.Name()) == obj ||
			c.Info.Scopes[c.File].Lookup(obj.Name()) == obj)
	}
	return false
}

func (c *Cell) recordUses() {
	inLiterals := func(root ast.Node, owner types.Object) {
		c.recordHeld(root, owner)
		ast.Inspect(root, func(n ast.Node) bool {
			literal, ok := n.(*ast.FuncLit)
			if ok {
				c.recordUsesIn(literal.Body, owner)
			}
			return !ok
		})
	}
	for _, d := range c.syntax.decls {
		if f, ok := d.(*ast.FuncDecl); ok {
			owner := c.Info.Defs[f.Name]
			if name := receiverName(f); name != "" {
				owner = c.Package.Scope().Lookup(name)
			}
			c.recordUsesIn(f.Body, owner)
		} else if names := declaredNames(d); len(names) > 0 {
			inLiterals(d, c.Info.Defs[names[0]])
		}
	}
	for _, stmt := range c.syntax.statements.Body.List {
		// A closure is taken to be kept in the first variable that its statement assigns.
		var owner types.Object
		ast.Inspect(stmt, func(n ast.Node) bool {
			var target ast.Node
			switch n := n.(type) {
			case *ast.AssignStmt:
				target = n.Lhs[0]
			case *ast.ValueSpec:
				target = n.Names[0]
			default:
				return owner == nil
			}
			eachName(target, func(id, _ *ast.Ident) {
				if obj := c.Info.ObjectOf(id); owner == nil && c.persists(obj) {
					owner = obj
				}
			})
			return false
		})
		inLiterals(stmt, owner)
	}
}

func (c *Cell) recordUsesIn(body *ast.BlockStmt, owner types.Object) {
	fixed := map[ast.Node]bool{} // expressions that Go needs to stay constant
	depth := 0
	astutil.Apply(body, func(cursor *astutil.Cursor) bool {
		n := cursor.Node()
		switch n := n.(type) {
		case *ast.GenDecl:
			fixed[n] = n.Tok != token.VAR
		case *ast.ArrayType:
			fixed[n] = true
		case *ast.CompositeLit:
			if _, isMap := c.Info.TypeOf(n).Underlying().(*types.Map); !isMap {
				for _, element := range n.Elts {
					if pair, ok := element.(*ast.KeyValueExpr); ok {
						fixed[pair.Key] = true
					}
				}
			}
		}
		if e, ok := n.(ast.Expr); ok && depth == 0 && !fixed[n] {
			if hidden := c.hideConstant(e, owner); hidden != nil {
				cursor.Replace(hidden)
				return false
			}
		}
		if id, ok := n.(*ast.Ident); ok && c.persists(c.Info.Uses[id]) {
			c.uses = append(c.uses, &use{pos: id.Pos(), owner: owner, names: map[*ast.Ident]types.Object{id: c.Info.Uses[id]}})
		}
		if fixed[n] {
			depth++
		}
		return true
	}, func(cursor *astutil.Cursor) bool {
		if fixed[cursor.Node()] {
			depth--
		}
		return true
	})
}

// hideConstant returns a variable to stand for e, if e is a constant that a
// later cell can change.
func (c *Cell) hideConstant(e ast.Expr, owner types.Object) ast.Expr {
	tv := c.Info.Types[e]
	if tv.Value == nil {
		return nil
	}
	u := &use{pos: e.Pos(), owner: owner, names: map[*ast.Ident]types.Object{}, expr: e}
	changeable := false
	eachName(e, func(id, _ *ast.Ident) {
		if obj := c.Info.Uses[id]; obj != nil {
			u.names[id] = obj
			_, isType := obj.(*types.TypeName)
			changeable = changeable || c.persists(obj) && !isType
		}
	})
	basic, ok := types.Default(tv.Type).Underlying().(*types.Basic)
	if !changeable {
		return nil
	}
	c.uses = append(c.uses, u)
	named, _ := types.Unalias(tv.Type).(*types.Named)
	if !ok || basic.Kind() == types.Invalid || named != nil && named.Obj().Parent() != named.Obj().Pkg().Scope() {
		u.expr = nil // its type exists only inside the function
		return e
	}
	u.hidden = types.NewVar(e.Pos(), c.Package, "·constant", types.Default(tv.Type))
	c.declareVar(u.hidden)
	c.Presets[u.hidden] = tv.Value
	return c.ident(u.hidden, e.Pos())
}

// redefine connects the cell's declarations with the earlier ones of the same names.
func (c *Cell) redefine() {
	c.successors = map[types.Object]types.Object{}
	declared := c.definitions()
	for _, v := range c.variables {
		declared = append(declared, v.Var)
	}
	latest := map[string]types.Object{}
	for _, obj := range declared {
		old := latest[obj.Name()]
		if old == nil {
			old = c.scope.names[obj.Name()]
		}
		latest[obj.Name()] = obj
		if old == nil || old.Pkg().Path() != "main" {
			continue
		}
		c.successors[old] = obj
		if stored(old) && stored(obj) && types.Identical(old.Type(), obj.Type()) && c.mayShare(old, obj) {
			c.Shares[obj] = old
		}
	}
	for _, obj := range declared {
		old := c.scope.names[obj.Name()]
		if c.successors[old] == obj {
			c.warnOfStale(slices.DeleteFunc(slices.Clone(c.scope.uses[old]), func(u *use) bool {
				return !u.held && (c.Shares[obj] == old || c.recompute(u, obj))
			}), old, obj)
		}
	}
	for _, m := range c.late {
		if m.added {
			c.warnOfNewMethod(m)
		}
	}
}

// mayShare reports whether a variable may take over the storage of one to which
// there are pointers. It does so only for the sake of functions that use it.
func (c *Cell) mayShare(old, obj types.Object) bool {
	pos, pointedTo := c.scope.pointedTo[old]
	if !pointedTo {
		return true
	}
	if c.describe(slices.DeleteFunc(slices.Clone(c.scope.uses[old]), func(u *use) bool { return u.held })) == "" {
		return false
	}
	at := c.scope.Position(pos)
	c.scope.pointedTo[obj] = pos
	c.warn(obj.Pos(), "earlier functions use %s, so it keeps its place in memory, and the pointer taken at %s:%d sees the new value", obj.Name(), at.File, at.Line)
	return true
}

// stored reports whether obj is read from memory each time that it is used.
func stored(obj types.Object) bool {
	f, isFunc := obj.(*types.Func)
	_, isVar := obj.(*types.Var)
	return isVar || isFunc && f.Signature().TypeParams().Len() == 0
}

func sameConstant(a, b types.Object) bool {
	x, ok := a.(*types.Const)
	y, also := b.(*types.Const)
	return ok && also && types.Identical(x.Type(), y.Type()) && constant.Compare(x.Val(), token.EQL, y.Val())
}

// recompute evaluates a constant expression with the cell's new constants, and
// reports whether it could.
func (c *Cell) recompute(u *use, changed types.Object) bool {
	if u.expr == nil {
		return false
	}
	pkg := types.NewPackage("main", "main")
	for id, obj := range u.names {
		if name, ok := obj.(*types.PkgName); ok {
			obj = types.NewPkgName(token.NoPos, pkg, id.Name, name.Imported())
		} else if next := c.successors[obj]; next != nil {
			obj = next
		}
		if obj.Parent() != types.Universe {
			pkg.Scope().Insert(obj)
		}
	}
	pkg.Scope().Insert(types.NewTypeName(token.NoPos, pkg, "·type", u.hidden.Type()))
	conversion := &ast.CallExpr{Fun: &ast.Ident{NamePos: u.pos, Name: "·type"}, Args: []ast.Expr{u.expr}}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}}
	if types.CheckExpr(c.scope.fset, pkg, token.NoPos, conversion, info) != nil || info.Types[conversion].Value == nil {
		return false
	}
	// A conversion would also turn a number into a string.
	if isString(u.hidden.Type()) != isString(info.TypeOf(u.expr)) {
		return false
	}
	if d := c.scope.truncationIn(info, u.expr); d != nil && hasInfo(u.hidden.Type(), types.IsFloat) {
		at := c.scope.Position(u.pos)
		c.warn(changed.Pos(), "at %s:%d, %s", at.File, at.Line, truncationMessage(d))
	}
	c.Presets[u.hidden] = info.Types[conversion].Value
	return true
}

func isString(t types.Type) bool { return hasInfo(t, types.IsString) }

func hasInfo(t types.Type, info types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&info != 0
}

// commitUses passes on to each new definition the uses that now follow it.
func (c *Cell) commitUses() {
	uses := c.scope.uses
	for old, obj := range c.successors {
		if c.scope.names[old.Name()] == old {
			continue // the new declaration was never reached
		}
		for _, u := range uses[old] {
			_, recomputed := c.Presets[u.hidden]
			if !u.held && (recomputed || c.Shares[obj] == old || sameConstant(old, obj)) {
				for id := range u.names {
					if u.names[id] == old {
						u.names[id] = obj
					}
				}
				uses[obj] = append(uses[obj], u)
			}
		}
		delete(uses, old)
	}
	for _, u := range c.uses {
		for _, obj := range u.names {
			if c.persists(obj) && !slices.Contains(uses[obj], u) {
				uses[obj] = append(uses[obj], u)
			}
		}
	}
}
