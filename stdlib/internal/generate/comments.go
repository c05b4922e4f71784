package main

import (
	"encoding/json"
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"strings"
)

// commentsFile returns the doc comments of one of wardrop's packages as JSON, by
// name: "" for the package, and "Type.Member" for a field or a method.
func commentsFile(path string, sources []string) ([]byte, error) {
	fset := token.NewFileSet()
	var files []*ast.File
	for _, source := range sources {
		file, err := parser.ParseFile(fset, source, nil, parser.ParseComments)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	pkg, err := doc.NewFromFiles(fset, files, path)
	if err != nil {
		return nil, err
	}
	comments := map[string]string{}
	add := func(name, text string) {
		printer := pkg.Printer()
		printer.TextWidth = 78
		if text = strings.TrimSpace(string(printer.Text(pkg.Parser().Parse(text)))); text != "" {
			comments[name] = text
		}
	}
	addAll := func(prefix string, funcs []*doc.Func, groups ...[]*doc.Value) {
		for _, f := range funcs {
			add(prefix+f.Name, f.Doc)
		}
		for _, values := range groups {
			for _, v := range values {
				for _, spec := range v.Decl.Specs {
					spec := spec.(*ast.ValueSpec)
					for _, id := range spec.Names {
						add(id.Name, spec.Doc.Text()+spec.Comment.Text()+"\n"+v.Doc)
					}
				}
			}
		}
	}
	add("", pkg.Doc)
	addAll("", pkg.Funcs, pkg.Consts, pkg.Vars)
	for _, t := range pkg.Types {
		add(t.Name, t.Doc)
		addAll("", t.Funcs, t.Consts, t.Vars)
		addAll(t.Name+".", t.Methods)
		ast.Inspect(t.Decl, func(n ast.Node) bool {
			field, ok := n.(*ast.Field)
			if ok {
				for _, id := range field.Names {
					add(t.Name+"."+id.Name, field.Doc.Text()+field.Comment.Text())
				}
			}
			return !ok
		})
	}
	return json.MarshalIndent(comments, "", "\t")
}
