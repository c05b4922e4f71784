package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"time"

	"wardrop/internal/atomicfile"
)

// Write saves a table, or a solver.Stop, Curve, TollCurve or Study, in the format
// of the path's extension: .csv, .tsv, .json or .xlsx. Every row is written, and
// numbers keep all their digits; the title is left out. Text that looks like a
// formula stays text. The file is replaced in one step, or not at all.
func Write(path string, value any) error {
	data, err := encode(strings.ToLower(filepath.Ext(path)), value)
	if old, _ := os.Stat(path); err == nil && old != nil && !old.Mode().IsRegular() {
		err = errors.New("it is not an ordinary file") // a pipe could block for ever
	}
	if err == nil {
		err = atomicfile.Write(path, data)
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err // its path is the temporary file's
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

func encode(extension string, value any) ([]byte, error) {
	t, err := tabulate(value)
	if err != nil {
		return nil, err
	}
	if err := t.check(); err != nil {
		return nil, err
	}
	if len(t.Columns) == 0 {
		return nil, errors.New("the table has no columns")
	}
	rows := make([][]any, len(t.Rows))
	for i, row := range t.Rows {
		rows[i] = make([]any, len(row))
		for j, v := range row {
			rows[i][j] = simple(v)
		}
	}
	switch extension {
	case ".csv":
		return encodeText(t.Columns, rows, ',')
	case ".tsv":
		return encodeText(t.Columns, rows, '\t')
	case ".json":
		return encodeJSON(t.Columns, rows)
	case ".xlsx":
		return encodeWorkbook(t.Columns, rows)
	}
	return nil, errors.New("the name must end in .csv, .tsv, .json or .xlsx")
}

// simple returns a value as nil, a finite float64 or a string, which every format holds.
func simple(v any) any {
	switch v := v.(type) {
	case nil:
		return nil
	case time.Time:
		return v.Format(time.RFC3339Nano)
	case fmt.Stringer:
		return fmt.Sprint(v)
	}
	switch r := reflect.ValueOf(v); {
	case r.CanFloat():
		x := r.Float()
		if r.Kind() == reflect.Float32 { // widening would invent digits
			x, _ = strconv.ParseFloat(fmt.Sprint(v), 64)
		}
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return strings.TrimPrefix(fmt.Sprint(x), "+")
		}
		return x
	case r.CanInt() && r.Int() > -1<<53 && r.Int() < 1<<53:
		return float64(r.Int())
	case r.CanUint() && r.Uint() < 1<<53:
		return float64(r.Uint())
	}
	return fmt.Sprint(v)
}

func encodeText(columns []string, rows [][]any, sep rune) ([]byte, error) {
	var b bytes.Buffer
	w := csv.NewWriter(&b)
	w.Comma = sep
	cells := make([]string, len(columns))
	for j, name := range columns {
		cells[j] = guard(name)
	}
	_ = w.Write(cells) // Error reports it
	for _, row := range rows {
		for j, v := range row {
			switch v := v.(type) {
			case float64:
				cells[j] = spell(v)
			case string:
				cells[j] = guard(v)
			default:
				cells[j] = ""
			}
		}
		_ = w.Write(cells)
	}
	w.Flush()
	data := b.Bytes()
	if sep == ',' && separator(string(data[:min(len(data), 1<<16)])) != sep { // text full of semicolons
		data = append([]byte("sep=,\n"), data...)
	}
	if bytes.ContainsFunc(data, func(r rune) bool { return r > '~' }) { // Excel needs the mark to see UTF-8
		data = append([]byte("\ufeff"), data...)
	}
	return data, w.Error()
}

// spell writes every digit of x, and 1.125 as 1.1250, which nobody takes for 1125.
func spell(x float64) string {
	if a := math.Abs(x); a != 0 && (a < 1e-5 || a >= 1e15) {
		mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
		m, _ := strconv.ParseFloat(mantissa, 64)
		if len(strings.TrimPrefix(mantissa, "-")) == len("1.125") {
			mantissa = spell(m)
		}
		return mantissa + "e" + exponent
	}
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if _, fraction, _ := strings.Cut(text, "."); len(fraction) == 3 && math.Abs(x) >= 1 && math.Abs(x) < 1000 {
		text += "0"
	}
	return text
}
