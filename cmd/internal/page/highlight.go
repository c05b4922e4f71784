package page

import (
	"go/scanner"
	"go/token"
	"go/types"
	"html"
	"html/template"
	"strings"
)

// highlight returns Go source as HTML. Go's own scanner does the work, so it
// costs nothing at start-up; source that does not scan is kept, uncoloured.
func highlight(source string) template.HTML {
	source = strings.ReplaceAll(source, "\r", "") // the scanner drops these from literals
	file := token.NewFileSet().AddFile("", -1, len(source))
	var s scanner.Scanner
	s.Init(file, []byte(source), nil, scanner.ScanComments)
	var b strings.Builder
	done := 0
	for {
		pos, tok, text := s.Scan()
		if tok == token.EOF {
			break
		}
		start, class := file.Offset(pos), classOf(tok, text)
		if class == "" || start < done || !strings.HasPrefix(source[start:], text) {
			continue
		}
		b.WriteString(html.EscapeString(source[done:start]))
		b.WriteString(`<span class="` + class + `">` + html.EscapeString(text) + "</span>")
		done = start + len(text)
	}
	b.WriteString(html.EscapeString(source[done:]))
	return template.HTML(b.String())
}

func classOf(tok token.Token, text string) string {
	switch {
	case tok.IsKeyword():
		return "go-keyword"
	case tok == token.COMMENT:
		return "go-comment"
	case tok == token.STRING, tok == token.CHAR:
		return "go-string"
	case tok == token.INT, tok == token.FLOAT, tok == token.IMAG:
		return "go-number"
	case tok == token.IDENT && types.Universe.Lookup(text) != nil:
		return "go-builtin"
	}
	return ""
}
