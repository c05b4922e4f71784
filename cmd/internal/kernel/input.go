package kernel

import (
	"context"
	"time"

	"wardrop/interp"
)

// ask gets a line of standard input from the client that sent the running cell.
func (k *kernel) ask(ctx context.Context) (line string, ok bool) {
	e := k.current()
	if ctx.Err() != nil { // the cell has ended, and e may be a later request
		return "", false
	}
	e.out.flush() // it may end in a question
	select {
	case <-k.inputs: // the late answer to an interrupted cell
	default:
	}
	if !e.AllowStdin || !k.requestInput(ctx, e.parent) {
		e.out.add(interp.Output{Kind: interp.Warning, Text: "this front end gives no input, so the cell read the end of the file"})
		return "", false
	}
	for {
		select {
		case m := <-k.inputs:
			var reply struct{ Value string }
			if m.from == e.parent.from && m.parse(&reply) == nil {
				return reply.Value, reply.Value != "\x04" // Ctrl-D
			}
		case <-ctx.Done():
			return "", false
		}
	}
}

// requestInput allows for a client whose stdin channel is still connecting.
func (k *kernel) requestInput(ctx context.Context, parent *message) bool {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	frames := k.codec.encode(parent.route, parent, "input_request", object{"prompt": "", "password": false})
	for !k.stdin.send(parent.from, frames) {
		select {
		case <-time.After(20 * time.Millisecond):
		case <-ctx.Done():
			return false
		}
	}
	return true
}
