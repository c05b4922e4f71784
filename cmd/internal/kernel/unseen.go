package kernel

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"wardrop/interp"
)

// A front end runs code of its own between the user's cells, and shows nothing
// of it. A backlog keeps for the user's next cell what would be lost that way.
type backlog struct {
	outputs []interp.Output // from the goroutines of earlier cells
	size    int
	dropped bool
	failure error // of such a goroutine
	notices []notice
}

// A notice is a warning that a result is stale or that the state is gone. It is
// shown until a cell of the history has had it, since only those are sure to be seen.
type notice struct {
	text  string
	shown bool
}

func (b *backlog) add(o interp.Output) {
	size := len(o.Text)
	for _, form := range o.Data {
		size += len(form)
	}
	switch {
	case o.Kind == interp.Warning:
		b.notify(o.Text)
	case b.dropped || len(b.outputs) == maxOutputs || b.size+size > maxText:
		b.dropped = true
		b.notify("Output cut: some of what goroutines printed between cells is not shown.")
	default:
		b.outputs, b.size = append(b.outputs, o), b.size+size
	}
}

func (b *backlog) notify(text string) {
	if len(b.notices) < maxOutputs && !slices.Contains(b.notices, notice{text: text}) {
		b.notices = append(b.notices, notice{text: text})
	}
}

// deliver shows the backlog under a cell, and returns the failure that keeps it from running.
func (b *backlog) deliver(out *output, stored bool) error {
	for _, o := range b.outputs {
		out.add(o)
	}
	for i, n := range b.notices {
		if stored || !n.shown {
			out.add(interp.Output{Kind: interp.Warning, Text: n.text})
		}
		b.notices[i].shown = true
	}
	failure := b.failure
	if *b = (backlog{notices: b.notices}); stored {
		b.notices = nil
	}
	return failure
}

// catchUp runs an empty cell, to which all that is left from earlier ones comes.
func (k *kernel) catchUp(ctx context.Context) {
	err := k.session.Run(ctx, interp.Cell{File: fmt.Sprintf("In[%d]", len(k.history)+1)}, k.backlog.add)
	if k.backlog.failure == nil && ctx.Err() == nil {
		k.backlog.failure = err
	}
}

// runUnseen runs a cell that the user does not see, and passes on only its value.
func (k *kernel) runUnseen(ctx context.Context, cell interp.Cell, result func(interp.Output)) error {
	const heading = "During a request of the front end: "
	k.catchUp(ctx)
	err := k.session.Run(ctx, cell, func(o interp.Output) {
		switch o.Kind {
		case interp.Warning:
			k.backlog.notify(heading + o.Text)
		case interp.Result:
			result(o)
		}
	})
	// A panic may be that of the user's goroutine.
	if e, ok := errors.AsType[*interp.Error](err); ok && (e.Lost || e.Kind != interp.CompileError && ctx.Err() == nil) {
		k.backlog.notify(heading + e.Error())
	}
	return err
}
