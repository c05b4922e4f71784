package notebook

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
)

// This file writes nbformat 4.5, laid out as Jupyter does so that diffs are small.

const (
	kernelName = "wardrop"
	minorOfIDs = 5
)

var validID = regexp.MustCompile(`^[a-zA-Z0-9_-]{1,64}$`)

// An Execution is what came of running a code cell. The zero value is that of
// a cell that did not run.
type Execution struct {
	Count   int
	outputs []map[string]any
}

// Print adds text to the stream named stdout or stderr.
func (e *Execution) Print(stream, text string) {
	if n := len(e.outputs); n == 0 || e.outputs[n-1]["name"] != stream {
		e.outputs = append(e.outputs, map[string]any{"output_type": "stream", "name": stream, "text": new(streamText)})
	}
	e.outputs[len(e.outputs)-1]["text"].(*streamText).WriteString(text)
}

type streamText struct{ strings.Builder }

func (s *streamText) MarshalJSON() ([]byte, error) { return toJSON(splitLines(s.String())), nil }

// Display adds a MIME bundle.
func (e *Execution) Display(data map[string]any) {
	e.outputs = append(e.outputs, map[string]any{"output_type": "display_data", "data": inLines(data), "metadata": object{}})
}

// Result adds the MIME bundle of the cell's value.
func (e *Execution) Result(data map[string]any) {
	e.outputs = append(e.outputs, map[string]any{"output_type": "execute_result", "execution_count": e.Count, "data": inLines(data), "metadata": object{}})
}

// inLines stores the text forms of a bundle as lists of lines.
func inLines(data map[string]any) map[string]any {
	data = maps.Clone(data)
	for mime, form := range data {
		if text, ok := form.(string); ok && strings.HasPrefix(mime, "text/") {
			data[mime] = splitLines(text)
		}
	}
	return data
}

// Fail adds the error that ended the cell.
func (e *Execution) Fail(name, value string, traceback []string) {
	e.outputs = append(e.outputs, map[string]any{"output_type": "error", "ename": name, "evalue": value, "traceback": append([]string{}, traceback...)})
}

// Jupyter returns the notebook as an .ipynb file. It takes one Execution for
// each cell, in place of any outputs and counts that were read.
func (nb *Notebook) Jupyter(executions []Execution) ([]byte, error) {
	cells := []map[string]any{}
	for i, id := range nb.ids() {
		cell, err := nb.Cells[i].jupyter(id, executions[i])
		if err != nil {
			return nil, err
		}
		cells = append(cells, cell)
	}
	metadata := nb.fields.child("metadata")
	if !metadata.has("kernelspec") {
		metadata["kernelspec"] = toJSON(map[string]string{"name": kernelName, "display_name": "Go (wardrop)", "language": "go"})
	}
	if !metadata.has("language_info") {
		metadata["language_info"] = toJSON(map[string]string{"name": "go", "file_extension": ".go", "mimetype": "text/x-go"})
	}
	var minor int
	_ = nb.fields.get("nbformat_minor", &minor, "") // it was checked on reading
	top := nb.fields.open()
	top["cells"], top["metadata"], top["nbformat"], top["nbformat_minor"] = cells, metadata, 4, max(minor, minorOfIDs)

	data, err := encode(top, " ")
	if len(data) > maxJupyterSize {
		return nil, fmt.Errorf("with its outputs the notebook is larger than the %d MiB that can be read back; show less, or write a page", maxJupyterSize>>20)
	}
	return data, err
}

// ids keeps each id that is valid and the first of its name, and numbers the other cells.
func (nb *Notebook) ids() []string {
	ids, taken := make([]string, len(nb.Cells)), map[string]bool{}
	for i, c := range nb.Cells {
		if id := c.fields.text("id") + c.metadata.text("id"); validID.MatchString(id) && !taken[id] {
			ids[i], taken[id] = id, true
		}
	}
	n := 0
	for i := range ids {
		for ids[i] == "" {
			n++
			if id := fmt.Sprintf("cell-%d", n); !taken[id] {
				ids[i] = id
			}
		}
	}
	return ids
}

func (c Cell) jupyter(id string, e Execution) (map[string]any, error) {
	metadata := c.fields.child("metadata")
	maps.Copy(metadata, c.metadata)
	if _, tagged := metadata["tags"]; tagged || c.Tags != nil {
		tags, seen := []string{}, map[string]bool{}
		for _, tag := range c.Tags {
			if tag == "" || strings.Contains(tag, ",") {
				return nil, fmt.Errorf("%s:%d: the tag %q cannot go in an .ipynb file, whose tags are not empty and have no commas", c.File, c.Line, tag)
			}
			if !seen[tag] {
				tags, seen[tag] = append(tags, tag), true
			}
		}
		metadata["tags"] = toJSON(tags)
	}
	cell := c.fields.open()
	cell["id"], cell["cell_type"], cell["metadata"] = id, c.Kind, metadata
	if c.fields == nil {
		cell["source"] = splitLines(c.Source)
	}
	delete(cell, "outputs")
	delete(cell, "execution_count")
	if c.Kind == Code {
		cell["outputs"], cell["execution_count"] = append([]map[string]any{}, e.outputs...), nil
		if e.Count > 0 {
			cell["execution_count"] = e.Count
		}
	}
	return cell, nil
}

// open returns a copy of the object that can take any value.
func (o object) open() map[string]any {
	m := map[string]any{}
	for key, value := range o {
		m[key] = value
	}
	return m
}

func splitLines(text string) []string { return slices.AppendSeq([]string{}, strings.Lines(text)) }

func encode(v any, indent string) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	err := encoder.Encode(v)
	return b.Bytes(), err
}

// toJSON is for strings and collections of them, which cannot fail.
func toJSON(v any) json.RawMessage {
	data, _ := encode(v, "")
	return bytes.TrimSpace(data)
}
