package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
)

// This file adds syntax to a cell that has been checked, together with the
// type information that checking it would have recorded.

// ident returns a reference to obj.
func (c *Cell) ident(obj types.Object, pos token.Pos) *ast.Ident {
	id := &ast.Ident{NamePos: pos, Name: obj.Name()}
	c.Info.Uses[id] = obj
	c.Info.Types[id] = types.TypeAndValue{Type: obj.Type()}
	return id
}

// declareVar declares v at package level.
func (c *Cell) declareVar(v *types.Var) {
	id := &ast.Ident{NamePos: v.Pos(), Name: v.Name()}
	c.Info.Defs[id] = v
	c.File.Decls = append(c.File.Decls, &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{&ast.ValueSpec{Names: []*ast.Ident{id}}}})
}

// callHook declares a function that hook implements, and returns a call of it.
func (c *Cell) callHook(pos token.Pos, arg ast.Expr, params, results []types.Type, hook Hook) *ast.CallExpr {
	sig := types.NewSignatureType(nil, nil, nil, tuple(params), tuple(results), false)
	f := types.NewFunc(pos, c.Package, fmt.Sprint("·hook", len(c.Hooks)), sig)
	c.Hooks[f] = hook
	name := &ast.Ident{NamePos: pos, Name: f.Name()}
	c.Info.Defs[name] = f
	c.File.Decls = append(c.File.Decls, &ast.FuncDecl{Name: name, Type: &ast.FuncType{Params: &ast.FieldList{}}})

	call := &ast.CallExpr{Fun: c.ident(f, pos), Lparen: pos, Rparen: pos}
	if arg != nil {
		call.Args = []ast.Expr{arg}
	}
	c.Info.Types[call] = types.TypeAndValue{Type: sig.Results()}
	if len(results) == 1 {
		c.Info.Types[call] = types.TypeAndValue{Type: results[0]}
	}
	return call
}

// watch returns an expression that has the values of e, as the given types,
// and passes them to look on the way.
func (c *Cell) watch(e ast.Expr, as []types.Type, look func([]reflect.Value)) ast.Expr {
	return c.callHook(e.Pos(), e, as, as, func(values []reflect.Value) []reflect.Value {
		look(values)
		return values
	})
}

func tuple(list []types.Type) *types.Tuple {
	vars := make([]*types.Var, len(list))
	for i, t := range list {
		vars[i] = types.NewParam(token.NoPos, nil, "", t)
	}
	return types.NewTuple(vars...)
}

// valueTypes returns the type of each value of e.
func (c *Cell) valueTypes(e ast.Expr) []types.Type {
	t, ok := c.Info.TypeOf(e).(*types.Tuple)
	if !ok {
		return []types.Type{types.Default(c.Info.TypeOf(e))}
	}
	var list []types.Type
	for v := range t.Variables() {
		list = append(list, types.Default(v.Type()))
	}
	return list
}

// callee returns the full name, such as fmt.Println, of the function that e calls.
func (c *Cell) callee(e ast.Expr) string {
	call, ok := ast.Unparen(e).(*ast.CallExpr)
	if !ok {
		return ""
	}
	id, _ := ast.Unparen(call.Fun).(*ast.Ident)
	if sel, ok := ast.Unparen(call.Fun).(*ast.SelectorExpr); ok {
		id = sel.Sel
	}
	if f, ok := c.Info.Uses[id].(*types.Func); ok {
		return f.FullName()
	}
	return ""
}
