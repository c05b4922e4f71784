// Package run runs a notebook from top to bottom and writes its page.
package run

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/atomicfile"
	"wardrop/cmd/internal/notebook"
	"wardrop/cmd/internal/page"
	"wardrop/interp"
)

// Options say what to run and where the results go.
type Options struct {
	File     string
	Output   string        // the page; empty means NAME.html in the current folder
	Timeout  time.Duration // for all the cells together; 0 means none
	HideCode bool
	Open     bool // show the page in a browser

	Stdin          *os.File
	Stdout, Stderr io.Writer
}

// A CallError is a mistake in what was asked for. Nothing was run or written.
type CallError struct{ error }

// ErrFailed means that a cell failed, and that Stderr has been told why. It comes
// joined with the cell's error.
var ErrFailed = errors.New("a cell failed")

// Notebook runs the cells until one fails or ctx is cancelled, and writes the
// page in either case.
func Notebook(ctx context.Context, o Options) error {
	// The worker warms up while the notebook is read.
	session, startErr := interp.Start(interp.Options{Dir: filepath.Dir(o.File), Stdin: o.Stdin})
	if startErr == nil {
		defer session.Close()
	}
	cells, err := notebook.Read(o.File)
	if err != nil {
		return CallError{err}
	}
	name := strings.TrimSuffix(filepath.Base(o.File), filepath.Ext(o.File))
	if o.Output == "" {
		o.Output = name + ".html"
	}
	if err := checkOutput(o.File, o.Output); err != nil {
		return CallError{err}
	}
	if startErr != nil {
		return fmt.Errorf("cannot start the interpreter: %w", startErr)
	}

	p := page.New(name, cells)
	p.HideCode = o.HideCode
	term := newTerminal(o.Stdout, o.Stderr)
	failure := runCells(ctx, session, p, o, term)
	if err := writePage(ctx, p, o.Output, term); err != nil {
		return fmt.Errorf("cannot write %s: %w", o.Output, err)
	}
	term.say("wrote " + o.Output)
	if o.Open && ctx.Err() == nil {
		if err := openBrowser(o.Output); err != nil {
			term.say(fmt.Sprintf("cannot open %s in a browser: %v", o.Output, err))
		}
	}
	if term.err != nil {
		return fmt.Errorf("standard output is incomplete: %w", term.err)
	}
	return failure
}

func runCells(ctx context.Context, session *interp.Session, p *page.Page, o Options, term *terminal) error {
	if o.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.Timeout)
		defer cancel()
	}
	for _, c := range p.Cells {
		if c.Kind != notebook.Code {
			continue
		}
		c.Ran = true
		err := session.Run(ctx, interp.Cell{File: o.File, Line: c.Line, Source: c.Source}, func(out interp.Output) {
			c.Add(out)
			term.show(out)
		})
		term.clearBar()
		if cut := c.Cut(); cut != "" {
			term.say(fmt.Sprintf("%s:%d: %s", o.File, c.Line, cut))
		}
		if e, ok := errors.AsType[*interp.Error](err); ok && e.Kind == interp.Exited && e.ExitCode == 0 {
			return nil
		}
		if err != nil {
			c.Err = err
			term.say(err.Error())
			return errors.Join(ErrFailed, err)
		}
	}
	return nil
}

func writePage(ctx context.Context, p *page.Page, path string, term *terminal) error {
	html, err := p.HTML(func(l assets.Library) assets.Contents {
		files, err := assets.UserStore(term.say).Get(ctx, l)
		if err != nil {
			term.say(fmt.Sprintf("%v\nthe page links %s from the CDN, so it needs a network; WARDROP_ASSETS can name a folder with a copy", err, l.Package))
		}
		return files
	})
	if err != nil {
		return err
	}
	return atomicfile.Write(path, html)
}

// checkOutput refuses a page that could not be written, or should not be,
// before any time is spent on the run.
func checkOutput(input, output string) error {
	out, err := os.Stat(output)
	if err == nil {
		if in, err := os.Stat(input); err == nil && os.SameFile(in, out) {
			return fmt.Errorf("the page %s would overwrite the notebook; name another with -o", output)
		}
		if out.IsDir() {
			return fmt.Errorf("%s is a folder; give -o the name of a file, such as %s", output, filepath.Join(output, "page.html"))
		}
	}
	if target, err := filepath.EvalSymlinks(output); err == nil {
		output = target // the page is written through a link
	}
	if ext := strings.ToLower(filepath.Ext(output)); ext == ".go" || ext == ".ipynb" {
		return fmt.Errorf("the page is HTML and cannot be written as %s; give -o a name that ends in .html", output)
	}
	if dir, err := os.Stat(filepath.Dir(output)); err != nil || !dir.IsDir() {
		return fmt.Errorf("cannot write %s: there is no folder %s", output, filepath.Dir(output))
	}
	return nil
}
