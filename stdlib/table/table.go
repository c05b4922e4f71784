// Package table makes tables that a notebook shows as HTML and as aligned text,
// and reads and writes them as CSV, TSV, xlsx and JSON.
package table

import (
	"slices"

	"wardrop/stdlib/internal/grid"
)

// A Table is rows of values under named columns. End a cell with one, or pass
// it to display.Show. Its text is never taken for markup.
type Table struct {
	Title   string
	Columns []string
	Rows    [][]any // nil is an empty cell

	// Digits is the number of significant digits shown of a float. With 0, a
	// column gets seven, or more where seven would make different numbers look
	// the same. A rounded number keeps its trailing zeros: 1.000000 is not 1.
	Digits int

	// MaxRows is the most rows shown; a longer table shows its head and tail,
	// and says so. With 0, a table of over 60 rows is cut to 20. With -1, every
	// row is shown.
	MaxRows int

	from *source // nil unless Read made the table
}

// New returns a table with the given columns and no rows.
func New(columns ...string) *Table { return &Table{Columns: slices.Clone(columns)} }

// Add appends a row, which needs one value for each column, and returns t.
func (t *Table) Add(values ...any) *Table {
	t.Rows = append(t.Rows, slices.Clone(values))
	return t
}

// Bundle returns the table as text/plain and text/html. It fails if a row does
// not match the columns, since its values might stand under the wrong names.
func (t *Table) Bundle() (map[string]string, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	note := ""
	if t.from != nil {
		note = t.from.note
	}
	return grid.Grid{
		Title: t.Title, Columns: t.Columns, Digits: t.Digits, MaxRows: t.MaxRows, Note: note,
		Len: len(t.Rows), Row: func(i int) []any { return t.Rows[i] },
	}.Bundle(), nil
}

// String returns the table as aligned text.
func (t *Table) String() string {
	b, err := t.Bundle()
	if err != nil {
		return err.Error()
	}
	return b["text/plain"]
}
