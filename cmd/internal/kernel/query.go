package kernel

import (
	"runtime"
	"runtime/debug"
	"strings"
	"unicode/utf8"

	"wardrop/interp"
)

func info() object {
	version := "0.0.0" // the protocol asks for X.Y.Z
	if build, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(build.Main.Version, "v") {
		version = build.Main.Version[1:]
	}
	return object{
		"status": "ok", "protocol_version": protocolVersion,
		"implementation": "wardrop", "implementation_version": version,
		"banner":     "wardrop " + version + ": Go notebooks for congested public transport. ?name shows help.",
		"help_links": []object{},
		"language_info": object{
			"name": "go", "version": strings.TrimPrefix(runtime.Version(), "go"), "file_extension": ".go",
			"mimetype": "text/x-go", "pygments_lexer": "go", "codemirror_mode": "go",
		},
	}
}

// A position is a cell that is being typed.
type position struct {
	Code   string
	Cursor *int `json:"cursor_pos"` // in code points
}

// offset returns the cursor in bytes. With none given, it is at the end.
func (p position) offset() int {
	if p.Cursor != nil {
		n := 0
		for i := range p.Code {
			if n >= *p.Cursor {
				return i
			}
			n++
		}
	}
	return len(p.Code)
}

// helpTopic returns the name in a cell of the form ?name.
func helpTopic(code string) (string, bool) {
	name, ok := strings.CutPrefix(strings.TrimSpace(code), "?")
	return strings.TrimSpace(name), ok && !strings.Contains(name, "\n")
}

// source is the code with the mark of ?name blanked out.
func (p position) source() string {
	if _, ok := helpTopic(p.Code); ok {
		return strings.Replace(p.Code, "?", " ", 1)
	}
	return p.Code
}

func (k *kernel) complete(m *message) (object, error) {
	var p position
	if err := m.parse(&p); err != nil {
		return nil, err
	}
	end := p.offset()
	start, names := k.session.Complete(p.source(), end)
	return object{
		"status": "ok", "matches": append([]string{}, names...), "metadata": object{},
		"cursor_start": utf8.RuneCountInString(p.Code[:start]), "cursor_end": utf8.RuneCountInString(p.Code[:end]),
	}, nil
}

func (k *kernel) inspect(m *message) (object, error) {
	var p position
	if err := m.parse(&p); err != nil {
		return nil, err
	}
	text, data := k.session.Inspect(p.source(), p.offset()), object{}
	if text != "" {
		data["text/plain"] = text
	}
	return object{"status": "ok", "found": text != "", "data": data, "metadata": object{}}, nil
}

func isComplete(m *message) (object, error) {
	var p position
	if err := m.parse(&p); err != nil {
		return nil, err
	}
	ready := interp.Readiness(p.source())
	reply := object{"status": string(ready)}
	if ready == interp.Incomplete {
		// None, because it would become part of an unfinished raw string.
		reply["indent"] = ""
	}
	return reply, nil
}
