package interp

import (
	"context"
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"os/exec"
	"slices"
	"strings"
	"time"

	"wardrop/interp/internal/check"
	"wardrop/stdlib"
)

// This file words what a name stands for, for inspection and for Doc.

// describe returns the declaration of obj and its comment. The owner is the
// type through which a field or a method was reached.
func describe(scope *check.Scope, obj types.Object, owner types.Type) string {
	if name, ok := obj.(*types.PkgName); ok {
		return describePackage(name.Imported())
	}
	parts := []string{declaration(obj), commentOf(scope, obj, owner)}
	if name, ok := obj.(*types.TypeName); ok {
		parts = append(parts, members(name))
	}
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "\n\n")
}

// seenFrom names types as they would be written inside a package.
func seenFrom(pkg *types.Package) types.Qualifier {
	return func(other *types.Package) string {
		if other == pkg || other.Path() == "main" {
			return ""
		}
		return other.Name()
	}
}

func declaration(obj types.Object) string {
	short, name := seenFrom(obj.Pkg()), check.Name(obj)
	text := func(t types.Type) string { return types.TypeString(t, short) }
	switch obj := obj.(type) {
	case *types.Func:
		if recv := obj.Signature().Recv(); recv != nil {
			name = "(" + text(recv.Type()) + ") " + name
		}
		return "func " + name + strings.TrimPrefix(text(obj.Type()), "func")
	case *types.Const:
		value := obj.Val().String()
		if obj.Val().Kind() == constant.Float {
			f, _ := constant.Float64Val(obj.Val())
			value = fmt.Sprint(f)
		}
		if basic, ok := obj.Type().(*types.Basic); !ok || basic.Info()&types.IsUntyped == 0 {
			name += " " + text(obj.Type())
		}
		return "const " + name + " = " + value
	case *types.TypeName:
		if _, isStruct := obj.Type().Underlying().(*types.Struct); isStruct {
			return "type " + name + " struct"
		}
		return "type " + name + " " + text(obj.Type().Underlying())
	case *types.Var:
		if obj.IsField() {
			return "field " + name + " " + text(obj.Type())
		}
		return "var " + name + " " + text(obj.Type())
	}
	return name + " is built into Go"
}

func commentOf(scope *check.Scope, obj types.Object, owner types.Type) string {
	if obj.Pkg() == nil || obj.Pkg().Path() == "main" {
		return scope.Comment(obj.Pos())
	}
	if f, ok := obj.(*types.Func); ok && f.Signature().Recv() != nil {
		owner = f.Signature().Recv().Type()
	}
	if pointer, ok := owner.(*types.Pointer); ok {
		owner = pointer.Elem()
	}
	key := obj.Name()
	if named, ok := types.Unalias(owner).(*types.Named); ok {
		key = named.Obj().Name() + "." + key
	}
	if comments := stdlib.Comments(obj.Pkg().Path()); comments != nil {
		return comments[key]
	}
	return goComment(obj.Pkg().Path(), key)
}

// goComment asks the go command, if there is one, about the standard library.
// The binary holds no comments but wardrop's own.
func goComment(path, key string) string {
	hint := fmt.Sprintf("For more, see: go doc %s.%s", path, key)
	if first, _, _ := strings.Cut(path, "/"); strings.Contains(first, ".") {
		return hint
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	cmd := exec.CommandContext(ctx, "go", "doc", "-C", "/", path, key)
	cmd.Env = append(cmd.Environ(), "GOTOOLCHAIN=local", "GOPROXY=off")
	cmd.WaitDelay = time.Millisecond
	out, _ := cmd.Output()
	var lines []string
	for line := range strings.Lines(string(out)) {
		if text, ok := strings.CutPrefix(line, "    "); ok || line == "\n" && lines != nil {
			lines = append(lines, strings.TrimRight(text, "\n"))
		}
	}
	if lines == nil {
		return hint
	}
	return strings.TrimSpace(strings.Join(lines, "\n"))
}

// members lists the fields of a type, with their comments, and its methods.
func members(name *types.TypeName) string {
	var fields, methods []string
	if s, ok := name.Type().Underlying().(*types.Struct); ok {
		for field := range s.Fields() {
			if !field.Exported() && field.Pkg().Path() != "main" {
				continue
			}
			fields = append(fields, declaration(field))
			if comment := stdlib.Comments(field.Pkg().Path())[name.Name()+"."+field.Name()]; comment != "" {
				fields = append(fields, "    "+strings.ReplaceAll(comment, "\n", "\n    "))
			}
		}
	}
	if named, ok := types.Unalias(name.Type()).(*types.Named); ok {
		for method := range named.Methods() {
			if method.Exported() || method.Pkg().Path() == "main" && method.Name() != "_" {
				methods = append(methods, declaration(method))
			}
		}
	}
	slices.Sort(methods)
	return strings.Join(append(fields, methods...), "\n")
}

func describePackage(pkg *types.Package) string {
	lines := []string{fmt.Sprintf("package %s // import %q", pkg.Name(), pkg.Path()), ""}
	comments := stdlib.Comments(pkg.Path())
	if comments[""] != "" {
		lines = append(lines, comments[""], "")
	}
	var declarations []string
	for _, name := range pkg.Scope().Names() {
		// A script gets the context and the progress bar without asking.
		plain, long := strings.CutSuffix(name, "Context")
		if token.IsExported(name) && !(long && comments != nil && pkg.Scope().Lookup(plain) != nil) {
			declarations = append(declarations, declaration(pkg.Scope().Lookup(name)))
		}
	}
	slices.Sort(declarations)
	return strings.Join(append(lines, declarations...), "\n")
}
