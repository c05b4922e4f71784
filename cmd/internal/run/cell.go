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

// Cell runs a cell, and shows its outputs as they come. The error is that of
// [page.Cell.Run], and is not shown.
func Cell(ctx context.Context, session *interp.Session, c *page.Cell, term *Terminal) error {
	err := c.Run(ctx, session, term.show)
	term.clearBar()
	return err
}

// leftOut says what a page, or an .ipynb file, leaves out of the cell's output.
func leftOut(c *page.Cell, jupyter bool) string {
	cut := c.Cut()
	if _, limits, ok := strings.Cut(cut, ": "); ok && jupyter {
		return "the notebook leaves out some output: " + limits
	}
	return cut
}

// HTML returns a page with its libraries, and says if it must link one.
func HTML(ctx context.Context, p *page.Page, term *Terminal) ([]byte, error) {
	return p.HTML(libraries(ctx, "page", term))
}

// Jupyter returns nb as an .ipynb file, with the outputs of cells, which are
// its cells in their order.
func Jupyter(ctx context.Context, nb *notebook.Notebook, cells []*page.Cell, term *Terminal) ([]byte, error) {
	encoder := bundle.New(libraries(ctx, "notebook", term))
	executions, count := make([]notebook.Execution, len(cells)), 0
	for i, c := range cells {
		if c.Ran {
			count++
			executions[i] = execution(c, count, encoder)
		}
	}
	return nb.Jupyter(executions)
}

func execution(c *page.Cell, count int, encoder *bundle.Encoder) notebook.Execution {
	e := notebook.Execution{Count: count}
	for _, out := range c.Outputs() {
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
	if cut := leftOut(c, true); cut != "" {
		e.Print("stderr", "Output cut: "+cut+".\n")
	}
	if failure, ok := errors.AsType[*interp.Error](c.Err); ok {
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
