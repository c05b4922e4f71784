package notebook

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// This file reads nbformat 4.

// An object is JSON whose values are left as they were written, so that what
// other tools keep in a notebook, long numbers included, comes back unchanged.
type object map[string]json.RawMessage

// get decodes a value into v, unless it is missing or null. If it has another
// type, the error says that it should be want.
func (o object) get(key string, v any, want string) error {
	if raw, ok := o[key]; ok && json.Unmarshal(raw, v) != nil {
		return fmt.Errorf("%q should be %s, and is %.40s", key, want, strings.Join(strings.Fields(string(raw)), " "))
	}
	return nil
}

func (o object) has(key string) bool { return o[key] != nil && string(o[key]) != "null" }

// text and child give the zero value for anything of another type.
func (o object) text(key string) (s string) {
	_ = json.Unmarshal(o[key], &s)
	return s
}

func (o object) child(key string) object {
	var child object
	if json.Unmarshal(o[key], &child) != nil || child == nil {
		return object{}
	}
	return child
}

// multiline is text that is stored whole, or as a list of its lines.
type multiline string

func (m *multiline) UnmarshalJSON(data []byte) error {
	var lines []string
	if json.Unmarshal(data, &lines) != nil {
		return json.Unmarshal(data, (*string)(m))
	}
	*m = multiline(strings.Join(lines, ""))
	return nil
}

func parseJupyter(name string, data []byte) (*Notebook, error) {
	text, err := decode(name, data)
	if err != nil {
		return nil, err
	}
	nb := new(Notebook)
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text), &nb.fields)); ok {
		return nil, syntaxError(name, text, syntax)
	}
	cells, err := cellsOf(nb.fields)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	room := maxJupyterSize
	for i, raw := range cells {
		file := fmt.Sprintf("%s:cell %d", name, i+1)
		c, err := parseCell(raw)
		if err == nil && c.Kind == Markdown {
			c.Source, err = inlineAttachments(c.Source, c.fields.child("attachments"), room)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		c.File, room = file, room-len(c.Source)
		nb.Cells = append(nb.Cells, c)
	}
	return nb, nil
}

// syntaxError names the likely cause of broken JSON.
func syntaxError(name, text string, err *json.SyntaxError) error {
	line := 1 + strings.Count(text[:max(err.Offset-1, 0)], "\n")
	cause := err.Error()
	switch start := strings.TrimSpace(text); {
	case start == "":
		cause = "the file is empty"
	case strings.Contains("\n"+text, "\n<<<<<<< "):
		cause = "it holds an unresolved merge conflict"
	case start[0] == '<':
		cause = "it is a web page; download the raw file"
	case strings.HasPrefix(start, "version https://git-lfs"):
		cause = "it is a Git LFS pointer; run git lfs pull"
	case (strings.HasPrefix(start, "//") || strings.HasPrefix(start, "package ")) && !strings.Contains(text, `"nbformat"`):
		cause = "it looks like Go; give it a name that ends in .go"
	case strings.Contains(cause, "unexpected end"):
		cause = "the file is cut short"
	}
	return fmt.Errorf("%s:%d: the notebook is not valid JSON: %s", name, line, cause)
}

// cellsOf checks the top level of a notebook, and returns its cells.
func cellsOf(top object) (cells []json.RawMessage, err error) {
	var major int
	if err := cmp.Or(top.get("nbformat", &major, "a whole number"), top.get("nbformat_minor", new(int), "a whole number"),
		top.get("metadata", new(object), "an object"), top.get("cells", &cells, "a list")); err != nil {
		return nil, err
	}
	switch language := languageOf(top.child("metadata")); {
	case !top.has("nbformat"):
		return nil, errors.New(`this JSON is not a Jupyter notebook: it has no "nbformat"`)
	case major != 4:
		return nil, fmt.Errorf("the notebook is in format %d, and wardrop reads format 4; `jupyter nbconvert --to notebook` converts older ones", major)
	case !top.has("cells"):
		return nil, errors.New(`the notebook has no "cells"`)
	case !strings.EqualFold(language, "go") && !strings.EqualFold(language, "golang"):
		return nil, fmt.Errorf("the notebook's language is %s, and wardrop runs Go; if its cells are Go, choose the wardrop kernel in Jupyter and save it", language)
	}
	return cells, nil
}

// otherKernel matches the usual names of the kernels for Python, R and Julia.
var otherKernel = regexp.MustCompile(`^(python|ir$|julia)`)

// languageOf trusts the chosen kernel over language_info, which is only written
// once a kernel has started. A notebook that names no language is taken for Go.
func languageOf(metadata object) string {
	kernel := metadata.child("kernelspec")
	if kernel.text("name") == kernelName {
		return "go"
	}
	return cmp.Or(kernel.text("language"), metadata.child("language_info").text("name"), otherKernel.FindString(kernel.text("name")), "go")
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func parseCell(raw json.RawMessage) (Cell, error) {
	c := Cell{Line: 1}
	if json.Unmarshal(raw, &c.fields) != nil || c.fields == nil {
		return c, errors.New("a cell should be a JSON object")
	}
	var source multiline
	if err := cmp.Or(c.fields.get("cell_type", &c.Kind, "text"), c.fields.get("source", &source, "text or a list of lines"),
		c.fields.get("metadata", new(object), "an object"), c.fields.get("attachments", new(map[string]object), "an object of MIME bundles"),
		c.fields.child("metadata").get("tags", &c.Tags, "a list of names")); err != nil {
		return c, err
	}
	switch {
	case c.Kind != Code && c.Kind != Markdown && c.Kind != Raw:
		return c, fmt.Errorf(`"cell_type" is %q, and should be code, markdown or raw`, c.Kind)
	case !c.fields.has("source"):
		return c, errors.New(`the cell has no "source"`)
	}
	c.Source = lineEnds.Replace(string(source))
	return c, nil
}
