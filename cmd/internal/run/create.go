package run

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"wardrop/cmd/internal/notebook"
	"wardrop/notebooks"
)

// Create writes a copy of an example to a file that does not exist.
func Create(path, example string) error {
	data, err := fs.ReadFile(notebooks.Examples(), strings.TrimSuffix(example, ".go")+".go")
	if err != nil {
		return CallError{fmt.Errorf("there is no example %q; the examples are %s", example, strings.Join(notebooks.Names(), ", "))}
	}
	if notebook.IsJupyter(path) {
		cells, err := notebook.Parse(example, data)
		if err != nil {
			return err
		}
		if data, err = (&notebook.Notebook{Cells: cells}).Jupyter(make([]notebook.Execution, len(cells))); err != nil {
			return err
		}
	} else if filepath.Ext(path) != ".go" {
		return CallError{fmt.Errorf("%s must end in .go or .ipynb", path)}
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return CallError{fmt.Errorf("%s exists already, and is left as it is; choose another name", path)}
	}
	if err != nil {
		return CallError{err}
	}
	_, err = f.Write(data)
	if err = errors.Join(err, f.Close()); err != nil {
		os.Remove(path) // half a notebook would block the next try
	}
	return err
}
