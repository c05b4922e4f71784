package notebook

import (
	"encoding/json"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"regexp"
	"strings"
)

// This file reads and writes jupytext's percent format: Go source in which a comment such
// as `// %% title [markdown] tags=["a"]` begins each cell.

var (
	markerLine    = regexp.MustCompile(`^[ \t]*//[ \t]*%%+([\s\[].*)?$`)
	kindOption    = regexp.MustCompile(`(?i)(?:^|\s)\[(markdown|md|raw)\](?:\s|$)`)
	tagsOption    = regexp.MustCompile(`(?:^|\s)tags\s*=(.*)`)
	optionKey     = regexp.MustCompile(`(?:^|\s)([A-Za-z_][\w.-]*)\s*=`)
	buildLine     = regexp.MustCompile(`^(//go:build|// \+build)\s`)
	packageClause = regexp.MustCompile(`^\s*package\s+(\w+)\s*(//.*)?$`)
	mainFunction  = regexp.MustCompile(`(?m)^func main\(`)
)

func split(name, text string) ([]Cell, error) {
	lines := strings.Split(text, "\n")
	markers := findMarkers(lines)
	if isProgram(text) {
		markers = nil // its declarations may come in any order, so it cannot be run in parts
	}
	markers = append(markers, len(lines))
	hideHeader(lines[:markers[0]], len(markers) == 1)
	cells := appendCell(nil, Cell{Kind: Code, Line: 1}, lines[:markers[0]])
	for i, at := range markers[:len(markers)-1] {
		c, err := parseMarker(lines[at])
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, at+1, err)
		}
		c.Line = at + 2
		body := lines[at+1 : markers[i+1]]
		if c.Kind != Code {
			// Code after the prose has lost its marker. Showing it as prose
			// would silently leave it out of the run.
			prose, err := uncomment(body)
			if err != nil {
				return nil, fmt.Errorf("%s:%d: %w", name, c.Line+len(prose), err)
			}
			cells = appendCell(cells, c, prose)
			c, body = Cell{Kind: Code, Line: c.Line + len(prose)}, body[len(prose):]
		}
		cells = appendCell(cells, c, body)
	}
	return cells, nil
}

func isProgram(text string) bool {
	if !mainFunction.MatchString(text) {
		return false
	}
	f, err := parser.ParseFile(token.NewFileSet(), "", text, parser.SkipObjectResolution)
	return err == nil && f.Name.Name == "main"
}

// findMarkers returns the indices of the lines that begin cells. It does not
// use go/scanner, because a cell with a syntax error must still end at its marker.
func findMarkers(lines []string) (markers []int) {
	closer, depth := "", 0 // what ends the raw string or block comment that is open; open braces
	for n, line := range lines {
		if closer == "" && markerLine.MatchString(line) && (line[0] == '/' || depth <= 0) {
			markers, depth = append(markers, n), 0
			continue
		}
		for i := 0; i < len(line); i++ {
			switch c, rest := line[i], line[i:]; {
			case closer != "":
				if strings.HasPrefix(rest, closer) {
					i, closer = i+len(closer)-1, ""
				}
			case strings.HasPrefix(rest, "//"):
				i = len(line)
			case strings.HasPrefix(rest, "/*"):
				i, closer = i+1, "*/"
			case c == '`':
				closer = "`"
			case c == '"' || c == '\'':
				for i++; i < len(line) && line[i] != c; i++ {
					if line[i] == '\\' {
						i++
					}
				}
			case c == '{':
				depth++
			case c == '}':
				depth--
			}
		}
	}
	return markers
}

func parseMarker(line string) (Cell, error) {
	c, options := Cell{Kind: Code}, markerLine.FindStringSubmatch(line)[1]
	if m := kindOption.FindStringSubmatch(options); m != nil {
		if c.Kind = Markdown; strings.EqualFold(m[1], "raw") {
			c.Kind = Raw
		}
	}
	if m := tagsOption.FindStringSubmatch(options); m != nil {
		if json.NewDecoder(strings.NewReader(m[1])).Decode(&c.Tags) != nil {
			return c, fmt.Errorf(`cannot read tags=%s; write them as tags=["one", "two"]`, m[1])
		}
	}
	c.metadata = markerMetadata(kindOption.ReplaceAllString(options, " "))
	return c, nil
}

// markerMetadata reads a title followed by key=JSON pairs. From the first thing
// that is no such pair, the rest is a remark.
func markerMetadata(options string) object {
	metadata, title := object{}, options
	for rest := options; ; {
		m := optionKey.FindStringSubmatchIndex(rest)
		if m == nil {
			break
		}
		var value json.RawMessage
		decoder := json.NewDecoder(strings.NewReader(rest[m[1]:]))
		if decoder.Decode(&value) != nil {
			break
		}
		if len(metadata) == 0 {
			title = rest[:m[0]]
		}
		metadata[rest[m[2]:m[3]]] = value
		rest = rest[m[1]+int(decoder.InputOffset()):]
	}
	if title = strings.TrimSpace(title); title != "" {
		metadata["title"] = toJSON(title)
	}
	return metadata
}

// Percent returns a .go notebook with a code cell for each source.
func Percent(sources []string) []byte {
	text := []byte("//go:build ignore\n\npackage notebook\n")
	for _, source := range sources {
		lines := strings.Split(source, "\n")
		for _, at := range findMarkers(lines) {
			lines[at] = "// " + lines[at] // it would cut the cell in two
		}
		text = fmt.Appendf(text, "\n// %%%%\n%s\n", strings.Join(lines, "\n"))
	}
	return text
}

// hideHeader blanks the lines that are there for other tools: jupytext's
// metadata, build constraints and the package clause. A file of one cell keeps
// `package main`, which makes it a program.
func hideHeader(lines []string, whole bool) {
	metadata := -1
	for i, line := range lines {
		switch line = strings.TrimSpace(line); {
		case line == "// ---" && metadata >= 0:
			if strings.Contains(strings.Join(lines[metadata:i], "\n"), "jupyter:") {
				clear(lines[metadata : i+1])
			}
			metadata = -1
		case line == "// ---":
			metadata = i
		case buildLine.MatchString(line):
			lines[i] = ""
		case line != "" && !strings.HasPrefix(line, "//"):
			if m := packageClause.FindStringSubmatch(line); m != nil && !(whole && m[1] == "main") {
				lines[i] = ""
			}
			return
		}
	}
}

// uncomment returns the text of the comments with which lines begin, line for line.
// With an error, it returns the lines before the one at fault.
func uncomment(lines []string) (prose []string, err error) {
	block, opened := false, 0
	for i, line := range lines {
		trimmed := strings.TrimLeft(line, " \t")
		switch {
		case block:
		case strings.HasPrefix(trimmed, "/*"):
			line, block, opened = strings.TrimPrefix(trimmed[2:], " "), true, i
		case trimmed == "" || strings.HasPrefix(trimmed, "//"):
			line = strings.TrimPrefix(strings.TrimPrefix(trimmed, "//"), " ")
		default:
			return prose, nil
		}
		if before, after, closed := strings.Cut(line, "*/"); block && closed {
			if strings.TrimSpace(after) != "" {
				return prose, errors.New("text follows */ in a prose cell; begin code on a line of its own")
			}
			line, block = before, false
		}
		prose = append(prose, line)
	}
	if block {
		return prose[:opened], errors.New("this comment is never closed, so it would hide the rest of the notebook")
	}
	return prose, nil
}

// appendCell appends c with the given lines, less the blank ones at each end.
func appendCell(cells []Cell, c Cell, lines []string) []Cell {
	for len(lines) > 0 && strings.TrimSpace(lines[0]) == "" {
		lines, c.Line = lines[1:], c.Line+1
	}
	if c.Source = strings.TrimRight(strings.Join(lines, "\n"), " \t\n"); c.Source == "" {
		return cells
	}
	return append(cells, c)
}
