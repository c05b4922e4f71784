// Package docs tests the README and the manual, as developing.md describes.
package docs

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

// A page is what the tests need of a Markdown file.
type page struct {
	path    string
	blocks  []block
	spans   []string // inline code
	links   []string
	anchors []string
}

// A block is a block of code, fenced or indented.
type block struct {
	language string
	file     string // the file that it is part of, if its fence names one
	line     int
	text     string
	isOutput bool // it is text, and only prose parts it from the block before
}

func readPages(t *testing.T) []page {
	t.Helper()
	paths, _ := filepath.Glob("*.md")
	if len(paths) == 0 {
		t.Fatal("found no pages")
	}
	var pages []page
	for _, path := range append(paths, "../README.md") {
		pages = append(pages, readPage(t, path))
	}
	return pages
}

func readPage(t *testing.T, path string) page {
	t.Helper()
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	p, blockInSection := page{path: path}, false
	root := goldmark.New(goldmark.WithExtensions(extension.GFM)).Parser().Parse(text.NewReader(source))
	ast.Walk(root, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		switch n := n.(type) {
		case *ast.Heading:
			p.anchors = append(p.anchors, anchor(string(n.Lines().Value(source))))
			blockInSection = false
		case *ast.Link:
			p.links = append(p.links, string(n.Destination))
		case *ast.Image:
			p.links = append(p.links, string(n.Destination))
		case *ast.CodeSpan:
			p.spans = append(p.spans, string(n.FirstChild().(*ast.Text).Value(source)))
		case *ast.CodeBlock, *ast.FencedCodeBlock:
			b := readBlock(n, source)
			b.isOutput = b.language == "text" && blockInSection
			p.blocks, blockInSection = append(p.blocks, b), true
		}
		return ast.WalkContinue, nil
	})
	return p
}

func readBlock(n ast.Node, source []byte) block {
	b := block{text: string(n.Lines().Value(source))}
	if n.Lines().Len() > 0 {
		b.line = 1 + bytes.Count(source[:n.Lines().At(0).Start], []byte("\n"))
	}
	if fenced, ok := n.(*ast.FencedCodeBlock); ok && fenced.Info != nil {
		b.language, b.file, _ = strings.Cut(string(fenced.Info.Value(source)), " ")
	}
	return b
}

var notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)

// anchor returns the name by which GitHub links a heading.
func anchor(heading string) string {
	return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(heading), ""), " ", "-")
}

func TestLinks(t *testing.T) {
	for _, p := range readPages(t) {
		for _, link := range p.links {
			if strings.Contains(link, "://") {
				continue
			}
			name, fragment, _ := strings.Cut(link, "#")
			target := p.path
			if name != "" {
				target = filepath.Join(filepath.Dir(p.path), name)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s links to %s: %v", p.path, link, err)
			} else if fragment != "" && !slices.Contains(readPage(t, target).anchors, fragment) {
				t.Errorf("%s links to %s, but there is no such heading", p.path, link)
			}
		}
	}
}

func TestReadmeListsEveryPage(t *testing.T) {
	readme := readPage(t, "../README.md")
	for _, p := range readPages(t) {
		if p.path != readme.path && !slices.Contains(readme.links, "docs/"+p.path) {
			t.Errorf("the README does not link to docs/%s", p.path)
		}
	}
}
