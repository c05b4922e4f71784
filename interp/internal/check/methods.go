package check

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// Go allows a method only in the package of its type, and every cell is a
// package. So a method of an earlier cell's type is checked as a function whose
// first parameter is the receiver, and is then added to the type.

type lateMethod struct {
	name     *ast.Ident
	decl     *ast.FuncDecl
	owner    *types.Named
	method   *types.Func
	added    bool // whether the method is new, or has a new signature
	replaces bool // whether it then hides another of its name
}

// receiverName returns the name of the type that d is a method of, if it is one.
func receiverName(d ast.Decl) string {
	f, ok := d.(*ast.FuncDecl)
	if !ok || f.Recv == nil || len(f.Recv.List) != 1 {
		return ""
	}
	for e := f.Recv.List[0].Type; ; {
		switch t := ast.Unparen(e).(type) {
		case *ast.Ident:
			return t.Name
		case *ast.StarExpr:
			e = t.X
		case *ast.IndexExpr:
			e = t.X
		case *ast.IndexListExpr:
			e = t.X
		default:
			return ""
		}
	}
}

// throughAliases returns the name that this cell's aliases make of a name.
func (c *Cell) throughAliases(name string) string {
	aliases := map[string]string{}
	c.eachTypeDecl(func(d *ast.GenDecl) {
		for _, spec := range d.Specs {
			spec := spec.(*ast.TypeSpec)
			if id, ok := ast.Unparen(spec.Type).(*ast.Ident); ok && spec.Assign.IsValid() {
				aliases[spec.Name.Name] = id.Name
			}
		}
	})
	for range aliases { // a cycle is for go/types to report
		name = cmp.Or(aliases[name], name)
	}
	return name
}

// shieldEarlierTypes puts B in parentheses in type A B, where B is an earlier
// cell's. go/types would look for its declaration in this one.
func (c *Cell) shieldEarlierTypes() {
	declared := c.syntax.declared()
	c.eachTypeDecl(func(d *ast.GenDecl) {
		for _, spec := range d.Specs {
			spec := spec.(*ast.TypeSpec)
			if id, ok := spec.Type.(*ast.Ident); ok && declared[id.Name] == nil {
				spec.Type = &ast.ParenExpr{Lparen: id.Pos(), X: id, Rparen: id.End()}
			}
		}
	})
}

func (c *Cell) detachLateMethods() {
	declared := c.syntax.declared()
	for _, d := range c.syntax.decls {
		name := c.throughAliases(receiverName(d))
		obj, ok := c.scope.names[name].(*types.TypeName)
		if !ok || declared[name] != nil {
			continue
		}
		owner, ok := types.Unalias(obj.Type()).(*types.Named)
		if !ok || owner.Obj().Pkg() == nil || owner.Obj().Pkg().Path() != "main" {
			c.refuse(d.Pos(), "cannot define new methods on non-local type "+name)
			continue
		}
		f := d.(*ast.FuncDecl)
		if owner.TypeParams().Len() > 0 {
			c.refuse(f.Pos(), fmt.Sprintf("a method of the generic type %s in a later cell is not supported; declare it in the cell that declares %[1]s", name))
			continue
		}
		c.late = append(c.late, &lateMethod{name: f.Name, decl: f, owner: owner})
		f.Type.Params.List = append(f.Recv.List, f.Type.Params.List...)
		for _, param := range f.Type.Params.List {
			if param.Names == nil {
				param.Names = []*ast.Ident{{NamePos: param.Pos(), Name: "_"}}
			}
		}
		f.Recv, f.Name = nil, &ast.Ident{NamePos: f.Name.Pos(), Name: name + "." + f.Name.Name}
	}
}

// attachLateMethods runs when signatures are known and no body has been checked.
func (c *Cell) attachLateMethods() {
	for _, m := range c.late {
		function, ok := c.Info.Defs[m.decl.Name].(*types.Func)
		if !ok || function.Type() == nil || !c.mayAttach(m) {
			continue
		}
		params := slices.Collect(function.Signature().Params().Variables())
		receiver := types.NewParam(params[0].Pos(), c.Package, params[0].Name(), params[0].Type())
		sig := types.NewSignatureType(receiver, nil, nil, types.NewTuple(params[1:]...), function.Signature().Results(), function.Signature().Variadic())
		hidden, _, _ := types.LookupFieldOrMethod(m.owner, true, c.Package, m.name.Name)
		for old := range m.owner.Methods() {
			if old.Name() != m.name.Name {
				continue
			}
			if types.Identical(old.Type(), sig) && types.Identical(old.Signature().Recv().Type(), receiver.Type()) {
				m.method = old
			} else {
				saved := *old
				retire(old)
				c.undo = append(c.undo, func() { *old = saved })
			}
		}
		if m.method == nil {
			m.method = types.NewFunc(m.name.Pos(), c.Package, m.name.Name, sig)
			m.owner.AddMethod(m.method)
			c.undo = append(c.undo, func() { retire(m.method) })
			c.Extended = append(c.Extended, m.owner)
			m.added, m.replaces = true, hidden != nil
		}
		c.Shares[function] = m.method
	}
}

func (c *Cell) mayAttach(m *lateMethod) bool {
	switch t := m.owner.Underlying().(type) {
	case *types.Interface, *types.Pointer:
		c.refuse(m.name.Pos(), fmt.Sprintf("invalid receiver type %s (pointer or interface type)", m.owner.Obj().Name()))
		return false
	case *types.Struct:
		for field := range t.Fields() {
			if field.Name() == m.name.Name {
				c.refuse(m.name.Pos(), "field and method with the same name "+field.Name())
				return false
			}
		}
	}
	return true
}

// retire hides a method under the blank name, since go/types cannot remove one.
func retire(m *types.Func) { *m = *types.NewFunc(m.Pos(), m.Pkg(), "_", m.Signature()) }

// A typeDecl is what decides whether a type is declared again unchanged.
type typeDecl struct {
	text    string
	needs   map[string]types.Object // the names that it mentions, and what they meant
	methods []string                // those declared beside it
}

func (d *typeDecl) resolve(s *Scope) {
	for name := range d.needs {
		d.needs[name] = s.meaning(name)
	}
}

// meaning returns the type or constant that a name stands for, if it does.
func (s *Scope) meaning(name string) types.Object {
	switch obj := s.names[name].(type) {
	case *types.TypeName, *types.Const:
		return obj
	}
	return nil
}

// keepUnchangedTypes drops the declarations that repeat an earlier type, as
// running a cell again does, so that earlier values and functions still fit.
func (c *Cell) keepUnchangedTypes() {
	c.typeDecls = map[string]*typeDecl{}
	methods := map[string][]string{}
	for _, d := range c.syntax.decls {
		if name := receiverName(d); name != "" {
			methods[name] = append(methods[name], d.(*ast.FuncDecl).Name.Name)
		}
	}
	kept := map[string]bool{}
	c.eachTypeDecl(func(d *ast.GenDecl) {
		for _, spec := range d.Specs {
			spec := spec.(*ast.TypeSpec)
			name := spec.Name.Name
			now := &typeDecl{text: c.typeText(spec), needs: map[string]types.Object{}, methods: methods[name]}
			eachName(spec, func(id, _ *ast.Ident) { now.needs[id.Name] = nil })
			old := c.scope.typeDecls[c.scope.names[name]]
			kept[name] = old != nil && old.text == now.text && c.typeDecls[name] == nil &&
				(spec.TypeParams == nil || len(now.methods) == 0) &&
				!slices.ContainsFunc(old.methods, func(m string) bool { return !slices.Contains(now.methods, m) })
			c.typeDecls[name] = now
		}
	})
	declared := c.syntax.declared()
	for changed := true; changed; {
		changed = false
		for name := range kept {
			if !kept[name] {
				continue
			}
			for need, meant := range c.scope.typeDecls[c.scope.names[name]].needs {
				_, isType := kept[need]
				if meant != c.scope.meaning(need) || !kept[need] && declared[need] != nil && (isType || meant != nil) {
					kept[name], changed = false, true
				}
			}
		}
	}
	c.eachTypeDecl(func(d *ast.GenDecl) {
		d.Specs = slices.DeleteFunc(d.Specs, func(spec ast.Spec) bool { return kept[spec.(*ast.TypeSpec).Name.Name] })
	})
	c.syntax.decls = slices.DeleteFunc(c.syntax.decls, func(d ast.Decl) bool {
		group, ok := d.(*ast.GenDecl)
		return ok && len(group.Specs) == 0
	})
	for name := range kept {
		if kept[name] {
			old, now := c.scope.typeDecls[c.scope.names[name]], c.typeDecls[name]
			saved := old.methods
			old.methods = now.methods
			c.undo = append(c.undo, func() { old.methods = saved })
		}
	}
}

func (c *Cell) eachTypeDecl(f func(*ast.GenDecl)) {
	for _, d := range c.syntax.decls {
		if d, ok := d.(*ast.GenDecl); ok && d.Tok == token.TYPE {
			f(d)
		}
	}
}

// typeText returns a declaration without its layout and comments.
func (c *Cell) typeText(spec *ast.TypeSpec) string {
	var b strings.Builder
	fmt.Fprint(&b, spec.Assign.IsValid(), types.ExprString(spec.Type))
	ast.Inspect(spec, func(n ast.Node) bool {
		if field, ok := n.(*ast.Field); ok {
			fmt.Fprint(&b, ";", field.Names, types.ExprString(field.Type))
			if field.Tag != nil {
				b.WriteString(field.Tag.Value)
			}
		}
		return true
	})
	return b.String()
}
