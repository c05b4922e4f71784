// Package notebook reads notebook files into cells.
package notebook

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// maxSize is far above any notebook, and stops a data file given by mistake.
const maxSize = 16 << 20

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
	Line   int    // the line of the file on which Source begins
	Source string // for prose, without the comment marks
	Tags   []string
}

// Read returns the cells of the notebook at path.
func Read(path string) ([]Cell, error) {
	if strings.EqualFold(filepath.Ext(path), ".ipynb") {
		return nil, fmt.Errorf("%s: .ipynb files are not supported; give a .go file with // %%%% between its cells", path)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, maxSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxSize {
		return nil, fmt.Errorf("%s is larger than the %d MiB that a notebook may be", path, maxSize>>20)
	}
	return Parse(path, data)
}

// Parse returns the cells of a .go notebook, leaving out its header and any
// empty cell. The name is for messages.
func Parse(name string, data []byte) ([]Cell, error) {
	text, err := decode(name, data)
	if err != nil {
		return nil, err
	}
	return split(name, text)
}
