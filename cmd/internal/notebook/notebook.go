// Package notebook reads and writes notebook files: Go in the percent format, and .ipynb.
package notebook

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// These are far above any notebook, and stop a data file given by mistake.
const (
	maxSize        = 16 << 20
	maxJupyterSize = 256 << 20 // it holds outputs too
)

// A Kind says what a cell holds.
type Kind string

// The kinds of cell, as Jupyter names them.
const (
	Code     Kind = "code"
	Markdown Kind = "markdown"
	Raw      Kind = "raw" // text that is shown as it is
)

// A Cell is one part of a notebook.
type Cell struct {
	Kind   Kind
	File   string // as messages name it: nb.go, or nb.ipynb:cell 3
	Line   int    // the line of File on which Source begins
	Source string // for prose, without the comment marks and with attached images inlined
	Tags   []string

	fields   object // the cell as an .ipynb file had it
	metadata object // the options on its marker in a .go file
}

// HasCode reports whether there is anything in the cell to run.
func (c Cell) HasCode() bool { return c.Kind == Code && strings.TrimSpace(c.Source) != "" }

// Name returns the name of a notebook's file, without its folder and extension.
func Name(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// A Notebook is cells, and whatever else their file held.
type Notebook struct {
	Cells []Cell

	fields object // the top level of an .ipynb file
	path   string
	sum    [sha256.Size]byte
}

// IsJupyter reports whether path names an .ipynb file.
func IsJupyter(path string) bool { return strings.EqualFold(filepath.Ext(path), ".ipynb") }

// Read returns the notebook at path, in the format that its extension names.
func Read(path string) (*Notebook, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	nb := new(Notebook)
	if IsJupyter(path) {
		nb, err = parseJupyter(path, data)
	} else {
		nb.Cells, err = Parse(path, data)
	}
	if err != nil {
		return nil, err
	}
	nb.path, nb.sum = path, sha256.Sum256(data)
	return nb, nil
}

// HasOutputs reports whether the file holds the results of an earlier run.
func (nb *Notebook) HasOutputs() bool {
	return slices.ContainsFunc(nb.Cells, func(c Cell) bool {
		var outputs []json.RawMessage
		return json.Unmarshal(c.fields["outputs"], &outputs) == nil && len(outputs) > 0
	})
}

// Changed reports whether the file now holds something other than what Read found.
func (nb *Notebook) Changed() bool {
	data, err := readFile(nb.path)
	return err != nil || sha256.Sum256(data) != nb.sum
}

func readFile(path string) ([]byte, error) {
	limit := int64(maxSize)
	if IsJupyter(path) {
		limit = maxJupyterSize
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	tooLarge := fmt.Errorf("%s is larger than the %d MiB that a notebook may be", path, limit>>20)
	if info, err := f.Stat(); err == nil && info.Size() > limit {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(f, limit+1)) // a pipe has no size
	if int64(len(data)) > limit {
		return nil, tooLarge
	}
	return data, err
}

// Parse returns the cells of a .go notebook, leaving out its header and any
// empty cell. The name is for messages.
func Parse(name string, data []byte) ([]Cell, error) {
	text, err := decode(name, data)
	if err != nil {
		return nil, err
	}
	if strings.Contains(text, `"nbformat"`) && json.Valid([]byte(text)) {
		return nil, fmt.Errorf("%s holds a Jupyter notebook; give it a name that ends in .ipynb", name)
	}
	cells, err := split(name, text)
	for i := range cells {
		cells[i].File = name
	}
	return cells, err
}
