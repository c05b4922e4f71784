package table

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
)

func (s *sheet) readJSON(text string) error {
	if strings.Count(text, ",") > maxCells {
		return errCells
	}
	var file struct {
		Columns []string
		Data    [][]json.RawMessage
	}
	err := json.Unmarshal([]byte(text), &file)
	if e, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d: %w", 1+strings.Count(text[:e.Offset], "\n"), e)
	}
	if err != nil || len(file.Columns) == 0 || file.Data == nil {
		return errors.New(`a table in JSON has the form {"columns": ["a", "b"], "data": [[1, 2]]}`)
	}
	s.json, s.records = true, []record{{}}
	for _, name := range file.Columns {
		s.records[0].fields = append(s.records[0].fields, field{text: name})
	}
	for i, row := range file.Data {
		if len(row) != len(file.Columns) {
			return fmt.Errorf("row %d has %d values for %d columns", i+1, len(row), len(file.Columns))
		}
		r := record{row: i + 1, fields: make([]field, len(row))}
		for j, raw := range row {
			if f := &r.fields[j]; json.Unmarshal(raw, &f.text) != nil {
				*f = field{text: string(raw), number: isQuantity(string(raw))}
			}
		}
		s.records = append(s.records, r)
	}
	return nil
}

// encodeJSON gives each row a line, so that files compare well.
func encodeJSON(columns []string, rows [][]any) ([]byte, error) {
	line, err := json.Marshal(columns)
	if err != nil {
		return nil, err
	}
	var b bytes.Buffer
	fmt.Fprintf(&b, `{"columns": %s, "data": [`, line)
	for i, row := range rows {
		if line, err = json.Marshal(row); err != nil {
			return nil, err
		}
		if i > 0 {
			b.WriteByte(',')
		}
		fmt.Fprintf(&b, "\n%s", line)
	}
	b.WriteString("\n]}\n")
	return b.Bytes(), nil
}
