package serve

import (
	"math"

	"wardrop/cmd/internal/notebook"
	"wardrop/cmd/internal/params"
)

// inputs are the notebook's parameters and the values that the user gave them.
type inputs struct {
	cells  []notebook.Cell
	found  []params.Param
	values map[string]choice
}

// A choice is a value, and the parameter as it was when the value was chosen.
type choice struct {
	value string
	of    params.Param
}

// adopt takes in a new reading of the file. An edit to a parameter's value or
// type is newer than the choice made for it, and so ends that choice. One whose
// parameter is missing is kept, since the file may be half edited.
func (in *inputs) adopt(cells []notebook.Cell, found []params.Param) {
	in.cells, in.found = cells, found
	for _, p := range found {
		if c, ok := in.values[p.Name]; ok && (c.of.Default != p.Default || c.of.Type != p.Type || c.of.Kind != p.Kind) {
			delete(in.values, p.Name)
		}
	}
}

// set records values and forgets those named in reset, or else changes nothing.
func (in *inputs) set(values map[string]string, reset []string, cwd string) error {
	if _, _, err := params.Apply(in.cells, in.found, values, cwd); err != nil {
		return err
	}
	if in.values == nil {
		in.values = map[string]choice{}
	}
	for _, name := range reset {
		delete(in.values, name)
	}
	for _, p := range in.found {
		if value, ok := values[p.Name]; ok {
			in.values[p.Name] = choice{value, p}
		}
	}
	return nil
}

// chosen returns the values of the parameters that the file now has.
func (in *inputs) chosen() map[string]string {
	values := map[string]string{}
	for _, p := range in.found {
		if c, ok := in.values[p.Name]; ok {
			values[p.Name] = c.value
		}
	}
	return values
}

// A control is a parameter as web/controls.js draws it.
type control struct {
	Name    string  `json:"name"`
	Type    string  `json:"type"`
	Comment string  `json:"comment"`
	Widget  string  `json:"widget"` // slider, checkbox or field
	Whole   bool    `json:"whole"`
	Min     float64 `json:"min"`
	Max     float64 `json:"max"`
	Value   string  `json:"value"`
	Changed bool    `json:"changed"`
}

func (in *inputs) controls() []control {
	list := []control{}
	for _, p := range in.found {
		c := control{Name: p.Name, Type: p.Type, Comment: p.Comment, Widget: "field", Whole: p.Kind == params.Integer, Value: p.Default}
		switch {
		case p.Kind == params.Bool:
			c.Widget = "checkbox"
		case p.HasRange && (p.Kind == params.Number || c.Whole) && p.Min < p.Max && !math.IsInf(p.Max-p.Min, 0):
			c.Widget, c.Min, c.Max = "slider", p.Min, p.Max
		}
		if chosen, ok := in.values[p.Name]; ok {
			c.Value, c.Changed = chosen.value, true
		}
		list = append(list, c)
	}
	return list
}
