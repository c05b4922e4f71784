package page

import (
	"bytes"
	"fmt"
	"html"
	"strings"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// This file keeps TeX between dollar signs away from Markdown, which would
// read its underscores, stars and backslashes. Temml typesets it in the browser.

var formulaKind = ast.NewNodeKind("Formula")

type inlineFormula struct {
	ast.BaseInline
	tex     string
	display bool
}

func (*inlineFormula) Kind() ast.NodeKind              { return formulaKind }
func (n *inlineFormula) Dump(source []byte, level int) { ast.DumpHelper(n, source, level, nil, nil) }

type blockFormula struct {
	ast.BaseBlock
	tex    []byte
	closed bool
}

func (*blockFormula) Kind() ast.NodeKind              { return formulaKind }
func (n *blockFormula) Dump(source []byte, level int) { ast.DumpHelper(n, source, level, nil, nil) }

// inlineFormulas parses $…$ and $$…$$ within a paragraph. As in Pandoc, a
// single dollar opens only before a non-space, and closes only after one and
// not before a digit, which leaves "$2 or $3" alone.
type inlineFormulas struct{}

func (inlineFormulas) Trigger() []byte { return []byte{'$'} }

func (inlineFormulas) Parse(_ ast.Node, r text.Reader, _ parser.Context) ast.Node {
	line, _ := r.PeekLine()
	fence := []byte("$")
	if bytes.HasPrefix(line, []byte("$$")) {
		fence = []byte("$$")
	} else if len(line) < 2 || util.IsSpace(line[1]) {
		return nil
	}
	r.Advance(len(fence))
	var tex []byte
	for line, _ = r.PeekLine(); line != nil; line, _ = r.PeekLine() {
		for i := 0; i < len(line); i++ {
			if line[i] == '\\' {
				i++
			} else if line[i] == '`' { // a code span outranks a formula
				return nil
			} else if bytes.HasPrefix(line[i:], fence) {
				tex = append(tex, line[:i]...)
				price := i == 0 || util.IsSpace(line[i-1]) || i+1 < len(line) && util.IsNumeric(line[i+1])
				if len(fence) == 1 && price {
					return nil
				}
				r.Advance(i + len(fence))
				return &inlineFormula{tex: string(tex), display: len(fence) == 2}
			}
		}
		tex = append(tex, line...)
		r.AdvanceLine()
	}
	return nil
}

// blockFormulas parses a $$ formula of several lines, any of which might
// otherwise begin a list or underline a heading.
type blockFormulas struct{}

func (blockFormulas) Trigger() []byte                             { return []byte{'$'} }
func (blockFormulas) Close(ast.Node, text.Reader, parser.Context) {}
func (blockFormulas) CanInterruptParagraph() bool                 { return true }
func (blockFormulas) CanAcceptIndentedLine() bool                 { return false }

func (blockFormulas) Open(_ ast.Node, r text.Reader, pc parser.Context) (ast.Node, parser.State) {
	line, segment := r.PeekLine()
	rest, opens := bytes.CutPrefix(bytes.TrimLeft(line, " "), []byte("$$"))
	if !opens || bytes.Contains(rest, []byte("$$")) || !bytes.Contains(r.Source()[segment.Stop:], []byte("$$")) {
		return nil, parser.NoChildren
	}
	if last := pc.LastOpenedBlock().Node; ast.IsParagraph(last) && bytes.Count(last.Lines().Value(r.Source()), []byte("$$"))%2 == 1 {
		return nil, parser.NoChildren // these dollars close a formula that the paragraph opened
	}
	r.AdvanceToEOL()
	return &blockFormula{tex: bytes.Clone(rest)}, parser.NoChildren
}

func (blockFormulas) Continue(node ast.Node, r text.Reader, _ parser.Context) parser.State {
	n := node.(*blockFormula)
	if n.closed {
		return parser.Close
	}
	line, _ := r.PeekLine()
	tex, after, closed := bytes.Cut(line, []byte("$$"))
	n.tex, n.closed = append(n.tex, tex...), closed
	if closed && !util.IsBlank(after) {
		r.Advance(len(tex) + 2)
		return parser.Close
	}
	r.AdvanceToEOL()
	return parser.Continue | parser.NoChildren
}

type formulaRenderer struct{}

func (formulaRenderer) RegisterFuncs(r renderer.NodeRendererFuncRegisterer) {
	r.Register(formulaKind, func(w util.BufWriter, _ []byte, node ast.Node, entering bool) (ast.WalkStatus, error) {
		class, tex := "formula display", ""
		switch n := node.(type) {
		case *blockFormula:
			tex = string(n.tex)
		case *inlineFormula:
			if tex = n.tex; !n.display {
				class = "formula"
			}
		}
		if entering {
			fmt.Fprintf(w, `<span class="%s">%s</span>`, class, html.EscapeString(strings.TrimSpace(tex)))
		}
		return ast.WalkSkipChildren, nil
	})
}
