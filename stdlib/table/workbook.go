package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	maxMerges  = 1000
	maxWritten = 1_000_000 // cells; so many numbers unpack to less than maxUnpacked
)

func (s *sheet) readWorkbook(data []byte, tab string) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the workbook is damaged (%v)", r)
		}
	}()
	if err := checkArchive(data); err != nil {
		return err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{RawCellValue: true, UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return fmt.Errorf("the workbook is damaged: %w", err)
	}
	defer book.Close()
	var filled []string
	var rows [][]string
	for _, name := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(name); tab == "" && !visible || tab != "" && !strings.EqualFold(name, tab) {
			continue
		}
		cells, err := rowsOf(book, name)
		if err != nil {
			return fmt.Errorf("sheet %q: %w", name, err)
		}
		if len(cells) > 0 {
			filled, rows = append(filled, name), cells
		}
	}
	switch {
	case len(filled) > 1:
		return fmt.Errorf("the sheets %q all hold data; choose one by ending the path with %q", filled, "#"+filled[0])
	case len(filled) == 0 && tab != "":
		return fmt.Errorf("no sheet named %q holds data; the sheets are %q", tab, book.GetSheetList())
	case len(filled) == 0:
		return fmt.Errorf("no visible sheet holds data; the sheets are %q", book.GetSheetList())
	}
	return s.readCells(book, filled[0], rows)
}

// rowsOf is excelize's GetRows, but for reporting a bad row instead of ending there.
func rowsOf(book *excelize.File, tab string) ([][]string, error) {
	it, err := book.Rows(tab)
	if err != nil {
		return nil, err
	}
	defer it.Close()
	var rows [][]string
	filled := 0
	for it.Next() {
		row, err := it.Columns()
		if err != nil {
			return nil, err
		}
		if rows = append(rows, row); len(row) > 0 {
			filled = len(rows)
		}
	}
	return rows[:filled], it.Error()
}

// checkArchive refuses what would exhaust memory, and damage that excelize
// would take for the end of a sheet.
func checkArchive(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return fmt.Errorf("the workbook is damaged or cut short: %w", err)
	}
	room := uint64(maxUnpacked)
	for _, f := range archive.File {
		if f.UncompressedSize64 > room { // zip's reader holds a part to its stated size
			return fmt.Errorf("the workbook unpacks to more than the limit of %d MiB; save it as CSV", maxUnpacked>>20)
		}
		room -= f.UncompressedSize64
	}
	if !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(strings.ToLower(f.Name), "workbook.xml") }) {
		return errors.New("this archive is not an xlsx workbook; save the table as xlsx or CSV")
	}
	cells := 0
	for _, f := range archive.File {
		if strings.HasSuffix(strings.ToLower(f.Name), ".xml") {
			if err := countCells(f, &cells); err == errCells {
				return err
			} else if err != nil {
				return fmt.Errorf("the workbook is damaged: %s: %w", f.Name, err)
			}
		}
	}
	return nil
}

// countCells includes the gaps to the left of each cell, which excelize fills.
func countCells(f *zip.File, cells *int) error {
	r, err := f.Open()
	if err != nil {
		return err
	}
	defer r.Close()
	d, width := xml.NewDecoder(r), 0
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for first := true; ; {
		token, err := d.Token()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		e, ok := token.(xml.StartElement)
		switch {
		case !ok:
			continue
		case first && e.Name.Local != "worksheet":
			return nil
		case e.Name.Local == "row":
			width = 0
		case e.Name.Local == "c":
			column := width + 1
			for _, a := range e.Attr {
				if a.Name.Local == "r" {
					column, _, _ = excelize.CellNameToCoordinates(a.Value)
				}
			}
			if *cells += max(column-width, 1); *cells > maxCells {
				return errCells
			}
			width = max(width, column)
		}
		first = false
	}
}

func (s *sheet) readCells(book *excelize.File, tab string, rows [][]string) error {
	merges, err := book.GetMergeCells(tab, true)
	if err != nil {
		return err
	}
	if len(merges) > maxMerges {
		return fmt.Errorf("the sheet has more than the limit of %d merged ranges", maxMerges)
	}
	calc, _ := book.GetCalcProps()
	stale := calc.FullCalcOnLoad != nil && *calc.FullCalcOnLoad // such writers store 0 for every formula
	props, _ := book.GetWorkbookProps()
	formats := map[int]string{}
	all := make([]record, len(rows))
	for i, row := range rows {
		all[i] = record{row: i + 1, fields: make([]field, len(row))}
		for j, raw := range row {
			name, _ := excelize.CoordinatesToCellName(j+1, i+1)
			kind, _ := book.GetCellType(tab, name)
			if raw == "" || raw == "0" && stale {
				if formula, _ := book.GetCellFormula(tab, name); formula != "" && (kind != excelize.CellTypeFormula || !strings.Contains(formula, `""`)) {
					return fmt.Errorf("row %d, column %s: the formula =%.60s has no saved result; open the workbook in a spreadsheet program and save it", i+1, strings.TrimRight(name, "0123456789"), formula)
				}
			}
			x, err := strconv.ParseFloat(raw, 64)
			switch {
			case kind == excelize.CellTypeBool && raw != "":
				all[i].fields[j].text = strconv.FormatBool(x != 0)
			case err == nil && (kind == excelize.CellTypeUnset || kind == excelize.CellTypeNumber):
				style, _ := book.GetCellStyle(tab, name)
				if _, ok := formats[style]; !ok {
					formats[style] = numberFormat(book, style)
				}
				all[i].fields[j] = formatted(x, formats[style], props.Date1904 != nil && *props.Date1904)
			default:
				all[i].fields[j].text = trim(raw)
			}
		}
	}
	for _, m := range merges { // a cell merged downwards belongs to each of its rows
		column, top, _ := excelize.CellNameToCoordinates(m.GetStartAxis())
		_, bottom, _ := excelize.CellNameToCoordinates(m.GetEndAxis())
		for i := top; top > 0 && i < min(bottom, len(all)); i++ {
			if r := &all[i]; r.extent() > 0 {
				r.fields = append(r.fields, make([]field, max(column-len(r.fields), 0))...)
				r.fields[column-1] = all[top-1].at(column - 1)
			}
		}
	}
	for _, r := range all {
		if r.extent() == 0 {
			continue
		}
		if visible, _ := book.GetRowVisible(tab, r.row); !visible {
			return fmt.Errorf("row %d is hidden or filtered out, so it may or may not be meant; show it or delete it", r.row)
		}
		s.records = append(s.records, r)
	}
	return nil
}

// numberFormat returns a style's format, or for a built-in one a code of its kind.
func numberFormat(book *excelize.File, id int) string {
	style, err := book.GetStyle(id)
	if err != nil {
		return ""
	}
	switch n := style.NumFmt; {
	case style.CustomNumFmt != nil:
		return *style.CustomNumFmt
	case n == 18, n == 20, n == 32:
		return "h:mm"
	case n == 19, n == 21, n == 33, n == 45, n == 47:
		return "h:mm:ss"
	case n == 46:
		return "[h]:mm:ss"
	case n >= 14 && n <= 22, n >= 27 && n <= 36, n >= 50 && n <= 58, n >= 71 && n <= 81:
		return "yyyy"
	}
	return ""
}

var (
	literals  = regexp.MustCompile(`"[^"]*"|\\.`)
	ornaments = regexp.MustCompile(`[_*].|general|am/pm|\[[^\]]*\]`)
	everyWord = regexp.MustCompile(`(?i)^(?:every|alle|toutes les|(?:a )?cada|ogni|elke)\pZ*`)
	elapsed   = regexp.MustCompile(`\[(h+|m+|s+)\]`)
)

// formatted returns a stored number as what its format says that it is: a date,
// a clock time, a quantity with a unit, or a plain number.
func formatted(x float64, format string, from1904 bool) field {
	plain := field{strconv.FormatFloat(x, 'g', -1, 64), true}
	if x == math.Trunc(x) && math.Abs(x) < 1e21 {
		plain.text = strconv.FormatFloat(x, 'f', -1, 64)
	}
	if format == "" {
		return plain
	}
	format, _, _ = strings.Cut(strings.ToLower(format), ";")
	code := literals.ReplaceAllString(format, "")
	long := elapsed.MatchString(code)
	code = ornaments.ReplaceAllString(elapsed.ReplaceAllString(code, "$1"), "")
	clock := long || strings.ContainsAny(code, "hs")
	switch {
	case clock && !strings.ContainsAny(code, "yd") && x >= 0 && (x < 1 || long && x < 1e4):
		micro := int64(math.Round(x * 86400e6))
		text := fmt.Sprintf("%d:%02d", micro/3600e6, micro/60e6%60)
		if micro%60e6 != 0 || strings.Contains(code, "s") || !strings.Contains(code, "h") {
			text += strings.TrimSuffix(strings.TrimRight(fmt.Sprintf(":%09.6f", float64(micro%60e6)/1e6), "0"), ".")
		}
		return field{text, true}
	case clock || strings.ContainsAny(code, "ydm"):
		date, err := excelize.ExcelDateToTime(x, from1904)
		if err != nil {
			return field{text: plain.text + " formatted as a date"}
		}
		return field{text: strings.TrimSuffix(date.Format("2006-01-02 15:04:05"), " 00:00:00")}
	}
	suffix := trim(strings.NewReplacer(`"`, "", `\`, "").Replace(strings.Join(literals.FindAllString(format, -1), "")))
	suffix = everyWord.ReplaceAllString(suffix, "")
	if end := strings.TrimRight(format, `" `); strings.HasSuffix(format, `\"`) {
		suffix = "s"
	} else if strings.HasSuffix(end, "'") && !strings.HasSuffix(end, "''") {
		suffix = "min"
	} else if primes[suffix] == "min" && !strings.HasSuffix(end, suffix) {
		return plain // it groups thousands
	}
	// Other words around a unit stay too, so that the cell is refused.
	if u, ok := parseUnit(suffix); ok && u.seconds != 0 || slices.ContainsFunc(words(suffix), func(w string) bool { return len(w) > 2 && span(w) != 0 }) {
		plain.text += " " + suffix
	}
	return plain
}

func encodeWorkbook(columns []string, rows [][]any) ([]byte, error) {
	if (len(rows)+1)*len(columns) > maxWritten || len(columns) > excelize.MaxColumns {
		return nil, fmt.Errorf("a workbook may have at most %d cells and %d columns; write CSV instead", maxWritten, excelize.MaxColumns)
	}
	book := excelize.NewFile()
	defer book.Close()
	const tab = "Sheet1"
	head := make([]any, len(columns))
	for j, name := range columns {
		head[j] = name
	}
	last, _ := excelize.ColumnNumberToName(len(columns))
	if err := book.SetColWidth(tab, "A", last, 20); err != nil {
		return nil, err
	}
	for i, row := range append([][]any{head}, rows...) {
		for j, v := range row {
			name, err := excelize.CoordinatesToCellName(j+1, i+1)
			switch v := v.(type) {
			case float64: // as digits, because excelize rounds a float to 15 of them
				err = book.SetCellDefault(tab, name, strconv.FormatFloat(v, 'G', -1, 64))
			case string:
				if len(v) > excelize.TotalCellChars || strings.ContainsFunc(v, notXML) {
					return nil, fmt.Errorf("row %d, column %q: a cell of a workbook holds no control characters, and at most %d bytes; write JSON instead", i+1, columns[j], excelize.TotalCellChars)
				}
				err = book.SetCellStr(tab, name, escape.ReplaceAllString(v, "_x005F$0"))
			}
			if err != nil {
				return nil, err
			}
		}
	}
	b, err := book.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return b.Bytes(), nil
}

// escape matches text that a workbook would take for the code of a character.
var escape = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func notXML(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' }
