package table

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// headerRows is how far down a file its header may lie.
const headerRows = 50

// A source remembers the file behind a table, for messages and for the exact
// text of its numbers.
type source struct {
	name     string
	note     string
	notation notation
	records  map[*any]record // by a row's first cell, which follows the row if rows are sorted
}

// Read reads a table from a CSV, TSV, xlsx or JSON file. End the path of a
// workbook with #Name to choose a sheet. Rows above the header become the
// title. Blank rows, and a last row of totals, are left out.
//
// A column of numbers holds float64 values, an empty cell is nil, and anything
// else is a string. [Table.Numbers], [Table.Hours] and [Table.Text] give whole
// columns. A file may have 128 MiB and 10 million cells, and a workbook may
// unpack to 64 MiB.
func Read(path string) (*Table, error) {
	s, err := load(path)
	if err != nil {
		return nil, err
	}
	h := s.header()
	if head := s.records[h]; !s.json && !slices.ContainsFunc(head.texts(), func(text string) bool { return !isQuantity(text) }) {
		return nil, fmt.Errorf("%s: row %d holds only numbers; the table needs a header that names each column, and quotes around numbers that hold its separator", path, head.row)
	}
	if err := s.split(h); err != nil {
		return nil, err
	}
	var kept, numeric []int
	for j, name := range s.columns {
		if name != "" || s.json || slices.ContainsFunc(s.records, func(r record) bool { return r.at(j).text != "" }) {
			kept = append(kept, j)
		}
		if !slices.ContainsFunc(s.records, func(r record) bool { return isCode(r.at(j).text) || isLabel(r.at(j).text) && summary(r) != j }) {
			numeric = append(numeric, j)
		}
	}
	from := &source{name: path, notation: s.notation(numeric), records: map[*any]record{}}
	if last := len(s.records) - 1; s.endsInTotals(from.notation) {
		from.note = fmt.Sprintf("Row %d of the file holds totals, and is left out.", s.records[last].row)
		s.records = s.records[:last]
	}
	t := &Table{Title: s.title, Rows: make([][]any, len(s.records)), from: from}
	for i, r := range s.records {
		t.Rows[i] = make([]any, len(kept))
		fields := make([]field, len(kept))
		for k, j := range kept {
			fields[k] = r.at(j)
		}
		from.records[&t.Rows[i][0]] = record{r.row, fields}
	}
	for k, j := range kept {
		t.Columns = append(t.Columns, s.columns[j])
		for i, v := range s.values(j, from.notation) {
			t.Rows[i][k] = v
		}
	}
	return t, nil
}

// isCode reports whether text is digits with a leading zero, as only names are.
func isCode(text string) bool {
	return len(text) > 1 && text[0] == '0' && strings.Trim(text, "0123456789") == ""
}

func isLabel(text string) bool {
	_, special := notFinite[text]
	return text != "" && !special && !isQuantity(text)
}

// values returns a column. In a text file it is numbers only if every cell is
// one, so that the routes 7, 007 and 7A all stay names.
func (s *sheet) values(j int, n notation) []any {
	values, numbers := make([]any, len(s.records)), true
	for i, r := range s.records {
		f := r.at(j)
		if f.text == "" {
			continue
		}
		values[i] = f.text
		_, special := notFinite[f.text]
		x, err := n.plain(f)
		whole := strings.Trim(f.text, "-0123456789") == ""
		if err != nil || whole && math.Abs(x) >= 1<<53 && !f.number || isCode(f.text) {
			numbers = false
		} else if f.number || special || s.separator != 0 {
			values[i] = x
		}
	}
	if !numbers && s.separator != 0 {
		for i, r := range s.records {
			if values[i] != nil {
				values[i] = r.at(j).text
			}
		}
	}
	return values
}

// header returns the record that names the columns: the first, unless a later
// one before the data is wider, or as wide and set off by a blank row.
func (s *sheet) header() int {
	if s.json {
		return 0
	}
	top := s.records[:min(len(s.records), headerRows)]
	count, usual := map[int]int{}, 0
	for _, r := range top {
		n := r.extent()
		if count[n]++; count[n] >= count[usual] {
			usual = n
		}
	}
	h := 0
	for i := 1; i < len(top); i++ {
		r, head := top[i], top[h]
		filled := len(head.texts())
		wider := r.extent() > head.extent() && head.extent() < usual
		if r.hasNumber() {
			if wider && filled == 1 && r.extent() >= usual && slices.ContainsFunc(r.texts(), isLabel) && s.separator != ',' {
				return i // a header with numbers in it, such as years
			}
			if r.extent() >= usual {
				break
			}
			continue
		}
		leads := i+1 < len(top) && top[i+1].row == r.row+1 && top[i+1].hasNumber() && !isUnitsRow(r)
		if wider || leads && len(r.texts()) >= filled && (r.row > top[i-1].row+1 || filled == 1 && len(r.texts()) > 1) {
			h = i
		}
	}
	return h
}
