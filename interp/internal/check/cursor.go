package check

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/tools/go/ast/astutil"
)

// This file answers questions about a cell that is still being typed. The word
// at the cursor gets a mark, the cell is made to parse, and the checker says
// what surrounds the mark.

const mark = "ˍ" // a letter, to Go

// Readiness says whether a cell parses, and if not, whether more lines could make it.
func Readiness(source string) (parses, couldParse bool) {
	s := NewScope(token.NewFileSet(), nil)
	if _, problems := s.parse("", 1, source); problems == nil {
		return true, true
	}
	// An error before the end of the text is there to stay.
	parts, stray := split(source)
	end := len(strings.TrimRight(source, " \t\r\n"))
	for i, frame := range frames {
		_, err := parser.ParseFile(s.fset, "", frame.prefix+string(parts[i])+frame.suffix, parser.SkipObjectResolution)
		if list, ok := errors.AsType[scanner.ErrorList](err); ok && list[0].Pos.Offset-len(frame.prefix) < end {
			return false, strings.Contains(list[0].Msg, "raw string literal not terminated") || strings.Contains(list[0].Msg, "comment not terminated")
		}
	}
	return false, stray < 0
}

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// wordAt returns the extent of the identifier that touches an offset.
func wordAt(source string, offset int) (start, end int) {
	return len(strings.TrimRightFunc(source[:offset], isWordRune)), len(source) - len(strings.TrimLeftFunc(source[offset:], isWordRune))
}

// openBrackets returns the offsets of the brackets that text leaves open.
func openBrackets(text string) (open []int) {
	for _, l := range scan(text) {
		switch l.tok {
		case token.LPAREN, token.LBRACK, token.LBRACE:
			open = append(open, l.offset)
		case token.RPAREN, token.RBRACK, token.RBRACE:
			open = open[:max(len(open)-1, 0)]
		}
	}
	return open
}

func closers(text string) (s string) {
	for _, at := range slices.Backward(openBrackets(text)) {
		s += map[byte]string{'(': ")", '[': "]", '{': "}"}[text[at]]
	}
	return s
}

// locate checks a cell with a mark after the word that ends at the offset. It
// returns the marked identifier and the nodes around it, innermost first. The
// caller must discard the cell, if there is one.
func (s *Scope) locate(source string, end int) (c *Cell, path []ast.Node) {
	head := source[:end] + mark
	attempts := []string{head + source[end:], head + closers(head)}
	// The header of an if or a for lacks its block.
	if open := openBrackets(head); len(open) == 0 || head[open[len(open)-1]] == '{' {
		attempts = append(attempts, head+" {}"+closers(head), head+";; {}"+closers(head), head+": "+closers(head))
	}
	selector := strings.TrimRightFunc(head, func(r rune) bool { return isWordRune(r) || r == '.' })
	for _, text := range append(attempts, head[len(selector):]) {
		syntax, problems := s.parse("", 1, text)
		if problems != nil {
			continue
		}
		c = s.newCell(syntax)
		func() {
			defer func() { _ = recover() }() // half a cell may upset the checker, and then nothing is offered
			c.prepare()
			c.typeCheck(nil)
		}()
		if c.File == nil {
			c.Discard()
			continue
		}
		var stack []ast.Node
		astutil.Apply(c.File, func(cursor *astutil.Cursor) bool {
			stack = append(stack, cursor.Node())
			if id, ok := cursor.Node().(*ast.Ident); ok && strings.HasSuffix(id.Name, mark) {
				path = slices.Clone(stack)
			}
			return true
		}, func(*astutil.Cursor) bool { stack = stack[:len(stack)-1]; return true })
		slices.Reverse(path)
		return c, path
	}
	return nil, nil
}

// literalOf returns the struct type of which the marked name could be a key.
func (c *Cell) literalOf(path []ast.Node) types.Type {
	if pair, ok := path[1].(*ast.KeyValueExpr); ok && pair.Key == path[0] {
		path = path[1:]
	}
	literal, ok := path[1].(*ast.CompositeLit)
	if !ok || literal.Type == path[0] || c.Info.TypeOf(literal) == nil {
		return nil
	}
	t := c.Info.TypeOf(literal)
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if _, ok := t.Underlying().(*types.Struct); !ok {
		return nil
	}
	return t
}

// Complete returns the names that could replace source[start:cursor].
func (s *Scope) Complete(source string, cursor int) (start int, names []string) {
	start, _ = wordAt(source, cursor)
	prefix := source[start:cursor]
	if before := source[:cursor]; strings.Count(before[strings.LastIndex(before, "\n")+1:], `"`) == 1 {
		return s.completeImport(before)
	}
	c, path := s.locate(source, cursor)
	if c != nil {
		defer c.Discard()
	}
	if r, _ := utf8.DecodeRuneInString(prefix); path == nil || unicode.IsDigit(r) {
		return start, nil
	}
	if selector, ok := path[1].(*ast.SelectorExpr); ok && selector.Sel == path[0] {
		names = c.members(selector.X)
	} else {
		if t := c.literalOf(path); t != nil {
			for field := range t.Underlying().(*types.Struct).Fields() {
				if slices.Contains(membersOf(t), field.Name()) {
					names = append(names, field.Name())
				}
			}
		}
		if names == nil || prefix != "" {
			names = append(names, c.visibleAt(path[0].(*ast.Ident))...)
			for t := token.BREAK; t.IsKeyword(); t++ {
				names = append(names, t.String())
			}
		}
	}
	names = slices.DeleteFunc(names, func(name string) bool {
		return !strings.HasPrefix(name, prefix) || strings.Contains(name, mark) || strings.IndexFunc(name, func(r rune) bool { return !isWordRune(r) }) >= 0
	})
	slices.Sort(names)
	return start, slices.Compact(names)
}

// completeImport completes a path, if text ends inside the string of an import.
func (s *Scope) completeImport(text string) (start int, names []string) {
	start = strings.LastIndex(text, `"`) + 1
	if parts, _ := split(text + `"` + closers(text+`"`)); parts[importPart][start-1] != '"' {
		return len(text), nil
	}
	for _, paths := range s.paths {
		for _, path := range paths {
			if strings.HasPrefix(path, text[start:]) {
				names = append(names, path)
			}
		}
	}
	slices.Sort(names)
	return start, names
}

// Inspect returns what the name at the cursor stands for, or else the function
// whose arguments the cursor is among. For a field, it also returns the struct.
func (s *Scope) Inspect(source string, cursor int) (obj types.Object, owner types.Type) {
	offsets := openBrackets(source[:cursor])
	for _, at := range slices.Backward(append(offsets, cursor)) {
		if start, end := wordAt(source, at); start < end {
			if obj, owner = s.resolve(source, source[start:end], end); obj != nil {
				break
			}
		}
	}
	return obj, owner
}

func (s *Scope) resolve(source, name string, end int) (types.Object, types.Type) {
	c, path := s.locate(source, end)
	if c != nil {
		c.Discard()
	}
	if path == nil {
		return nil, nil
	}
	member := func(t types.Type) (types.Object, types.Type) {
		if t == nil {
			return nil, nil
		}
		obj, _, _ := types.LookupFieldOrMethod(t, true, c.Package, name)
		return obj, t
	}
	id := path[0].(*ast.Ident)
	if selector, ok := path[1].(*ast.SelectorExpr); ok && selector.Sel == id {
		x, _ := selector.X.(*ast.Ident)
		if pkg, ok := c.Info.Uses[x].(*types.PkgName); ok && token.IsExported(name) {
			return pkg.Imported().Scope().Lookup(name), nil
		}
		return member(c.Info.TypeOf(selector.X))
	}
	if obj, t := member(c.literalOf(path)); obj != nil {
		return obj, t
	}
	if obj := c.Info.Defs[id]; obj != nil {
		return obj, nil
	}
	for _, n := range path {
		if f, ok := n.(*ast.FuncDecl); ok {
			n = f.Type
		} else if f, ok := n.(*ast.FuncLit); ok {
			n = f.Type
		}
		if scope := c.Info.Scopes[n]; scope != nil && scope.Lookup(name) != nil {
			return scope.Lookup(name), nil
		}
	}
	for _, obj := range []types.Object{c.Package.Scope().Lookup(name), c.imports[name], s.names[name], types.Universe.Lookup(name)} {
		if obj != nil {
			return obj, nil
		}
	}
	if paths := s.paths[name]; len(paths) == 1 {
		if pkg, err := s.importer.Import(paths[0]); err == nil {
			return types.NewPkgName(token.NoPos, nil, name, pkg), nil
		}
	}
	return nil, nil
}

// Name returns the name of an object that Inspect gave.
func Name(obj types.Object) string { return strings.TrimSuffix(obj.Name(), mark) }

// Comment returns the comment beside, or else above, a declaration in a cell.
func (s *Scope) Comment(pos token.Pos) string {
	at := s.Position(pos)
	if at.Line == 0 {
		return ""
	}
	src := s.sources[s.fset.File(pos)]
	var lines []string
	for _, line := range slices.Backward(src.lines[:at.Line-src.first]) {
		text, ok := strings.CutPrefix(strings.TrimSpace(line), "//")
		if !ok {
			break
		}
		lines = slices.Insert(lines, 0, strings.TrimSpace(text))
	}
	var line scanner.Scanner
	line.Init(token.NewFileSet().AddFile("", -1, len(at.Text)), []byte(at.Text), nil, scanner.ScanComments)
	for _, tok, text := line.Scan(); tok != token.EOF; _, tok, text = line.Scan() {
		if tok == token.COMMENT {
			return strings.TrimSpace(strings.TrimSuffix(text[2:], "*/"))
		}
	}
	return strings.Join(lines, "\n")
}
