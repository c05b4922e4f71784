// Package repl runs cells as they are typed, pasted or piped in.
package repl

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/term"

	"wardrop/cmd/internal/notebook"
	"wardrop/cmd/internal/page"
	"wardrop/cmd/internal/run"
	"wardrop/internal/atomicfile"
	"wardrop/interp"
)

const greeting = "wardrop: type Go. :help lists the commands, and Ctrl-D leaves."

// A repl is one conversation.
type repl struct {
	session     *interp.Session
	input       input
	term        *run.Terminal
	interactive bool

	count    int             // cells run so far
	failed   bool            // a cell or a command failed
	sources  []notebook.Cell // the cells that succeeded
	results  []*page.Cell    // and what came of them
	halfDone []string        // the names of cells that failed after they began to run
	charts   []*page.Cell
	pagePath string
}

// Run reads cells from standard input until it ends, or ctx does. At a terminal
// it takes Ctrl-C over from the caller, so that it stops only the running cell.
func Run(ctx context.Context) error {
	r := &repl{term: run.NewTerminal(os.Stdout, os.Stderr), interactive: term.IsTerminal(int(os.Stdin.Fd()))}
	session, err := interp.Start(interp.Options{
		Ask:    func(ctx context.Context) (string, bool) { return r.input.answer(ctx) },
		Resume: r.interactive, // piped input has only its exit code to tell of a crash
	})
	if err != nil {
		return fmt.Errorf("cannot start the interpreter: %w", err)
	}
	defer session.Close()
	r.session = session

	if r.interactive {
		signal.Reset(os.Interrupt)
		signal.Notify(make(chan os.Signal, 1), os.Interrupt) // between cells it does no harm
		r.term.Say(greeting)
	}
	if r.interactive && canEdit() {
		e, err := newEditor(r.complete, r.term.Say)
		if err != nil {
			return err
		}
		defer e.close()
		r.input = e
	} else {
		r.input = newPlain(os.Stdin, r.interactive)
	}
	return cmp.Or(r.loop(ctx), r.term.Err())
}

func (r *repl) loop(ctx context.Context) error {
	for ctx.Err() == nil {
		text, err := r.read(ctx)
		switch {
		case err != nil:
		case isCommand(text):
			err = r.command(ctx, text)
		default:
			err = r.runCell(ctx, text)
		}
		switch {
		case errors.Is(err, io.EOF) && r.failed && !r.interactive:
			return run.ErrFailed
		case errors.Is(err, io.EOF), ctx.Err() != nil:
			return nil
		case err != nil && !errors.Is(err, errAbandoned):
			return err
		}
	}
	return nil
}

func (r *repl) nextName() string { return fmt.Sprintf("In[%d]", r.count+1) }

// runCell returns an error only if the cell ends the conversation.
func (r *repl) runCell(ctx context.Context, text string) error {
	source := notebook.Cell{Kind: notebook.Code, File: r.nextName(), Line: 1, Source: text}
	r.count++
	ctx, stop := signal.NotifyContext(ctx, os.Interrupt)
	defer stop()
	cell := &page.Cell{Cell: source}
	err := run.Cell(ctx, r.session, cell, r.term)
	if r.interactive {
		r.term.EndLine(ctx.Err() != nil)
	}
	if slices.ContainsFunc(cell.Outputs(), needsBrowser) {
		r.charts = append(r.charts, cell)
		if err := r.writePage(ctx); err != nil {
			r.fail(fmt.Errorf("cannot write the page of charts: %w", err))
		}
	}
	switch failure, _ := errors.AsType[*interp.Error](err); {
	case failure == nil:
		r.sources, r.results = append(r.sources, source), append(r.results, cell)
		return nil
	case failure.Kind == interp.Exited:
		return errors.Join(run.ErrFailed, err)
	case failure.Kind != interp.CompileError:
		r.halfDone = append(r.halfDone, source.File)
	}
	r.fail(err)
	return nil
}

// needsBrowser reports whether an output is a chart, or markup of the cell's
// own, for which the text form is no substitute.
func needsBrowser(out interp.Output) bool {
	markup, isMarkup := out.Data["text/html"]
	return page.IsChart(out) || isMarkup && !strings.HasPrefix(markup, `<table class="wardrop-table"`)
}

func (r *repl) fail(err error) {
	r.failed = true
	r.term.Say(err.Error())
}

// writePage writes all the charts so far to a page that outlives the REPL.
func (r *repl) writePage(ctx context.Context) error {
	if r.pagePath == "" {
		dir, err := os.MkdirTemp("", "wardrop-")
		if err != nil {
			return err
		}
		r.pagePath = filepath.Join(dir, "session.html")
	}
	html, err := run.HTML(ctx, &page.Page{Name: "wardrop session", Cells: r.charts}, r.term)
	if err != nil {
		return err
	}
	if err := atomicfile.Write(r.pagePath, html); err != nil {
		return err
	}
	r.term.Say("see " + r.pagePath)
	return nil
}
