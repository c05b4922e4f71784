package table_test

import (
	"archive/zip"
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"wardrop/solver"
	"wardrop/stdlib/table"
)

const tab = "Sheet1"

// workbook saves twoLines after a change.
func workbook(t *testing.T, change func(*excelize.File)) string {
	b := excelize.NewFile()
	for cell, row := range map[string][]any{"A1": {"Peak"}, "A3": {"Line", "Time", "Rate", "Capacity"}, "A4": {"express", 0.25, 16, 1500}, "A5": {"local", 0.5, 10, 20}} {
		must(t, b.SetSheetRow(tab, cell, &row))
	}
	change(b)
	path := filepath.Join(t.TempDir(), "lines.xlsx")
	must(t, b.SaveAs(path))
	return path
}

func styled(b *excelize.File, cell string, value any, format any) {
	var style excelize.Style
	if code, ok := format.(string); ok {
		style.CustomNumFmt = &code
	} else {
		style.NumFmt = format.(int)
	}
	id, _ := b.NewStyle(&style)
	b.SetCellValue(tab, cell, value)
	b.SetCellStyle(tab, cell, cell, id)
}

func secondSheet(b *excelize.File) {
	b.NewSheet("Old")
	b.SetCellValue("Old", "A1", "draft")
}

func TestWorkbookForms(t *testing.T) {
	for name, change := range map[string]func(*excelize.File){
		"rounded display": func(b *excelize.File) { styled(b, "B4", 0.25, 1); styled(b, "D4", 1500, "#,##0;[Red]-#,##0") },
		"time cells":      func(b *excelize.File) { styled(b, "B4", 15.0/1440, 20); styled(b, "B5", 30.0/1440, "[mm]:ss") },
		"unit in format":  func(b *excelize.File) { styled(b, "B4", 15, `0 "min"`); styled(b, "B5", 1800, `0\ \s`) },
		"empty sheet":     func(b *excelize.File) { b.NewSheet("Sheet2") },
		"hidden sheet":    func(b *excelize.File) { secondSheet(b); b.SetSheetVisible("Old", false) },
		"merged title":    func(b *excelize.File) { b.MergeCell(tab, "A1", "D2") },
	} {
		t.Run(name, func(t *testing.T) { wantStop(t, workbook(t, change), twoLines) })
	}
	wantStop(t, workbook(t, secondSheet)+"#sheet1", twoLines)
	merged := solver.Stop{twoLines[0], {Name: "local", Time: 0.5, Model: solver.Poisson{Rate: 10, Capacity: 1500}}}
	wantStop(t, workbook(t, func(b *excelize.File) { b.MergeCell(tab, "D4", "D5") }), merged)
}

// rewrite edits the XML of the first sheet.
func rewrite(t *testing.T, from, to string) string {
	r, err := zip.OpenReader(workbook(t, func(*excelize.File) {}))
	must(t, err)
	defer r.Close()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, f := range r.File {
		var part bytes.Buffer
		in, _ := f.Open()
		part.ReadFrom(in)
		if f.Name == "xl/worksheets/sheet1.xml" && !strings.Contains(part.String(), from) {
			t.Fatalf("the sheet has no %s", from)
		}
		dst, _ := w.Create(f.Name)
		dst.Write(bytes.Replace(part.Bytes(), []byte(from), []byte(to), 1))
	}
	must(t, w.Close())
	return file(t, out.String())
}

func TestSavedFormulaResult(t *testing.T) {
	wantStop(t, rewrite(t, "<v>16</v>", "<f>60/3.75</f><v>16</v>"), twoLines)
	empty := solver.Stop{twoLines[0], {Name: "local", Time: 0.5, Model: solver.Constant{Rate: 10}}}
	wantStop(t, rewrite(t, "><v>20</v>", ` t="str"><f>IF(A1=1,20,"")</f><v></v>`), empty)
}

func TestWorkbookRefusals(t *testing.T) {
	var bomb bytes.Buffer
	w := zip.NewWriter(&bomb)
	w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: 1 << 30})
	w.Close()
	for want, path := range map[string]string{
		"choose one":                   workbook(t, secondSheet),
		`no sheet named "New"`:         workbook(t, secondSheet) + "#New",
		"row 5 is hidden":              workbook(t, func(b *excelize.File) { b.SetRowVisible(tab, 5, false) }),
		"row 4, column C (Rate)":       workbook(t, func(b *excelize.File) { styled(b, "C4", 45413, 14) }),
		"is a date":                    workbook(t, func(b *excelize.File) { styled(b, "B4", 15, 20) }),
		"minutes and seconds":          workbook(t, func(b *excelize.File) { styled(b, "B4", 15.0/24, 20); styled(b, "B5", 0.75, 20) }),
		"=10*2 has no saved result":    rewrite(t, "<v>20</v>", "<f>10*2</f>"),
		"=4*5 has no saved result":     workbook(t, func(b *excelize.File) { b.SetCellValue(tab, "D5", nil); b.SetCellFormula(tab, "D5", "4*5") }),
		`"#DIV/0!" is not a number`:    rewrite(t, `><v>20</v>`, ` t="e"><f>1/0</f><v>#DIV/0!</v>`),
		"damaged: xl/worksheets/sheet": rewrite(t, `<row r="5"`, `<<row r="5"`),
		"limit of 10000000 cells":      rewrite(t, "</sheetData>", strings.Repeat(`<row><c r="XFD9"/></row>`, 700)+"</sheetData>"),
		"limit of 64 MiB":              file(t, bomb.String()),
		"cut short":                    file(t, bomb.String()[:40]),
		"old .xls":                     file(t, "\xd0\xcf\x11\xe0"),
	} {
		_, err := table.ReadStop(path)
		wantError(t, err, want)
	}
}
