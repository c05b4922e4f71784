// Package display shows values from anywhere in a cell, in order with what the
// cell prints. Outside a notebook, as under go run, it prints their text form.
package display

import (
	"wardrop/stdlib/internal/cell"
	"wardrop/stdlib/internal/render"
)

// Show shows v as if it ended a cell: a chart is drawn, a table or a result of
// the solver is laid out, and anything else is printed as by fmt.Println.
//
// It panics if a chart or table is malformed, so that none is missing from a
// page unnoticed, even when Show is called inside a function.
func Show(v any) {
	b, err := render.Value(v)
	if err != nil {
		panic(err)
	}
	cell.Current().Display(b)
}

// Markdown shows s as prose, with formulas between dollar signs. HTML in s
// stays text.
func Markdown(s string) {
	cell.Current().Display(cell.Bundle{cell.Plain: s, cell.Markdown: s})
}

// HTML puts s into the page as it is, scripts included. Escape any text that
// came from elsewhere with html.EscapeString.
func HTML(s string) {
	cell.Current().Display(cell.Bundle{cell.Plain: s, cell.HTML: s})
}
