// Package run runs a notebook from top to bottom and writes its results, as a
// page or as an .ipynb file.
package run

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"wardrop/cmd/internal/notebook"
	"wardrop/cmd/internal/page"
	"wardrop/internal/atomicfile"
	"wardrop/interp"
)

// Options say what to run and where the results go.
type Options struct {
	File     string
	Output   string        // a page or an .ipynb file; empty means NAME.html in the current folder
	Timeout  time.Duration // for all the cells together; 0 means none
	Set      []string      // name=value
	HideCode bool
	Open     bool // show the page in a browser

	Stdin          *os.File
	Stdout, Stderr io.Writer
}

// A CallError is a mistake in what was asked for. Nothing was run or written.
type CallError struct{ error }

// WrongCall returns err as a CallError.
func WrongCall(err error) error { return CallError{err} }

// ErrFailed means that a cell failed, and that Stderr has been told why. It comes
// joined with the cell's error.
var ErrFailed = errors.New("a cell failed")

// Notebook runs the cells until one fails or ctx is cancelled, and writes the
// results in either case.
func Notebook(ctx context.Context, o Options) error {
	// The worker warms up while the notebook is read.
	session, startErr := interp.Start(interp.Options{Dir: filepath.Dir(o.File), Stdin: o.Stdin})
	if startErr == nil {
		defer session.Close()
	}
	nb, err := notebook.Read(o.File)
	if err != nil {
		return CallError{err}
	}
	name := notebook.Name(o.File)
	if o.Output == "" {
		o.Output = name + ".html"
	}
	if err := checkOutput(nb, o); err != nil {
		return CallError{err}
	}
	sources, settings, err := withParameters(nb.Cells, o.Set, o.Stderr)
	if err != nil {
		return CallError{err}
	}
	if startErr != nil {
		return fmt.Errorf("cannot start the interpreter: %w", startErr)
	}

	term := NewTerminal(o.Stdout, o.Stderr)
	p := page.New(name, sources)
	p.HideCode, p.Settings = o.HideCode, settings
	failure := runCells(ctx, session, p, o, term)
	var data []byte
	if notebook.IsJupyter(o.Output) {
		noteSettings(p.Cells, settings)
		data, err = Jupyter(ctx, nb, p.Cells, term)
	} else {
		data, err = HTML(ctx, p, term)
	}
	if why := whyNotInPlace(nb, p.Cells, o); err == nil && why != "" {
		o.Output = strings.TrimSuffix(o.Output, filepath.Ext(o.Output)) + "-" + rand.Text()[:6] + ".ipynb"
		term.Say(o.File + " " + why + ", so it is left as it is")
		if failure == nil {
			failure = fmt.Errorf("the results are in %s, not in %s", o.Output, o.File)
		}
	}
	if err == nil {
		err = atomicfile.Write(o.Output, data)
	}
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", o.Output, err)
	}
	term.Say("wrote " + o.Output)
	if o.Open && ctx.Err() == nil {
		if err := openBrowser(o.Output); err != nil {
			term.Say(fmt.Sprintf("cannot open %s in a browser: %v", o.Output, err))
		}
	}
	return cmp.Or(term.Err(), failure)
}

// whyNotInPlace says what would be lost if the results replaced the input, if anything.
func whyNotInPlace(nb *notebook.Notebook, cells []*page.Cell, o Options) string {
	unfinished := func(c *page.Cell) bool { return c.Err != nil || c.HasCode() && !c.Ran }
	switch {
	case !sameFile(o.File, o.Output):
	case nb.Changed():
		return "was changed during the run"
	case nb.HasOutputs() && slices.ContainsFunc(cells, unfinished):
		return "holds earlier results, and this run did not finish"
	}
	return ""
}

// runCells runs a page's cells, and says what was cut and what failed.
func runCells(ctx context.Context, session *interp.Session, p *page.Page, o Options, term *Terminal) error {
	failure := p.RunAll(ctx, o.Timeout, func(ctx context.Context, c *page.Cell) error {
		err := Cell(ctx, session, c, term)
		if cut := leftOut(c, notebook.IsJupyter(o.Output)); cut != "" {
			term.Say(fmt.Sprintf("%s:%d: %s", c.File, c.Line, cut))
		}
		return err
	})
	if failure == nil {
		return nil
	}
	term.Say(failure.Error())
	return errors.Join(ErrFailed, failure)
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

// checkOutput refuses a file that could not be written, or should not be,
// before any time is spent on the run.
func checkOutput(nb *notebook.Notebook, o Options) error {
	output, jupyter := o.Output, notebook.IsJupyter(o.Output)
	if sameFile(o.File, output) && !(jupyter && notebook.IsJupyter(o.File)) {
		return fmt.Errorf("writing %s would overwrite the notebook; name another file with -o", output)
	}
	if out, err := os.Stat(output); err == nil && out.IsDir() {
		return fmt.Errorf("%s is a folder; give -o the name of a file, such as %s", output, filepath.Join(output, "page.html"))
	}
	if target, err := filepath.EvalSymlinks(output); err == nil {
		output = target // the file is written through a link
	}
	if strings.EqualFold(filepath.Ext(output), ".go") || notebook.IsJupyter(output) && !jupyter {
		return fmt.Errorf("the results cannot be written as %s; give -o a name that ends in .html or .ipynb, and is no link to a notebook", output)
	}
	if dir, err := os.Stat(filepath.Dir(output)); err != nil || !dir.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", output, filepath.Dir(output))
	}
	if !jupyter {
		return nil
	}
	if o.HideCode || o.Open {
		return fmt.Errorf("--hide-code and --open are for an HTML page, and %s is a notebook", o.Output)
	}
	_, err := nb.Jupyter(make([]notebook.Execution, len(nb.Cells)))
	return err
}
