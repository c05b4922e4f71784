package check

import (
	"bytes"
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
)

// syntax is a parsed cell.
type syntax struct {
	file       *ast.File
	imports    []*ast.ImportSpec
	decls      []ast.Decl
	statements *ast.FuncDecl // the statements, as the body of a function
	source     *source
}

// isProgram reports whether the cell declares main and leaves nothing else to run.
func (s *syntax) isProgram() bool {
	return len(s.statements.Body.List) == 0 && s.declaresMain()
}

func (s *syntax) declaresMain() bool {
	return slices.ContainsFunc(s.decls, func(d ast.Decl) bool {
		f, ok := d.(*ast.FuncDecl)
		return ok && f.Recv == nil && f.Name.Name == "main"
	})
}

// The parts of a cell, each of which parses as a file once it has its frame.
const (
	importPart = iota
	declPart
	statementPart
)

var frames = [...]struct{ prefix, suffix string }{
	importPart:    {"package main;", ""},
	declPart:      {"package main;", ""},
	statementPart: {"package main;func _(){", "\n}"},
}

type lexeme struct {
	offset int
	tok    token.Token
}

// split returns one copy of the text for each part, with the other parts
// blanked out so that lines and offsets stay as they are. It also returns the
// offset of a bracket that closes nothing, or -1.
func split(text string) (parts [3][]byte, stray int) {
	blank := bytes.Repeat([]byte{' '}, len(text))
	for i := range len(text) {
		if text[i] == '\n' {
			blank[i] = '\n'
		}
	}
	for i := range parts {
		parts[i] = bytes.Clone(blank)
	}
	lexemes := scan(text)
	start, first, depth := 0, 0, 0
	for i, l := range lexemes {
		switch l.tok {
		case token.LPAREN, token.LBRACK, token.LBRACE:
			depth++
		case token.RPAREN, token.RBRACK, token.RBRACE:
			if depth--; depth < 0 {
				return parts, l.offset
			}
		}
		if l.tok == token.EOF || l.tok == token.SEMICOLON && depth == 0 {
			end := min(l.offset+1, len(text))
			if lexemes[first].tok != token.PACKAGE {
				copy(parts[classify(lexemes[first:])][start:], text[start:end])
			}
			start, first = end, i+1
		}
	}
	return parts, -1
}

func scan(text string) []lexeme {
	file := token.NewFileSet().AddFile("", -1, len(text))
	var s scanner.Scanner
	s.Init(file, []byte(text), nil, 0) // the parser reports errors
	var lexemes []lexeme
	for {
		pos, tok, _ := s.Scan()
		lexemes = append(lexemes, lexeme{file.Offset(pos), tok})
		if tok == token.EOF {
			return lexemes
		}
	}
}

// classify says which part begins with the given lexemes. A var declaration
// counts as a statement here; see placeVariables.
func classify(l []lexeme) int {
	switch l[0].tok {
	case token.IMPORT:
		return importPart
	case token.TYPE, token.CONST:
		return declPart
	case token.FUNC:
		if l[1].tok == token.IDENT {
			return declPart
		}
		// After the first parentheses, a method has a name and parameters
		// where a function literal has its result.
		for i, depth := 1, 0; i+2 < len(l); i++ {
			if l[i].tok == token.LPAREN {
				depth++
			} else if l[i].tok == token.RPAREN {
				depth--
			}
			if depth == 0 {
				if l[i+1].tok == token.IDENT && l[i+2].tok == token.LPAREN {
					return declPart
				}
				break
			}
		}
	}
	return statementPart
}

func (s *Scope) parse(name string, line int, text string) (*syntax, []Problem) {
	text = strings.TrimPrefix(text, "\uFEFF")
	src := &source{name: name, first: max(line, 1), lines: strings.Split(strings.TrimRight(text, " \t\r\n"), "\n")}
	parts, stray := split(text)
	if stray >= 0 {
		file := s.fset.AddFile(name, -1, len(text))
		file.SetLinesForContent([]byte(text))
		s.sources[file] = src
		return nil, []Problem{{file.Pos(stray), "syntax error: unexpected " + text[stray:stray+1]}}
	}
	var files [3]*ast.File
	var first *Problem
	for i, frame := range frames {
		base := token.Pos(s.fset.Base())
		var err error
		files[i], err = parser.ParseFile(s.fset, name, frame.prefix+string(parts[i])+frame.suffix, parser.SkipObjectResolution)
		s.sources[s.fset.File(base)] = src
		// Only the first syntax error is reported: the others mostly follow from it.
		if list, ok := errors.AsType[scanner.ErrorList](err); ok {
			p := Problem{base + token.Pos(list[0].Pos.Offset), "syntax error: " + list[0].Msg}
			if first == nil || s.Position(p.Pos).Line < s.Position(first.Pos).Line {
				first = &p
			}
		}
	}
	if first != nil {
		return nil, []Problem{*first}
	}
	statements := files[statementPart].Decls[0].(*ast.FuncDecl)
	statements.Name.Name = statementsName
	statements.Body.List = slices.DeleteFunc(statements.Body.List, func(s ast.Stmt) bool {
		_, empty := s.(*ast.EmptyStmt)
		return empty
	})
	files[statementPart].GoVersion = ""
	return &syntax{files[statementPart], files[importPart].Imports, files[declPart].Decls, statements, src}, nil
}

// eachName calls f with every identifier in a tree that is looked up in a
// scope, and with the selector that follows it, if any.
func eachName(root ast.Node, f func(id *ast.Ident, selector *ast.Ident)) {
	ast.Inspect(root, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			f(n, nil)
		case *ast.SelectorExpr:
			if id, ok := n.X.(*ast.Ident); ok {
				f(id, n.Sel)
			} else {
				eachName(n.X, f)
			}
			return false
		}
		return true
	})
}

// declaredNames returns the identifiers that a declaration adds to its scope.
func declaredNames(d ast.Decl) []*ast.Ident {
	var names []*ast.Ident
	switch d := d.(type) {
	case *ast.FuncDecl:
		if d.Recv == nil && d.Name.Name != "init" {
			names = append(names, d.Name)
		}
	case *ast.GenDecl:
		for _, spec := range d.Specs {
			switch spec := spec.(type) {
			case *ast.TypeSpec:
				names = append(names, spec.Name)
			case *ast.ValueSpec:
				names = append(names, spec.Names...)
			}
		}
	}
	return slices.DeleteFunc(names, func(id *ast.Ident) bool { return id.Name == "_" })
}

// declared returns the names that the cell declares at package level.
func (s *syntax) declared() map[string]*ast.Ident {
	names := map[string]*ast.Ident{}
	for _, d := range s.decls {
		for _, id := range declaredNames(d) {
			names[id.Name] = id
		}
	}
	return names
}
