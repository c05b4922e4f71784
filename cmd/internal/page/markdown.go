package page

import (
	"html"
	"html/template"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"
)

// converter has no parsers for HTML, so a tag is ordinary text. By default
// goldmark would drop it, and with it the rest of a sentence such as "a<b or c>d".
var converter = sync.OnceValue(func() goldmark.Markdown {
	without := func(parsers []util.PrioritizedValue, unwanted any) []util.PrioritizedValue {
		return slices.DeleteFunc(parsers, func(p util.PrioritizedValue) bool {
			return reflect.TypeOf(p.Value) == reflect.TypeOf(unwanted)
		})
	}
	blocks := append(without(parser.DefaultBlockParsers(), parser.NewHTMLBlockParser()), util.Prioritized(blockFormulas{}, 750))
	inlines := append(without(parser.DefaultInlineParsers(), parser.NewRawHTMLParser()), util.Prioritized(inlineFormulas{}, 150))
	return goldmark.New(
		goldmark.WithParser(parser.NewParser(
			parser.WithBlockParsers(blocks...),
			parser.WithInlineParsers(inlines...),
			parser.WithParagraphTransformers(parser.DefaultParagraphTransformers()...),
		)),
		goldmark.WithExtensions(extension.GFM),
		goldmark.WithRendererOptions(renderer.WithNodeRenderers(util.Prioritized(formulaRenderer{}, 100))),
	)
})

// prose renders Markdown, and adds its headings to the outline if there is one.
func prose(markdown string, headings *outline) (f Fragment) {
	source := []byte(markdown)
	document := converter().Parser().Parse(text.NewReader(source))
	_ = ast.Walk(document, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if h, ok := n.(*ast.Heading); ok && entering && headings != nil {
			h.SetAttributeString("id", []byte(headings.add(h.Level, plainText(h, source), label(h, source))))
		}
		f.Formulas = f.Formulas || n.Kind() == formulaKind
		return ast.WalkContinue, nil
	})
	var b strings.Builder
	_ = converter().Renderer().Render(&b, source, document) // a Builder does not fail
	f.HTML = template.HTML(`<div class="prose">` + b.String() + "</div>")
	return f
}

// label is plainText as HTML, with its formulas ready to be typeset.
func label(n ast.Node, source []byte) (markup template.HTML) {
	for c := n.FirstChild(); c != nil; c = c.NextSibling() {
		text := template.HTML(html.EscapeString(plainText(c, source)))
		if c.Kind() == formulaKind {
			text = `<span class="formula">` + text + "</span>"
		} else if c.HasChildren() {
			text = label(c, source)
		}
		markup += text
	}
	return markup
}

func plainText(n ast.Node, source []byte) string {
	switch n := n.(type) {
	case *ast.Text:
		return html.UnescapeString(string(util.UnescapePunctuations(n.Value(source))))
	case *inlineFormula:
		return n.tex
	}
	var b strings.Builder
	for c := n.FirstChild(); c != nil; c = c.NextSibling() {
		b.WriteString(plainText(c, source))
	}
	return b.String()
}
