// Package page writes a notebook and its results as one HTML file.
package page

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"html/template"
	"path"
	"strings"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/notebook"
)

var (
	//go:embed web/page.html
	pageHTML string
	//go:embed web/page.css
	pageCSS string
	//go:embed web/page.js
	pageJS string
)

// A Page is a notebook with its results.
type Page struct {
	Name     string // the title, unless the prose has a top-level heading
	Cells    []*Cell
	HideCode bool
	Settings []Setting
}

// New returns the page of a notebook that has not run yet.
func New(name string, cells []notebook.Cell) *Page {
	p := &Page{Name: name}
	for _, c := range cells {
		p.Cells = append(p.Cells, &Cell{Cell: c})
	}
	return p
}

// view is what web/page.html is given.
type view struct {
	Title    string
	Failed   bool
	Opening  bool // the page begins with prose, which goes before the parameters
	Contents []heading
	Settings []Setting
	Sections []section
	Styles   []resource[template.CSS]
	Scripts  []resource[template.JS]
}

type section struct {
	Code    template.HTML
	Lines   int
	Skipped bool
	Parts   []Fragment
	Error   string
}

// A resource is inlined, or else linked.
type resource[T any] struct {
	Inline         T
	URL, Integrity string
}

// HTML returns the page. It calls get for each library that the page needs,
// and links the CDN for any of which get returns nil.
func (p *Page) HTML(get func(assets.Library) assets.Contents) ([]byte, error) {
	v := view{Settings: p.Settings, Opening: len(p.Cells) > 0 && p.Cells[0].Kind == notebook.Markdown}
	var headings outline
	var charts, formulas bool
	for _, c := range p.Cells {
		s := p.section(c, &headings)
		for _, f := range s.Parts {
			charts, formulas = charts || f.Charts, formulas || f.Formulas
		}
		v.Failed = v.Failed || s.Error != ""
		if s.Code != "" || s.Parts != nil || s.Error != "" {
			v.Sections = append(v.Sections, s)
		}
	}
	if v.Title, v.Contents = headings.split(); v.Title == "" {
		v.Title = p.Name
	}
	if formulas {
		v.include(assets.Temml, get(assets.Temml))
	}
	if charts {
		v.include(assets.ECharts, get(assets.ECharts))
		v.Scripts = append(v.Scripts, resource[template.JS]{Inline: template.JS(ChartScript)})
	}
	v.Scripts = append(v.Scripts, resource[template.JS]{Inline: template.JS(pageJS)})
	v.Styles = append(v.Styles, resource[template.CSS]{Inline: template.CSS(pageCSS)})
	t, err := template.New("page").Parse(pageHTML)
	if err != nil {
		return nil, err
	}
	var b bytes.Buffer
	err = t.Execute(&b, v)
	return b.Bytes(), err
}

func (p *Page) section(c *Cell, headings *outline) (s section) {
	switch c.Kind {
	case notebook.Markdown:
		return section{Parts: []Fragment{prose(c.Source, headings)}}
	case notebook.Raw:
		return section{Parts: []Fragment{preformatted("value", c.Source)}}
	}
	s = section{Skipped: !c.Ran, Parts: c.fragments()}
	if !p.HideCode {
		s.Code, s.Lines = highlight(c.Source), strings.Count(strings.TrimRight(c.Source, "\n"), "\n")+1
	}
	if c.Err != nil {
		s.Error = c.Err.Error()
	}
	return s
}

// include adds a library. Its files are pinned by hash, and known to hold
// nothing that would end a script or style element.
func (v *view) include(l assets.Library, files assets.Contents) {
	for _, f := range l.Files {
		text, url := string(files[f.Name]), l.URL(f)
		switch path.Ext(f.Name) {
		case ".js":
			v.Scripts = append(v.Scripts, resource[template.JS]{template.JS(text), url, f.Integrity})
		case ".css":
			for name, font := range files {
				if path.Ext(name) == ".woff2" {
					text = strings.ReplaceAll(text, "url('"+name+"')", "url('data:font/woff2;base64,"+base64.StdEncoding.EncodeToString(font)+"')")
				}
			}
			v.Styles = append(v.Styles, resource[template.CSS]{template.CSS(text), url, f.Integrity})
		}
	}
}
