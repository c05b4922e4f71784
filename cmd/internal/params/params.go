// Package params finds the parameters of a notebook and gives them new values.
//
// A value is parsed as its variable's type, and only a literal made from the
// result goes into the source, so it is never code.
package params

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"wardrop/cmd/internal/notebook"
	"wardrop/cmd/internal/page"
	"wardrop/interp"
)

// A Kind says what sort of control suits a parameter.
type Kind string

// The kinds of parameter.
const (
	Number  Kind = "number"
	Integer Kind = "integer"
	Bool    Kind = "bool"
	Text    Kind = "text" // a string or a duration
	Path    Kind = "path"
	List    Kind = "list"
)

// A Param is a variable or a constant of a cell that is tagged "parameters".
type Param struct {
	Name, Type string
	Kind       Kind
	Default    string // as a user would give it, or the source if that is not constant
	Comment    string // without its range or [path]
	HasRange   bool
	Min, Max   float64

	// Overwritten is the file:line at which the notebook gives it another value, if it does.
	Overwritten string

	futile   bool // that is in its own cell
	cell     int
	variable interp.Variable
}

var (
	rangeNote = regexp.MustCompile(`\[\s*([^\[\],\s]+)\s*,\s*([^\[\],\s]+)\s*\]`)
	listValue = regexp.MustCompile(`^\[\]\w+\{([-+.\de\s,]*?)[\s,]*\}$`)
)

// Find returns the parameters in order. The error is an *interp.Error, if the
// notebook does not compile as far as its last cell of parameters.
func Find(cells []notebook.Cell) ([]Param, error) {
	tagged := func(c notebook.Cell) bool { return c.Kind == notebook.Code && slices.Contains(c.Tags, "parameters") }
	var code []interp.Cell
	var places []int
	for i, c := range cells {
		if c.Kind == notebook.Code && slices.ContainsFunc(cells[i:], tagged) {
			code, places = append(code, interp.Cell{File: c.File, Line: c.Line, Source: c.Source}), append(places, i)
		}
	}
	variables, err := interp.Variables(code)
	if err != nil {
		return nil, err
	}
	var found []Param
	for k, i := range places {
		for _, v := range variables[k] {
			if p := paramOf(v, cells[i].Source); tagged(cells[i]) && p.Kind != "" {
				p.cell = i
				place, cell := overwrittenAt(cells, p)
				p.Overwritten, p.futile = place, place != "" && cell == i
				// Of two declarations, the later one holds for the rest of the notebook.
				found = append(slices.DeleteFunc(found, func(q Param) bool { return q.Name == p.Name }), p)
			}
		}
	}
	return found, nil
}

func paramOf(v interp.Variable, source string) Param {
	p := Param{Name: v.Name, Type: v.Type, Default: v.Value, Comment: v.Comment, variable: v}
	zero := ""
	switch {
	case v.Basic == "" || strings.HasPrefix(v.Basic, "complex") || v.Basic == "Pointer":
		return Param{}
	case v.List:
		p.Kind = List
	case v.Basic == "string" && strings.Contains(v.Comment, "[path]"):
		p.Kind = Path
	case v.Basic == "string":
		p.Kind = Text
	case v.Basic == "time.Duration":
		n, _ := strconv.ParseInt(v.Value, 10, 64)
		p.Kind, p.Default, zero = Text, time.Duration(n).String(), "0s"
	case v.Basic == "bool":
		p.Kind, zero = Bool, "false"
	case strings.HasPrefix(v.Basic, "float"):
		p.Kind, zero = Number, "0"
	default:
		p.Kind, zero = Integer, "0"
	}
	if text := source[v.Start:v.End]; text == "" {
		p.Default = zero
	} else if m := listValue.FindStringSubmatch(text); m != nil {
		p.Default = strings.Join(strings.Fields(m[1]), " ")
	} else if !v.Known {
		p.Default = strings.Join(strings.Fields(text), " ")
	}
	if m := rangeNote.FindStringSubmatch(p.Comment); m != nil && (p.Kind == Number || p.Kind == Integer) {
		low, errLow := parseFloat(m[1], 64)
		high, errHigh := parseFloat(m[2], 64)
		if errLow == nil && errHigh == nil && low < high {
			p.HasRange, p.Min, p.Max, p.Comment = true, low, high, strings.Replace(p.Comment, m[0], "", 1)
		}
	}
	p.Comment = strings.Join(strings.Fields(strings.Replace(p.Comment, "[path]", "", 1)), " ")
	return p
}

// Apply returns the cells with the given values in place of the notebook's own,
// on the same lines, and the value of every parameter. A relative path is taken
// from cwd. The error lists the parameters.
func Apply(cells []notebook.Cell, found []Param, values map[string]string, cwd string) ([]notebook.Cell, []page.Setting, error) {
	for name := range values {
		if !slices.ContainsFunc(found, func(p Param) bool { return p.Name == name }) {
			return nil, nil, fmt.Errorf("there is no parameter %q\n%s", name, listing(found))
		}
	}
	cells = slices.Clone(cells)
	settings := make([]page.Setting, len(found))
	for i, p := range slices.Backward(found) { // so that the earlier offsets still hold
		settings[i] = page.Setting{Name: p.Name, Value: p.Default, Comment: p.Comment}
		if p.Overwritten != "" {
			settings[i].Comment = strings.TrimSpace(fmt.Sprintf("%s (only until %s, which gives it another value)", p.Comment, p.Overwritten))
		}
		value, given := values[p.Name]
		if !given {
			continue
		}
		if p.futile {
			return nil, nil, fmt.Errorf("parameter %s cannot be set, because %s assigns it again; give it its value where it is declared", p.Name, p.Overwritten)
		}
		text, err := p.literal(value, cwd)
		if err != nil {
			return nil, nil, fmt.Errorf("parameter %s: %w\n%s", p.Name, err, listing(found))
		}
		settings[i].Value, settings[i].Changed = value, value != p.Default
		source, v := cells[p.cell].Source, p.variable
		if v.Start == v.End {
			text = " = " + text
		}
		cells[p.cell].Source = source[:v.Start] + strings.Repeat("\n", strings.Count(source[v.Start:v.End], "\n")) + text + source[v.End:]
	}
	return cells, settings, nil
}

// Parse reads flags of the form name=value.
func Parse(flags []string) (map[string]string, error) {
	values := map[string]string{}
	for _, flag := range flags {
		name, value, ok := strings.Cut(flag, "=")
		if _, twice := values[name]; twice {
			return nil, fmt.Errorf("--set gives %s twice", name)
		}
		if !ok {
			return nil, fmt.Errorf("--set %s has no value; write --set name=value", flag)
		}
		values[name] = value
	}
	return values, nil
}

func listing(found []Param) string {
	if found == nil {
		return `the notebook has no parameters; declare them in a cell marked // %% tags=["parameters"]`
	}
	lines := []string{"the parameters are:"}
	for _, p := range found {
		value := p.Default
		if p.variable.Basic == "string" && p.variable.Known {
			value = strconv.Quote(value)
		}
		lines = append(lines, strings.TrimSuffix(fmt.Sprintf("  %s %s = %s  // %s", p.Name, p.Type, value, p.Comment), "  // "))
	}
	return strings.Join(lines, "\n")
}
