package page

import (
	"fmt"
	"html/template"
	"strings"
	"unicode"
)

// A heading is an entry of the contents list.
type heading struct {
	Level    int
	Text, ID string
	Label    template.HTML // the text with its formulas
}

// An outline collects the headings of a page.
type outline struct {
	headings []heading
	taken    map[string]bool
}

// add returns the anchor of a heading: GitHub's, unless that is taken.
func (o *outline) add(level int, text string, label template.HTML) string {
	if o.taken == nil {
		o.taken = map[string]bool{"": true, "error": true, "fold": true, "theme": true}
		// An id is also a global, where the scripts would take it for a library.
		for _, name := range []string{"wardrop", "echarts", "temml", "exports", "module", "define"} {
			o.taken[name] = true
		}
	}
	slug := strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return '-'
		case unicode.IsLetter(r), unicode.IsNumber(r), r == '-', r == '_':
			return unicode.ToLower(r)
		}
		return -1
	}, text)
	if slug == "live" || strings.HasPrefix(slug, "live-") { // the live page's controls have these
		slug = "section-" + slug
	}
	id := slug
	for n := 1; o.taken[id]; n++ {
		id = fmt.Sprint(slug, "-", n)
	}
	o.taken[id] = true
	o.headings = append(o.headings, heading{level, text, id, label})
	return id
}

// split returns the first top-level heading, and the others down to the third
// level if there are enough to need a list.
func (o *outline) split() (title string, contents []heading) {
	for _, h := range o.headings {
		if h.Level == 1 && title == "" {
			title = h.Text
		} else if h.Level <= 3 && h.Text != "" {
			contents = append(contents, h)
		}
	}
	if len(contents) < 2 {
		return title, nil
	}
	return title, contents
}
