package run

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"wardrop/cmd/internal/assets"
	"wardrop/cmd/internal/bundle"
	"wardrop/cmd/internal/notebook"
	"wardrop/cmd/internal/page"
	"wardrop/interp"
)

// A Cell is a cell with what came of running it, fit for a page or an .ipynb file.
type Cell struct {
	page    page.Cell
	outputs []interp.Output // those that the page kept whole, so that both have the same limits
}

// NewCell returns a cell that has not run.
func NewCell(c notebook.Cell) *Cell { return &Cell{page: page.Cell{Cell: c}} }

// Run runs the cell, and shows its outputs as they come. The error is the
// Session's, and is not shown.
func (c *Cell) Run(ctx context.Context, session *interp.Session, term *Terminal) error {
	p := &c.page
	p.Ran = true
	err := session.Run(ctx, interp.Cell{File: p.File, Line: p.Line, Source: p.Source}, func(out interp.Output) {
		cut := p.Cut()
		if p.Add(out); p.Cut() == cut && out.Kind != interp.Progress {
			c.outputs = append(c.outputs, out)
		}
		term.show(out)
	})
	term.clearBar()
	if !isCleanExit(err) {
		p.Err = err
	}
	return err
}

func isCleanExit(err error) bool {
	e, ok := errors.AsType[*interp.Error](err)
	return ok && e.Kind == interp.Exited && e.ExitCode == 0
}

// NeedsBrowser reports whether the cell showed a chart, or markup of its own,
// for which the text form is no substitute.
func (c *Cell) NeedsBrowser() bool {
	for _, out := range c.outputs {
		if out.Data == nil {
			continue
		}
		markup, isMarkup := out.Data["text/html"]
		if page.Output(out).Charts || isMarkup && !strings.HasPrefix(markup, `<table class="wardrop-table"`) {
			return true
		}
	}
	return false
}

// cut says what a page, or an .ipynb file, leaves out of the cell's output.
func (c *Cell) cut(jupyter bool) string {
	cut := c.page.Cut()
	if _, limits, ok := strings.Cut(cut, ": "); ok && jupyter {
		return "the notebook leaves out some output: " + limits
	}
	return cut
}

// HTML returns the page of the cells.
func HTML(ctx context.Context, name string, cells []*Cell, hideCode bool, term *Terminal) ([]byte, error) {
	return html(ctx, page.Page{Name: name, HideCode: hideCode}, cells, term)
}

func html(ctx context.Context, p page.Page, cells []*Cell, term *Terminal) ([]byte, error) {
	for _, c := range cells {
		p.Cells = append(p.Cells, &c.page)
	}
	return p.HTML(libraries(ctx, "page", term))
}

// Jupyter returns nb as an .ipynb file, with the outputs of cells, which are
// its cells in their order.
func Jupyter(ctx context.Context, nb *notebook.Notebook, cells []*Cell, term *Terminal) ([]byte, error) {
	encoder := bundle.New(libraries(ctx, "notebook", term))
	executions, count := make([]notebook.Execution, len(cells)), 0
	for i, c := range cells {
		if c.page.Ran {
			count++
			executions[i] = c.execution(count, encoder)
		}
	}
	return nb.Jupyter(executions)
}

func (c *Cell) execution(count int, encoder *bundle.Encoder) notebook.Execution {
	e := notebook.Execution{Count: count}
	for _, out := range c.outputs {
		switch out.Kind {
		case interp.Stdout, interp.Stderr:
			e.Print(string(out.Kind), out.Text)
		case interp.Warning:
			e.Print("stderr", line(out.Text))
		case interp.Display:
			e.Display(encoder.Data(out.Data))
		case interp.Result:
			e.Result(encoder.Data(out.Data))
		}
	}
	if cut := c.cut(true); cut != "" {
		e.Print("stderr", "Output cut: "+cut+".\n")
	}
	if failure, ok := errors.AsType[*interp.Error](c.page.Err); ok {
		e.Fail(bundle.Error(failure))
	}
	return e
}

// libraries returns a source of browser libraries that says when it has none.
func libraries(ctx context.Context, product string, term *Terminal) func(assets.Library) assets.Contents {
	return func(l assets.Library) assets.Contents {
		files, err := assets.UserStore(term.Say).Get(ctx, l)
		if err != nil {
			term.Say(fmt.Sprintf("%v\nthe %s links %s from the CDN, so it needs a network; WARDROP_ASSETS can name a folder with a copy", err, product, l.Package))
		}
		return files
	}
}
