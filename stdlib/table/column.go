package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

var plainSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ")

// Numbers returns a column as numbers, without converting any unit. The name may
// differ from the header in case and punctuation. An empty cell, or one that is
// not plainly a number, is an error that says where it is.
func (t *Table) Numbers(column string) ([]float64, error) {
	s, j, n, err := t.column(column)
	if err != nil {
		return nil, err
	}
	if _, u := heading(s.columns[j]); u.seconds != 0 && u.seconds != 3600 && !slices.Equal(words(column), words(s.columns[j])) {
		return nil, fmt.Errorf("%s: column %q is not in hours; ask for it by that full name to get its numbers as they are, or use Hours to convert times", s.name, s.columns[j])
	}
	numbers, err := s.numbers(j, n, func(f field) (float64, error) {
		x, err := n.plain(f)
		if err != nil && hasUnit(f) && isQuantity(f.text) {
			err = fmt.Errorf("%w; Hours reads times that have units", err)
		}
		return x, err
	})
	if err := cmp.Or(err, t.checkThousands(s, j, numbers)); err != nil {
		return nil, err
	}
	return numbers, nil
}

// Hours returns a column of durations in hours. They are taken to be hours unless
// the header gives a unit, as in "wait (min)", or the cell does: 90 s, 0:15:00.
// The name may leave out the header's unit.
func (t *Table) Hours(column string) ([]float64, error) {
	s, j, n, err := t.column(column)
	if err != nil {
		return nil, err
	}
	name, u := heading(s.columns[j])
	if u.per || u.people || u.seconds == 0 && (strings.ContainsAny(s.columns[j], "([") || slices.ContainsFunc(strings.Fields(name), func(w string) bool {
		return span(w) != 0 && span(w) != 3600 || w == "ms" || w == "days"
	})) {
		return nil, fmt.Errorf("%s: the unit of column %q is unclear; end its header with (h), (min) or (s)", s.name, s.columns[j])
	}
	likely := float64(likelyHeadway) // a wait is as short
	if r, _, _ := classify(name); r == timeRole {
		likely = likelyTime
	}
	if u.seconds == 0 {
		if err := s.checkBare(j, n, likely, s.every()); err != nil {
			return nil, err
		}
	}
	return s.numbers(j, n, func(f field) (float64, error) { return n.hours(f, u, likely) })
}

// Text returns a column as text, with "" for an empty cell. A number that came
// from a text file is spelled as it was there, and non-breaking spaces become
// plain ones.
func (t *Table) Text(column string) ([]string, error) {
	s, j, _, err := t.column(column)
	if err != nil {
		return nil, err
	}
	texts := make([]string, len(s.records))
	for i, r := range s.records {
		texts[i] = plainSpaces.Replace(r.at(j).text)
		if was := t.origin(i).at(j); r.at(j).number && was.text != "" {
			if x, err := t.from.notation.plain(was); err == nil && t.Rows[i][j] == any(x) {
				texts[i] = was.text
			}
		}
	}
	return texts, nil
}

// every returns the places of all columns.
func (s *sheet) every() []int {
	all := make([]int, len(s.columns))
	for j := range all {
		all[j] = j
	}
	return all
}

func (s *sheet) numbers(j int, n notation, read func(field) (float64, error)) ([]float64, error) {
	if err := s.checkLastRow(s.every(), n, 3); err != nil { // 1, 2, 3 is no sum
		return nil, err
	}
	numbers := make([]float64, len(s.records))
	for i, r := range s.records {
		var err error
		if k := summary(r); k >= 0 && !s.json {
			return nil, s.fault(r, k, fmt.Errorf("%q marks a summary, not an observation; delete the row or rename it", r.at(k).text))
		}
		if numbers[i], err = read(r.at(j)); err != nil {
			return nil, s.fault(r, j, err)
		}
	}
	return numbers, nil
}

// origin returns row i as its file had it, or nothing if it came from no file.
func (t *Table) origin(i int) record {
	if t.from == nil {
		return record{}
	}
	return t.from.records[&t.Rows[i][0]]
}

// column returns the table's cells, and the place of the column with that name.
func (t *Table) column(name string) (*sheet, int, notation, error) {
	var n notation
	if err := t.check(); err != nil {
		return nil, 0, n, err
	}
	s := &sheet{name: "table", title: t.Title, columns: t.Columns, json: true}
	n.assumePoint = true
	if t.from != nil {
		s.name, s.json, n = t.from.name, false, t.from.notation
	}
	j, err := find(t.Columns, name)
	if err != nil {
		return nil, 0, n, fmt.Errorf("%s: %w", s.name, err)
	}
	for i, row := range t.Rows {
		was := t.origin(i)
		r := record{row: i + 1, fields: make([]field, len(row))}
		if was.row != 0 {
			r.row = was.row
		}
		for k, v := range row {
			if text, ok := v.(string); ok {
				r.fields[k] = field{text, was.at(k) == field{text, true}}
			} else if v != nil {
				_, isText := simple(v).(string)
				r.fields[k] = field{fmt.Sprint(simple(v)), !isText}
			}
		}
		s.records = append(s.records, r)
	}
	return s, j, n, nil
}

// find tries the exact name, then its words, then headers without their units.
func find(columns []string, name string) (int, error) {
	key := strings.Join(words(name), "")
	for _, matches := range []func(string) bool{
		func(c string) bool { return c == name },
		func(c string) bool { return key != "" && strings.Join(words(c), "") == key },
		func(c string) bool {
			base, _ := heading(c)
			return key != "" && strings.ReplaceAll(base, " ", "") == key
		},
	} {
		if j := slices.IndexFunc(columns, matches); j >= 0 {
			if k := slices.IndexFunc(columns[j+1:], matches); k >= 0 {
				return 0, fmt.Errorf("%q may be column %d (%s) or column %d (%s); rename one", name, j+1, columns[j], j+k+2, columns[j+k+1])
			}
			return j, nil
		}
	}
	return 0, fmt.Errorf("no column is named %q; the columns are %q", name, columns)
}

// check fails if a row does not match the columns, since its values might stand
// under the wrong names.
func (t *Table) check() error {
	if t == nil {
		return errors.New("the table is nil; make one with table.New")
	}
	for i, row := range t.Rows {
		if len(row) != len(t.Columns) {
			return fmt.Errorf("row %d of the table has length %d, but its columns are %q", i+1, len(row), t.Columns)
		}
	}
	return nil
}
