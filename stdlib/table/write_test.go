package table_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"wardrop/solver"
	"wardrop/stdlib/table"
)

var extensions = []string{".csv", ".tsv", ".json", ".xlsx"}

func again(t *testing.T, ext string, value any) *table.Table {
	t.Helper()
	path := filepath.Join(t.TempDir(), "out"+ext)
	must(t, table.Write(path, value))
	read, err := table.Read(path)
	must(t, err)
	return read
}

func TestTablesReadBackTheSame(t *testing.T) {
	texts := []any{"=1+1", "'=x", "-a", "@b", "a,b;c\td", "two\nlines", `"q"`, "é<&>", "007", "_x0041_", nil}
	numbers := []float64{1.125, -999.125, 1.125e-9, math.Inf(-1), math.Inf(1), 1e15, 1 << 60, math.MaxFloat64, 5e-324}
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		numbers = append(numbers, random.NormFloat64()*math.Pow(10, float64(random.IntN(60)-30)))
	}
	want := table.New("=text", "x")
	for i, x := range numbers {
		want.Add(texts[i%len(texts)], x)
	}
	for _, ext := range extensions {
		got := again(t, ext, want)
		if !reflect.DeepEqual(got.Columns, want.Columns) || len(got.Rows) != len(want.Rows) {
			t.Fatalf("%s: got %v", ext, got)
		}
		for i, row := range got.Rows {
			if !reflect.DeepEqual(row, want.Rows[i]) {
				t.Errorf("%s: got %#v, want %#v", ext, row, want.Rows[i])
				break
			}
		}
	}
}

func TestResultsKeepEveryPoint(t *testing.T) {
	curve, err := solver.Sweep(twoLines, solver.Span(1, 300, 100))
	must(t, err)
	tolls, err := solver.SweepTolls(twoLines, []float64{20000})
	must(t, err)
	study, err := solver.Vary(func(k float64) solver.Stop {
		return solver.Stop{{Time: 1, Model: solver.Poisson{Rate: 10, Capacity: k}}}
	}, solver.Parameter{Name: "places", Values: []float64{5, 20}}, []float64{10, 100})
	must(t, err)
	for _, ext := range extensions {
		flows, err := again(t, ext, &curve).Numbers("express, optimum")
		must(t, err)
		for i, p := range curve.Points {
			if flows[i] != p.Optimum.Flows[0] {
				t.Fatalf("%s: got %v, want %v", ext, flows[i], p.Optimum.Flows[0])
			}
		}
		if got, err := again(t, ext, tolls).Numbers("express, toll"); err != nil || got[0] != tolls.Points[0].Tolls[0] {
			t.Errorf("%s: got the tolls %v, %v", ext, got, err)
		}
		read := again(t, ext, study)
		costs, err := read.Numbers("optimum cost")
		must(t, err)
		reasons, _ := read.Text("no result, because")
		if !math.IsNaN(costs[1]) || reasons[1] != study.Trials[0][1].Err.Error() || costs[3] != study.Trials[1][1].Optimum.Cost || read.Rows[3][0] != 20.0 {
			t.Errorf("%s: got %v", ext, read)
		}
	}
}

func TestFormulasStayText(t *testing.T) {
	dir, data := t.TempDir(), table.New("a", "b").Add("=1+1", -2)
	must(t, table.Write(filepath.Join(dir, "t.csv"), data))
	if got, _ := os.ReadFile(filepath.Join(dir, "t.csv")); string(got) != "a,b\n'=1+1,-2\n" {
		t.Errorf("got %q", got)
	}
	must(t, table.Write(filepath.Join(dir, "t.xlsx"), data))
	b, err := excelize.OpenFile(filepath.Join(dir, "t.xlsx"))
	must(t, err)
	defer b.Close()
	formula, _ := b.GetCellFormula(tab, "A2")
	if text, _ := b.GetCellValue(tab, "A2"); formula != "" || text != "=1+1" {
		t.Errorf("got the formula %q and the text %q", formula, text)
	}
}

func TestFailedWriteKeepsTheFile(t *testing.T) {
	path := file(t, clean)
	wantError(t, table.Write(path, table.New("a").Add(1, 2)), "has length 2")
	wantError(t, table.Write(path, 3), "not a table")
	wantError(t, table.Write(path, solver.Stop{{Model: solver.DeCea{}}}), "all that a file can hold")
	wantError(t, table.Write(path+".ods", twoLines), "must end in")
	wantError(t, table.Write(path+".xlsx", table.New("a").Add(strings.Repeat("a", 40000))), "at most 32767")
	wantStop(t, path, twoLines)
	if left, _ := os.ReadDir(filepath.Dir(path)); len(left) != 1 {
		t.Errorf("the folder holds %v", left)
	}
}
