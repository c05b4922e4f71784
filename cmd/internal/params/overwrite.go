package params

import (
	"fmt"
	"go/scanner"
	"go/token"

	"wardrop/cmd/internal/notebook"
)

// overwrittenAt returns the first place after a parameter's declaration at which
// the notebook's top level gives it another value, and the index of that cell.
// The place is empty if there is none. Later cells need not compile.
func overwrittenAt(cells []notebook.Cell, p Param) (place string, cell int) {
	for i := p.cell; i < len(cells); i++ {
		from := 0
		if i == p.cell {
			from = p.variable.End
		}
		if c := cells[i]; c.Kind == notebook.Code {
			if line := assignmentIn(c.Source, from, p.Name); line > 0 {
				return fmt.Sprintf("%s:%d", c.File, c.Line+line-1), i
			}
		}
	}
	return "", 0
}

// assignmentIn returns the line of the first statement outside any block that
// begins at or after an offset and assigns or declares a name, or else 0.
func assignmentIn(source string, from int, name string) int {
	file := token.NewFileSet().AddFile("", -1, len(source))
	var s scanner.Scanner
	s.Init(file, []byte(source), nil, 0)
	depth, line := 0, 0               // the line is the name's, while a list of targets lasts
	listing, declaring := true, false // a statement's leading names are being read; they follow var or const
	group := false
	for previous := token.SEMICOLON; ; {
		pos, tok, text := s.Scan()
		switch {
		case tok == token.EOF:
			return 0
		case tok == token.SEMICOLON && depth == 0:
			line, listing, declaring = 0, true, group
		case listing && (tok == token.VAR || tok == token.CONST):
			declaring = true
		case tok == token.LPAREN && (previous == token.VAR || previous == token.CONST) && listing:
			group = true
		case tok == token.RPAREN && depth == 0:
			group = false
		case listing && tok == token.IDENT && previous != token.IDENT:
			if text == name && file.Offset(pos) >= from {
				if line = file.PositionFor(pos, false).Line; declaring {
					return line
				}
			}
		case listing && tok == token.COMMA:
		case listing && line > 0 && (tok == token.ASSIGN || tok == token.DEFINE || tok == token.INC || tok == token.DEC || tok >= token.ADD_ASSIGN && tok <= token.AND_NOT_ASSIGN):
			return line
		default:
			listing = false
			if tok == token.LPAREN || tok == token.LBRACK || tok == token.LBRACE {
				depth++
			} else if tok == token.RPAREN || tok == token.RBRACK || tok == token.RBRACE {
				depth--
			}
		}
		previous = tok
	}
}
