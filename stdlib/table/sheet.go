package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	maxBytes    = 128 << 20 // of a file
	maxUnpacked = 64 << 20  // of a workbook's parts together
	maxCells    = 10_000_000
)

var errCells = fmt.Errorf("the table has more than the limit of %d cells", maxCells)

// A field is one cell of a file.
type field struct {
	text   string
	number bool // the file stores a number, so a point in text is a decimal point
}

// A record is a row that is not blank.
type record struct {
	row    int // as an editor or a spreadsheet counts them
	fields []field
}

func (r record) at(j int) field {
	if j < 0 || j >= len(r.fields) {
		return field{}
	}
	return r.fields[j]
}

// texts returns the cells that are not empty.
func (r record) texts() []string {
	var texts []string
	for _, f := range r.fields {
		if f.text != "" {
			texts = append(texts, f.text)
		}
	}
	return texts
}

// extent counts the cells up to the last that is not empty.
func (r record) extent() int {
	n := len(r.fields)
	for n > 0 && r.fields[n-1].text == "" {
		n--
	}
	return n
}

func (r record) hasNumber() bool {
	return slices.ContainsFunc(r.fields, func(f field) bool { return isQuantity(f.text) })
}

// A sheet is the cells of a file, whatever its format.
type sheet struct {
	name      string // for messages
	separator rune   // 0 where the format tells numbers from text
	json      bool   // the first record is the header, and all others are data
	records   []record

	// Set by split, which leaves only data in records.
	title   string
	columns []string
}

// fault returns an error that points at a cell.
func (s *sheet) fault(r record, j int, cause error) error {
	column, _ := excelize.ColumnNumberToName(j + 1)
	if j < len(s.columns) && s.columns[j] != "" {
		column += fmt.Sprintf(" (%.60s)", s.columns[j])
	}
	return fmt.Errorf("%s: row %d, column %s: %w", s.name, r.row, column, cause)
}

// load reads a file by its contents, since extensions are often wrong.
func load(path string) (*sheet, error) {
	s, file, tab := &sheet{name: path}, path, ""
	if _, err := os.Stat(path); err != nil {
		for _, ext := range []string{".xlsx#", ".xlsm#", ".XLSX#", ".XLSM#"} {
			if i := strings.LastIndex(path, ext); i >= 0 {
				file, tab = path[:i+len(ext)-1], path[i+len(ext):]
			}
		}
	}
	f, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, maxBytes+1))
	switch {
	case err != nil:
		return nil, err
	case len(data) > maxBytes:
		err = fmt.Errorf("the file is larger than the limit of %d MiB", maxBytes>>20)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		err = s.readWorkbook(data, tab)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		err = errors.New("this is an old .xls workbook, or one with a password; save it as .xlsx without a password")
	case tab != "":
		err = errors.New("this is not a workbook, so it has no sheets")
	default:
		err = s.readText(data)
	}
	if err == nil && len(s.records) == 0 {
		err = errors.New("the table is empty")
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

// split takes record h as the header and those above it as the title. It joins
// a row of units to the header, and drops footnotes.
func (s *sheet) split(h int) error {
	var title []string
	for _, r := range s.records[:h] {
		title = append(title, strings.Join(r.texts(), ", "))
	}
	s.title = strings.Join(title, "; ")
	for _, f := range s.records[h].fields {
		s.columns = append(s.columns, f.text)
	}
	s.records = s.records[h+1:]
	if s.json {
		return nil
	}
	if len(s.records) > 1 && isUnitsRow(s.records[0]) && s.records[1].hasNumber() && len(s.columns) > 1 {
		for j := range s.columns {
			unit := strings.Trim(s.records[0].at(j).text, "()[]-:")
			_, given := heading(s.columns[j])
			if u, ok := parseUnit(unit); unit != "" && (!ok || u != given) {
				s.columns[j] += " (" + unit + ")"
			}
		}
		s.records = s.records[1:]
	}
	for n := len(s.records); n > 0 && len(s.columns) > 1 && isFootnote(s.records[n-1]); n-- {
		s.title = strings.TrimPrefix(s.title+"; "+strings.Join(s.records[n-1].texts(), ", "), "; ")
		s.records = s.records[:n-1]
	}
	for _, r := range s.records {
		if n := r.extent(); n > len(s.columns) && s.separator != 0 {
			return s.fault(r, n-1, fmt.Errorf("%.60q lies beyond the %d columns of the header; put quotes around any cell that holds %q", r.fields[n-1].text, len(s.columns), s.separator))
		}
		if err := s.checkShift(r); err != nil {
			return err
		}
		for len(s.columns) < r.extent() {
			s.columns = append(s.columns, "")
		}
	}
	if len(s.columns)*len(s.records) > maxCells {
		return fmt.Errorf("%s: %w", s.name, errCells)
	}
	return nil
}

var remarks = set("note, notes, comment, comments, remark, remarks, description")

// checkShift refuses a row whose last cell may be the end of a number that a
// comma has split, and pushed into a column of notes.
func (s *sheet) checkShift(r record) error {
	j := r.extent() - 1
	if text := r.at(j).text; s.separator == ',' && len(text) <= 3 && bare(text) && bare(r.at(j-1).text) && remarks[strings.ToLower(s.columns[j])] {
		return s.fault(r, j, fmt.Errorf("%q is a number among notes, so a comma in a number may have shifted the cells; put quotes around that number, or add a word to the note", text))
	}
	return nil
}

func isUnitsRow(r record) bool {
	rule := strings.Trim(strings.Join(r.texts(), ""), "-:()[]") == ""
	return rule || !r.hasNumber() && slices.ContainsFunc(r.texts(), func(text string) bool {
		u, ok := parseUnit(text)
		return ok && u.seconds != 0
	})
}

func isFootnote(r record) bool {
	texts := r.texts()
	first := strings.ToLower(texts[0])
	return (len(texts) == 1 || !r.hasNumber()) && slices.ContainsFunc([]string{"source:", "sources:", "note:", "notes:", "* ", "# "},
		func(mark string) bool { return strings.HasPrefix(first, mark) })
}

func set(list string) map[string]bool {
	m := map[string]bool{}
	for item := range strings.SplitSeq(list, ",") {
		m[strings.TrimSpace(item)] = true
	}
	return m
}
