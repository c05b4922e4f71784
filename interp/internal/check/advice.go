package check

import (
	"fmt"
	"go/ast"
	"go/types"
	"regexp"
	"slices"
	"strings"
)

var twoTypes = regexp.MustCompile(`type (\S+)\) as (\S+) value`)

// advice returns what to add to the message about an undefined name, or
// about two types of one name.
func (c *Cell) advice(p Problem) string {
	if m := twoTypes.FindStringSubmatch(p.Message); m != nil && m[1] == m[2] {
		return "; that type has been declared anew, so run the cells that use it again"
	}
	if !strings.Contains(p.Message, "undefined") && !strings.HasPrefix(p.Message, "unknown field") || strings.Contains(p.Message, "but ") {
		return ""
	}
	var name string
	var candidates []string
	ast.Inspect(c.File, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			if n.Sel.Pos() == p.Pos {
				name, candidates = n.Sel.Name, c.members(n.X)
			}
		case *ast.CompositeLit:
			for _, element := range n.Elts {
				if pair, ok := element.(*ast.KeyValueExpr); ok && pair.Pos() == p.Pos && strings.HasPrefix(p.Message, "unknown field") {
					name, candidates = types.ExprString(pair.Key), membersOf(c.Info.TypeOf(n))
				}
			}
		case *ast.Ident:
			if n.Pos() == p.Pos && name == "" {
				name, candidates = n.Name, c.visibleAt(n)
			}
		}
		return true
	})
	if paths := c.scope.paths[name]; len(paths) > 1 && p.Message == "undefined: "+name {
		quoted := make([]string, len(paths))
		for i, path := range slices.Sorted(slices.Values(paths)) {
			quoted[i] = fmt.Sprintf("%q", path)
		}
		return "; more than one package has that name, so import " + strings.Join(quoted, " or ")
	}
	if best := nearest(name, candidates); best != "" {
		return "; did you mean " + best + "?"
	}
	return ""
}

// members returns the names that may follow x and a dot.
func (c *Cell) members(x ast.Expr) []string {
	id, _ := x.(*ast.Ident)
	if pkg, ok := c.Info.Uses[id].(*types.PkgName); ok {
		return slices.DeleteFunc(pkg.Imported().Scope().Names(), func(name string) bool { return !ast.IsExported(name) })
	}
	return membersOf(c.Info.TypeOf(x))
}

// membersOf returns the fields and methods of t that a script can use.
func membersOf(t types.Type) []string {
	var names []string
	add := func(obj types.Object) {
		if obj.Name() != "_" && (obj.Exported() || obj.Pkg().Path() == "main") {
			names = append(names, obj.Name())
		}
	}
	seen := map[types.Type]bool{nil: true}
	for queue := []types.Type{t}; len(queue) > 0; queue = queue[1:] {
		t := queue[0]
		if p, ok := t.(*types.Pointer); ok {
			t = p.Elem()
		}
		if seen[t] {
			continue
		}
		seen[t] = true
		if s, ok := t.Underlying().(*types.Struct); ok {
			for field := range s.Fields() {
				if add(field); field.Embedded() {
					queue = append(queue, field.Type())
				}
			}
		}
		if !types.IsInterface(t) {
			t = types.NewPointer(t)
		}
		for selection := range types.NewMethodSet(t).Methods() {
			add(selection.Obj())
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// visibleAt returns the names that id could have been, the nearest scope first.
func (c *Cell) visibleAt(id *ast.Ident) []string {
	var names []string
	for node, scope := range c.Info.Scopes {
		if _, isFile := node.(*ast.File); isFile || scope.Contains(id.Pos()) {
			names = append(names, scope.Names()...)
		}
	}
	slices.Sort(names)
	var packages []string
	for name := range c.scope.paths {
		packages = append(packages, name)
	}
	slices.Sort(packages)
	return slices.Concat(names, c.Package.Scope().Names(), c.scope.Names(), types.Universe.Names(), packages)
}

// nearest returns the first of the candidates that are closest to name, if a
// slip of the fingers could explain the difference.
func nearest(name string, candidates []string) (best string) {
	limit := len(name)/3 + 1
	for _, candidate := range candidates {
		if d := editDistance(strings.ToLower(name), strings.ToLower(candidate)); d < limit && candidate != name && !strings.ContainsAny(candidate, "·.") {
			best, limit = candidate, d
		}
	}
	return best
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			d[i][j] = min(d[i-1][j], d[i][j-1], d[i-1][j-1]) + 1
			if a[i-1] == b[j-1] {
				d[i][j] = d[i-1][j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
