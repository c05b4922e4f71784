// Package grid lays out rows of values as aligned text and as HTML.
package grid

import (
	"fmt"
	"html"
	"reflect"
	"strconv"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	"wardrop/stdlib/internal/cell"
)

const (
	defaultRows = 60 // a longer table is cut
	keptRows    = 20 // to this many rows
)

// A Grid is a table whose rows are made on request, so that showing the ends
// of a long one costs nothing.
type Grid struct {
	Title   string
	Columns []string
	Len     int
	Row     func(i int) []any // at most one value a column
	Note    string
	Digits  int // significant digits; 0 chooses them for each column
	MaxRows int // 0 means the default, and a negative number no limit
}

type entry struct {
	text    string
	numeric bool
	pad     int // blanks on the right that line up the decimal points
}

type layout struct {
	title       string
	head        []entry
	rows        [][]entry
	gap         int // the row before which some are left out, or -1
	notes       []string
	rightColumn []bool
}

// Bundle returns the grid as text and as HTML in which every value is escaped.
func (g Grid) Bundle() cell.Bundle {
	l := g.layout()
	return cell.Bundle{cell.Plain: l.text(), cell.HTML: l.html()}
}

func (g Grid) layout() layout {
	l := layout{title: printable(g.Title), gap: -1}
	shown := g.Len
	if g.MaxRows > 0 {
		shown = min(shown, g.MaxRows)
	} else if g.MaxRows == 0 && shown > defaultRows {
		shown = keptRows
	}
	if shown < g.Len {
		l.gap = (shown + 1) / 2
		l.notes = append(l.notes, fmt.Sprintf("%d rows, of which the first %d and the last %d are shown.", g.Len, l.gap, shown-l.gap))
	} else if g.Len == 0 {
		l.notes = append(l.notes, "No rows.")
	}
	if g.Note != "" {
		l.notes = append(l.notes, printable(g.Note))
	}
	values := make([][]any, shown)
	for i := range values {
		source := i
		if l.gap >= 0 && i >= l.gap {
			source += g.Len - shown
		}
		values[i] = make([]any, len(g.Columns))
		copy(values[i], g.Row(source))
		l.rows = append(l.rows, make([]entry, len(g.Columns)))
	}
	for j, name := range g.Columns {
		right := l.fill(j, values, min(g.Digits, maxDigits))
		l.head = append(l.head, entry{text: printable(name)})
		l.rightColumn = append(l.rightColumn, right)
	}
	return l
}

// fill formats column j and reports whether it holds any number.
func (l *layout) fill(j int, values [][]any, digits int) (numeric bool) {
	if digits <= 0 {
		var column []float64
		for _, row := range values {
			if x, ok := float(row[j]); ok {
				column = append(column, x)
			}
		}
		digits = digitsFor(column)
	}
	longest := 0
	for i, row := range values {
		e := format(row[j], digits)
		if e.numeric {
			numeric, longest = true, max(longest, tail(e.text))
		}
		l.rows[i][j] = e
	}
	for _, row := range l.rows {
		if row[j].numeric {
			row[j].pad = longest - tail(row[j].text)
		}
	}
	return numeric
}

func float(v any) (float64, bool) {
	r := reflect.ValueOf(v)
	if _, named := v.(fmt.Stringer); named || !r.CanFloat() {
		return 0, false
	}
	if r.Kind() == reflect.Float32 { // widening would invent digits
		x, _ := strconv.ParseFloat(strconv.FormatFloat(r.Float(), 'g', -1, 32), 64)
		return x, true
	}
	return r.Float(), true
}

func format(v any, digits int) entry {
	if v == nil {
		return entry{}
	}
	if x, ok := float(v); ok {
		return entry{text: number(x, digits), numeric: true}
	}
	r := reflect.ValueOf(v)
	_, named := v.(fmt.Stringer)
	return entry{text: printable(fmt.Sprint(v)), numeric: !named && (r.CanInt() || r.CanUint())}
}

// printable spells out control characters, which would break a row or drive
// the terminal.
func printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if unicode.IsControl(r) {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func (l layout) text() string {
	all := append([][]entry{l.head}, l.rows...)
	widths := make([]int, len(l.head))
	for _, row := range all {
		for j, e := range row {
			widths[j] = max(widths[j], uniseg.StringWidth(e.text)+e.pad)
		}
	}
	var lines []string
	if l.title != "" {
		lines = append(lines, l.title)
	}
	for i, row := range all {
		cells := make([]string, len(row))
		for j, e := range row {
			s := e.text + strings.Repeat(" ", e.pad)
			blank := strings.Repeat(" ", widths[j]-uniseg.StringWidth(s))
			if cells[j] = s + blank; l.rightColumn[j] {
				cells[j] = blank + s
			}
		}
		lines = append(lines, strings.TrimRight(strings.Join(cells, "  "), " "))
		if i == l.gap {
			lines = append(lines, "...")
		}
	}
	return strings.Join(append(lines, l.notes...), "\n")
}

// html carries its alignment inline, because Jupyter has none of the page's styles.
func (l layout) html() string {
	var b strings.Builder
	writeRow := func(tag string, row []entry) {
		b.WriteString("<tr>")
		for j, e := range row {
			side, text := "left", html.EscapeString(e.text)
			if l.rightColumn[j] {
				side = "right"
			}
			if e.numeric {
				text = fmt.Sprintf(`<span class="number" style="padding-right:%dch">%s</span>`, e.pad, text)
			}
			fmt.Fprintf(&b, `<%s style="text-align:%s">%s</%[1]s>`, tag, side, text)
		}
		b.WriteString("</tr>\n")
	}
	b.WriteString(`<table class="wardrop-table">`)
	if l.title != "" {
		fmt.Fprintf(&b, "<caption>%s</caption>", html.EscapeString(l.title))
	}
	b.WriteString("\n<thead>")
	writeRow("th", l.head)
	b.WriteString("</thead><tbody>\n")
	for i, row := range l.rows {
		writeRow("td", row)
		if i+1 == l.gap {
			fmt.Fprintf(&b, `<tr><td colspan="%d" style="text-align:center">⋮</td></tr>`, len(l.head))
		}
	}
	b.WriteString("</tbody></table>")
	for _, note := range l.notes {
		fmt.Fprintf(&b, `<p class="wardrop-note">%s</p>`, html.EscapeString(note))
	}
	return b.String()
}
