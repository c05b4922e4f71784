package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

var (
	sepLine   = regexp.MustCompile(`(?i)^"?sep=([^\n"])"?[,;\t ]*\n`)
	jsonStart = regexp.MustCompile(`^\s*(\{\s*["}]|\[\s*[\[{\]])`)
	lineEnds  = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n")
)

func (s *sheet) readText(data []byte) error {
	text, err := decode(data)
	if err != nil {
		return err
	}
	if jsonStart.MatchString(text) {
		return s.readJSON(text)
	}
	text = lineEnds.Replace(text)
	if m := sepLine.FindStringSubmatch(text); m != nil {
		s.separator, _ = utf8.DecodeRuneInString(m[1])
		text = text[len(m[0])-1:] // the line end stays, so that rows keep their numbers
	} else {
		s.separator = separator(text)
	}
	if strings.Count(text, string(s.separator))+strings.Count(text, "\n") > maxCells {
		return errCells
	}
	s.records, err = parse(text, s.separator, false)
	if errors.Is(err, csv.ErrBareQuote) {
		s.records, err = parse(text, s.separator, true)
	}
	if e, ok := errors.AsType[*csv.ParseError](err); ok {
		return fmt.Errorf("row %d: a quoted cell is not closed, or has text after its closing quote (line %d, character %d)", e.StartLine, e.Line, e.Column)
	}
	return err
}

// decode returns UTF-8 for UTF-8, UTF-16 or Windows-1252.
func decode(data []byte) (string, error) {
	var err error
	head := data[:min(len(data), 64)]
	zero := bytes.IndexByte(head, 0)
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")), bytes.HasPrefix(data, []byte("\xfe\xff")), bytes.Count(head, []byte{0}) > len(head)/4:
		if len(data)%2 != 0 {
			return "", errors.New("the file is UTF-16 that ends in mid-character; save it again as UTF-8")
		}
		order := unicode.LittleEndian
		if zero%2 == 0 {
			order = unicode.BigEndian
		}
		data, err = unicode.UTF16(order, unicode.UseBOM).NewDecoder().Bytes(data)
	case !utf8.Valid(data):
		if i := notWestern(data); i >= 0 {
			return "", fmt.Errorf("row %d: this is not text in UTF-8, UTF-16 or Windows-1252; save the table as CSV in UTF-8, or as xlsx", 1+bytes.Count(data[:i], []byte("\n")))
		}
		data, err = charmap.Windows1252.NewDecoder().Bytes(data)
	}
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("this is not text in UTF-8, UTF-16 or Windows-1252; save the table as CSV in UTF-8, or as xlsx")
	}
	return strings.TrimRight(strings.TrimLeft(string(data), "\ufeff"), "\x1a"), nil
}

// notWestern returns the place of the first sign that data is not Windows-1252,
// or -1: a byte that it lacks, a word of accented letters alone, or UTF-8.
func notWestern(data []byte) int {
	run := 0
	for i, b := range data {
		if b < utf8.RuneSelf || b == 0xa0 {
			run = 0
			continue
		}
		_, size := utf8.DecodeRune(data[i:])
		if run++; run > 3 || size > 2 || size == 2 && b <= 0xc3 || charmap.Windows1252.DecodeByte(b) == utf8.RuneError {
			return i
		}
	}
	return -1
}

// separator picks the one that yields the most split rows and whole numbers. The
// comma loses a tie, because it also occurs in prose and in numbers.
func separator(text string) rune {
	text = text[:min(len(text), 1<<16)]
	best, most := ',', 0
	for _, sep := range "\t;,|" {
		if !strings.ContainsRune(text, sep) {
			continue
		}
		records, _ := parse(text, sep, false)
		if lazy, _ := parse(text, sep, true); len(lazy) > len(records) {
			records = lazy
		}
		score := 0
		for _, r := range records {
			if len(r.fields) > 1 {
				score++
			}
			for _, f := range r.fields {
				if isQuantity(f.text) {
					score++
				}
			}
		}
		if score > most {
			best, most = sep, score
		}
	}
	return best
}

// parse returns the rows that are not blank, up to the first error.
func parse(text string, sep rune, lazy bool) ([]record, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = sep, -1, lazy
	reader.TrimLeadingSpace = sep != '\t' && sep != ' '
	var records []record
	for {
		cells, err := reader.Read()
		if err == io.EOF {
			return records, nil
		} else if err != nil {
			return records, err
		}
		r := record{fields: make([]field, len(cells))}
		r.row, _ = reader.FieldPos(0)
		for j, c := range cells {
			if lazy && strings.Contains(c, "\n") { // an open quote has swallowed rows
				return records, &csv.ParseError{StartLine: r.row, Line: r.row, Column: 1, Err: csv.ErrQuote}
			}
			r.fields[j].text = unguard(trim(c))
		}
		if r.extent() > 0 {
			records = append(records, r)
		}
	}
}

func trim(s string) string {
	return strings.TrimSpace(strings.Trim(strings.TrimSpace(s), "\ufeff\u200b\u200e\u200f\u2060"))
}

// guard puts an apostrophe before text that a spreadsheet would run as a formula.
func guard(s string) string {
	if rest := strings.TrimLeft(trim(s), "'"); rest != "" && strings.ContainsAny(rest[:1], "=+-@") {
		return "'" + trim(s)
	}
	return s
}

func unguard(s string) string {
	if rest, ok := strings.CutPrefix(s, "'"); ok && guard(rest) == s {
		return rest
	}
	return s
}
