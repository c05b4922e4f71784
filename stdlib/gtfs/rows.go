package gtfs

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	maxRowBytes = 1 << 20
	maxEntries  = 20_000_000 // of any one kind that is held in memory
	bufferBytes = 64 << 10
)

var (
	errLongRow = errors.New("a row is longer than 1 MiB; is a quotation mark left open?")
	errTooMany = fmt.Errorf("there are more than %d entries, which is the limit", maxEntries)
)

// A meter counts the bytes of a file as they are read. It keeps encoding/csv
// from holding an endless row, and is where a call notices an interrupt.
type meter struct {
	feed       *feed
	from       io.Reader
	read, mark uint64 // mark is read at the end of the last row
	total      uint64 // zero if progress is not reported
	failure    error  // of the file itself, rather than its contents
}

func (m *meter) Read(p []byte) (int, error) {
	if err := m.feed.ctx.Err(); err != nil {
		return 0, err
	}
	if m.read-m.mark > maxRowBytes {
		return 0, errLongRow
	}
	n, err := m.from.Read(p)
	if err != nil && err != io.EOF {
		m.failure = err
	}
	before := m.read
	m.read += uint64(n)
	if m.total > 0 && m.feed.progress != nil && n > 0 && (before>>20 != m.read>>20 || m.read == m.total) {
		m.feed.progress(int(m.read>>10), int(m.total>>10))
	}
	return n, err
}

// rows calls each with the trimmed values of the named columns, row by row, and
// with the row's line. A name that ends in ? is of an optional column. The slice
// is reused, and a value that is kept holds its whole row in memory unless it is
// cloned. A file that is absent has no rows.
func (f *feed) rows(name string, columns []string, each func(line int, values []string) error) error {
	if !f.has(name) {
		return nil
	}
	source, err := f.files[name].open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return fmt.Errorf("%s is packed by a method other than Deflate; unpack the zip and give its folder", name)
	}
	if err != nil {
		return f.unreadable(name, err)
	}
	defer source.Close()
	m := &meter{feed: f, from: source}
	if name == "stop_times.txt" {
		m.total = f.files[name].size
	}
	line, err := readRows(m, columns, each)
	if err == nil {
		return nil
	}
	if f.ctx.Err() != nil {
		return f.ctx.Err()
	}
	// Damage garbles rows before the checksum at the end shows it.
	if m.failure == nil && f.archive != nil && f.files[name].size < 256<<20 {
		_, m.failure = io.Copy(io.Discard, source)
	}
	if m.failure != nil {
		return f.unreadable(name, m.failure)
	}
	return atLine(name, line, err)
}

func atLine(name string, line int, err error) error {
	return fmt.Errorf("%s, line %d: %w", name, line, err)
}

func (f *feed) unreadable(name string, err error) error {
	if f.archive != nil {
		return fmt.Errorf("the zip is damaged in %s (%w); download it again", name, err)
	}
	return err
}

// readRows returns the line at which it stopped.
func readRows(m *meter, columns []string, each func(int, []string) error) (line int, err error) {
	r := newCSV(m)
	var places []int
	var width, needed int
	values := make([]string, len(columns))
	for {
		record, err := r.Read()
		if err == io.EOF {
			return line, nil
		}
		if err != nil {
			return line + 1, err
		}
		m.mark = m.read
		line, _ = r.FieldPos(0)
		if !slices.ContainsFunc(record, filled) {
			continue
		}
		if places == nil {
			width = len(record)
			if places, needed, err = findColumns(record, columns); err != nil {
				return line, err
			}
			continue
		}
		// Feeds do leave out empty values at the end of a row, or add some.
		if len(record) < needed || len(record) > width && slices.ContainsFunc(record[width:], filled) {
			return line, fmt.Errorf("the row has %d values and the header has %d", len(record), width)
		}
		if swallowsRows(record, width, r.Comma) {
			return line, errors.New("a quotation mark is left open")
		}
		for i, place := range places {
			values[i] = ""
			if place >= 0 && place < len(record) {
				values[i] = strings.TrimSpace(record[place])
			}
			if strings.IndexByte(values[i], '\r') >= 0 {
				return line, errLineEnds
			}
		}
		if err := each(line, values); err != nil {
			return line, err
		}
	}
}

var errLineEnds = errors.New("a line ends in a lone carriage return; GTFS needs LF or CRLF")

func filled(s string) bool { return strings.TrimSpace(s) != "" }

// newCSV allows for what a spreadsheet does to a file: a byte-order mark,
// UTF-16, and semicolons or tabs between the values.
func newCSV(source io.Reader) *csv.Reader {
	b := bufio.NewReaderSize(source, bufferBytes)
	head, _ := b.Peek(3) // a failure comes again with the first row
	if bytes.HasPrefix(head, []byte("\xef\xbb\xbf")) {
		b.Discard(3)
	} else if bytes.HasPrefix(head, []byte("\xff\xfe")) || bytes.HasPrefix(head, []byte("\xfe\xff")) {
		b = bufio.NewReaderSize(transform.NewReader(b, unicode.BOMOverride(transform.Nop)), bufferBytes)
	}
	r := csv.NewReader(b)
	head, _ = b.Peek(256)
	if i := bytes.IndexAny(head, ",;\t"); i >= 0 {
		r.Comma = rune(head[i])
	}
	// Names with bare quotation marks are common in published feeds.
	r.LazyQuotes, r.ReuseRecord, r.FieldsPerRecord = true, true, -1
	r.TrimLeadingSpace = r.Comma != '\t'
	return r
}

// swallowsRows reports whether a quoted value runs on over what look like other
// rows, which LazyQuotes would let pass.
func swallowsRows(record []string, width int, comma rune) bool {
	for _, value := range record {
		i := strings.IndexByte(value, '\n')
		if i < 0 {
			continue
		}
		if len(record) != width || strings.Contains(value, string(comma)+`"`) {
			return true
		}
		for line := range strings.Lines(value[i+1:]) {
			if strings.Count(line, string(comma)) >= width-1 {
				return true
			}
		}
	}
	return false
}

// findColumns returns the place of each column, or -1, and how many values a
// row needs to reach the required ones.
func findColumns(header, columns []string) (places []int, needed int, err error) {
	for i, name := range header {
		header[i] = strings.ToLower(strings.TrimSpace(name))
		if strings.Contains(header[i], "\r") {
			return nil, 0, errLineEnds
		}
	}
	for _, column := range columns {
		name, optional := strings.CutSuffix(column, "?")
		place := slices.Index(header, name)
		if place < 0 && !optional {
			return nil, 0, fmt.Errorf("the header has no column %s: it reads %.120q", name, strings.Join(header, ","))
		}
		if place >= 0 && slices.Contains(header[place+1:], name) {
			return nil, 0, fmt.Errorf("the header has two columns %s", name)
		}
		if !optional {
			needed = max(needed, place+1)
		}
		places = append(places, place)
	}
	return places, needed, nil
}

// text copies a name for people to read; no number depends on it. A name that is
// not UTF-8, as GTFS asks, is taken for Windows-1252 if it looks like Latin
// script. Otherwise its bad bytes are marked, rather than guessed at.
func text(s string) string {
	if utf8.ValidString(s) {
		return strings.Clone(s)
	}
	run := 0 // of bytes beyond ASCII
	for _, r := range s {
		if run++; r < utf8.RuneSelf {
			run = 0
		} else if run > 2 || r != utf8.RuneError {
			return strings.ToValidUTF8(s, "\ufffd")
		}
	}
	s, _ = charmap.Windows1252.NewDecoder().String(s) // every byte decodes
	return s
}
