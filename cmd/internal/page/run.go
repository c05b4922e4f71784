package page

import (
	"context"
	"errors"
	"time"

	"wardrop/interp"
)

// Run runs the cell and records what comes of it. It passes every output to
// watch, whatever the limits keep. The error is the Session's: after os.Exit(0)
// it is not nil, though the cell has not failed and c.Err is.
func (c *Cell) Run(ctx context.Context, session *interp.Session, watch func(interp.Output)) error {
	c.Ran = true
	err := session.Run(ctx, interp.Cell{File: c.File, Line: c.Line, Source: c.Source}, func(out interp.Output) {
		c.Add(out)
		watch(out)
	})
	if e, ok := errors.AsType[*interp.Error](err); !ok || e.Kind != interp.Exited || e.ExitCode != 0 {
		c.Err = err
	}
	return err
}

// RunAll calls run, which wraps [Cell.Run], for each cell that has code, until
// one fails or exits. It returns the failure, if any. The timeout is for all
// the cells together; 0 means none.
func (p *Page) RunAll(ctx context.Context, timeout time.Duration, run func(context.Context, *Cell) error) error {
	if timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, timeout)
		defer cancel()
	}
	for _, c := range p.Cells {
		if c.HasCode() && run(ctx, c) != nil {
			return c.Err
		}
	}
	return nil
}
