package notebook

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

func summary(t *testing.T, source string) string {
	t.Helper()
	cells, err := Parse("nb.go", []byte(source))
	if err != nil {
		return err.Error()
	}
	var parts []string
	for _, c := range cells {
		parts = append(parts, fmt.Sprintf("%s%s %d:%s", c.Kind, strings.Join(append([]string{""}, c.Tags...), "#"), c.Line, c.Source))
	}
	return strings.Join(parts, "|")
}

func TestParse(t *testing.T) {
	const program = "package main\n// %%\nfunc main() { f() }\n// %%\nfunc f() {}"
	for _, c := range []struct{ name, source, want string }{
		{"empty", "", ""},
		{"no marker", "\nx := 1\n", "code 2:x := 1"},
		{"header", "//go:build ignore\n\npackage notebook\n\n// %%\nx", "code 6:x"},
		{"code in the header", "package main\nimport \"fmt\"\n//%%\nx", "code 2:import \"fmt\"|code 4:x"},
		{"jupytext metadata", "// ---\n// jupyter:\n// ---\n\n// %%\nx", "code 6:x"},
		{"program", program, "code 1:" + program},
		{"broken program", "package main\nfunc main() {", "code 1:package main\nfunc main() {"},
		{"prose", "// %% Intro [markdown]\n// # A\n//\n//     b `\n// %% [raw]\n// c", "markdown 2:# A\n\n    b `|raw 6:c"},
		{"prose in a block comment", "// %% [md]\n/* a\nb */", "markdown 2:a\nb"},
		{"code after prose", "// %% [markdown]\n// a\n\nx\n// b", "markdown 2:a|code 4:x\n// b"},
		{"tags", `// %% tags=["parameters", "md"] id="1"` + "\nx", "code#parameters#md 2:x"},
		{"bad tags", "\n// %% tags=[a]\nx", `nb.go:2: cannot read tags=[a]; write them as tags=["one", "two"]`},
		{"raw string", "s := `\n// %%\n`\n// %%\nx", "code 1:s := `\n// %%\n`|code 5:x"},
		{"block comment", "/*\n// %%\n*/\n// %%\nx", "code 1:/*\n// %%\n*/|code 5:x"},
		{"quoted openers", "f(\"\\\"`/*\", '`') // /*\n// %%\nx", "code 1:f(\"\\\"`/*\", '`') // /*|code 3:x"},
		{"open brace", "if x {\n// %%\ny", "code 1:if x {|code 3:y"},
		{"indented", "{\n\t// %%\n}\n  // %%\ny", "code 1:{\n\t// %%\n}|code 5:y"},
		{"not markers", "x // %%\n// %%d is a verb", "code 1:x // %%\n// %%d is a verb"},
		{"legacy code page", "x\n// caf\xe9", "nb.go:2: this is not text in UTF-8 or UTF-16; save the notebook as UTF-8"},
	} {
		if got := summary(t, c.source); got != c.want {
			t.Errorf("%s:\n got %q\nwant %q", c.name, got, c.want)
		}
	}
}

func TestEncodingsAndLineEnds(t *testing.T) {
	const source, want = "// %% [markdown]\n// é 🚌\n// %%\ns := `a\nb`\n", "markdown 2:é 🚌|code 4:s := `a\nb`"
	for _, end := range []string{"\n", "\r\n", "\r"} {
		text := strings.ReplaceAll(source, "\n", end)
		forms := []string{text, "\ufeff" + text}
		for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
			for _, bom := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
				wide, _ := unicode.UTF16(order, bom).NewEncoder().String(text)
				forms = append(forms, wide)
			}
		}
		for _, form := range forms {
			if got := summary(t, form); got != want {
				t.Errorf("%q gave %q", form, got)
			}
		}
	}
}

// Messages quote lines by number, so a code cell must be where it says it is.
func FuzzCellsKeepTheirLines(f *testing.F) {
	f.Add("package notebook\n// %% [md]\n// a\nx\n// %%\n\n`\n// %%\n")
	f.Fuzz(func(t *testing.T, source string) {
		cells, _ := Parse("nb.go", []byte(source))
		text, _ := decode("nb.go", []byte(source))
		lines := strings.Split(text, "\n")
		for _, c := range cells {
			for i, line := range strings.Split(c.Source, "\n") {
				if c.Kind == Code && !strings.HasPrefix(lines[c.Line-1+i], line) {
					t.Errorf("line %d is %q, not %q", c.Line+i, lines[c.Line-1+i], line)
				}
			}
		}
	})
}
