package notebook

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func withCells(cells string) string {
	return `{"nbformat": 4, "nbformat_minor": 2, "metadata": {}, "cells": [` + cells + `]}`
}

const rich = `{"nbformat": 4, "nbformat_minor": 5,
"metadata": {"mine": {"big": 12345678901234567890123, "float": 1.0, "html": "<é>"}, "kernelspec": {"name": "gonb", "display_name": "Go", "language": "go"}},
"cells": [
{"cell_type": "markdown", "id": "cell-1", "metadata": {}, "source": "![a](attachment:a.png)", "attachments": {"a.png": {"image/png": "AAAA"}}},
{"cell_type": "code", "id": "cell-1", "metadata": {"tags": ["b", "a"], "x": [null]}, "source": ["x := 1\r\n", "x"], "execution_count": 9,
 "outputs": [{"output_type": "stream", "name": "stdout", "text": "stale"}]},
{"cell_type": "code", "id": "cell-2", "metadata": {}, "source": [], "execution_count": 8, "outputs": []}]}`

func compact(t *testing.T, data []byte) string {
	t.Helper()
	var b bytes.Buffer
	if err := json.Compact(&b, data); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func TestJupyterKeepsAllButOutputs(t *testing.T) {
	nb, err := parseJupyter("nb.ipynb", []byte(rich))
	if err != nil {
		t.Fatal(err)
	}
	if c := nb.Cells[1]; c.Source != "x := 1\nx" || c.File != "nb.ipynb:cell 2" || !slices.Equal(c.Tags, []string{"b", "a"}) {
		t.Errorf("read %+v", c)
	}
	ran := Execution{Count: 1}
	ran.Print("stdout", "a\nb")
	ran.Print("stdout", "c\n")
	ran.Print("stderr", "d")
	data, err := nb.Jupyter([]Execution{{}, ran, {}})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		`"mine":{"big":12345678901234567890123,"float":1.0,"html":"<é>"}`, `"name":"gonb"`,
		`{"attachments":{"a.png":{"image/png":"AAAA"}},"cell_type":"markdown","id":"cell-1","metadata":{},"source":"![a](attachment:a.png)"}`,
		`"execution_count":1,"id":"cell-3","metadata":{"tags":["b","a"],"x":[null]},"outputs":[{"name":"stdout","output_type":"stream","text":["a\n","bc\n"]},{"name":"stderr"`,
		`"source":["x := 1\r\n","x"]`, `"execution_count":null,"id":"cell-2","metadata":{},"outputs":[]`,
	} {
		if got := compact(t, data); !strings.Contains(got, want) || strings.Contains(got, "stale") {
			t.Errorf("want %s, and nothing stale, in\n%s", want, got)
		}
	}
}

func TestMarkerOptionsBecomeMetadata(t *testing.T) {
	cells, err := Parse("nb.go", []byte(`// %% The stop [markdown] id="intro" tags=["a", "a"] slideshow={"k": "x=1"}`+"\n// hi\n// %% when x=y\n1"))
	if err != nil {
		t.Fatal(err)
	}
	data, err := (&Notebook{Cells: cells}).Jupyter(make([]Execution, 2))
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{`"id":"intro","metadata":{"id":"intro","slideshow":{"k":"x=1"},"tags":["a"],"title":"The stop"}`, `{"title":"when x=y"}`} {
		if got := compact(t, data); !strings.Contains(got, want) {
			t.Errorf("want %s in\n%s", want, got)
		}
	}
}

func TestJupyterRefusals(t *testing.T) {
	for text, want := range map[string]string{
		"":                          "nb.ipynb:1: the notebook is not valid JSON: the file is empty",
		"{\n\"cells\": [\n,]}":      "nb.ipynb:3: the notebook is not valid JSON: invalid character ','",
		rich[:200]:                  "cut short",
		"{\n<<<<<<< HEAD\n":         "merge conflict",
		"<!DOCTYPE html>":           "web page",
		"// %%\n1":                  "ends in .go",
		"// a\n" + rich:             "invalid character",
		"[1]":                       "not a Jupyter notebook",
		`{"nbformat": 3}`:           "format 3",
		`{"nbformat": "4"}`:         `"nbformat" should be a whole number, and is "4"`,
		`{"nbformat": 4}`:           `no "cells"`,
		withCells(`null`):           "nb.ipynb:cell 1: a cell should be",
		withCells(`{"source": ""}`): `"cell_type" is ""`,

		withCells(`{"cell_type": "code", "input": "1"}`):                                    `no "source"`,
		withCells(`{"cell_type": "code", "source": [1]}`):                                   "list of lines",
		withCells(`{"cell_type": "code", "source": "", "metadata": {"tags": "a"}}`):         "list of names",
		strings.Replace(rich, `"go"`, `"R"`, 1):                                             "language is R",
		`{"nbformat": 4, "cells": [], "metadata": {"language_info": {"name": "julia"}}}`:    "language is julia",
		`{"nbformat": 4, "cells": [], "metadata": {"kernelspec": {"name": "python3-env"}}}`: "language is python",
	} {
		if _, err := parseJupyter("nb.ipynb", []byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
	if _, err := Parse("nb.go", []byte(rich)); err == nil || !strings.Contains(err.Error(), "ends in .ipynb") {
		t.Errorf("JSON in a .go file gave %v", err)
	}
}

func TestSizeLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "big.ipynb")
	if err := os.WriteFile(path, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if err := os.Truncate(path, maxJupyterSize+1); err != nil {
		t.Fatal(err)
	}
	if _, err := Read(path); err == nil || !strings.Contains(err.Error(), "256 MiB") {
		t.Error(err)
	}
}

func TestAttachments(t *testing.T) {
	const url = "data:image/png;base64,AAAA"
	png := json.RawMessage(`{"image/png": ["AA\n", "AA"]}`)
	attachments := object{"a.png": png, "b (1).png": png, "page": json.RawMessage(`{"text/html": "AAAA"}`)}
	for markdown, want := range map[string]string{
		`![x](attachment:a.png "t") (y)`:   `![x](` + url + ` "t") (y)`,
		"![](attachment:b%20(1).png)":      "![](" + url + ")",
		"![](attachment:b (1).png)":        "![](" + url + ")",
		"![](<attachment:b (1).png>)":      "![](" + url + ")",
		"[x]: attachment:a.png\ntext":      "[x]: " + url + "\ntext",
		"`![](attachment:a.png)`":          "`![](attachment:a.png)`",
		"[](attachment:page) attachment:a": "[](attachment:page) attachment:a",
	} {
		if got, err := inlineAttachments(markdown, attachments, 100); got != want || err != nil {
			t.Errorf("%q gave %q, %v", markdown, got, err)
		}
	}
	if _, err := inlineAttachments(strings.Repeat("![](attachment:a.png)", 4), attachments, 100); err == nil {
		t.Error("repeating an image passed the limit")
	}
}

func TestPercentReadsBack(t *testing.T) {
	got := summary(t, string(Percent([]string{"a\n// %% [markdown]\nb", "s := `\n// %%\n`"})))
	if want := "code 6:a\n// // %% [markdown]\nb|code 11:s := `\n// %%\n`"; got != want {
		t.Errorf("got %q", got)
	}
}

// Whatever is read, from either format, is written so that it reads back the
// same, and writing it again changes nothing.
func FuzzJupyterRoundTrip(f *testing.F) {
	f.Add(rich)
	f.Add(withCells(`{"cell_type": "raw", "source": "\ud800", "id": 1, "metadata": {"tags": null}}`))
	f.Add("// %% t [md] id=\"a\" tags=[\"x\"] k={}\n// a\nb\n// %% id=\"a\"\nc")
	describe := func(nb *Notebook) (s string) {
		for _, c := range nb.Cells {
			s += fmt.Sprintf("%s %q\n", c.Kind, c.Source)
		}
		return s
	}
	f.Fuzz(func(t *testing.T, text string) {
		nb, err := parseJupyter("nb", []byte(text))
		if err != nil {
			cells, _ := Parse("nb", []byte(text))
			nb = &Notebook{Cells: cells}
		}
		none := make([]Execution, len(nb.Cells))
		first, err := nb.Jupyter(none)
		if err != nil {
			if !strings.Contains(err.Error(), "the tag") {
				t.Fatal(err)
			}
			return
		}
		again, err := parseJupyter("nb", first)
		if err != nil || describe(again) != describe(nb) {
			t.Fatalf("%v in reading back\n%s", err, first)
		}
		if second, _ := again.Jupyter(none); !bytes.Equal(first, second) {
			t.Fatalf("wrote\n%s\nand then\n%s", first, second)
		}
	})
}
