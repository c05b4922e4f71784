package kernel

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"wardrop/cmd/internal/bundle"
	"wardrop/interp"
)

// A cell can fail before the rest of a "Run All" has arrived. Its reply is
// therefore held until no request has come for this long.
const (
	queueQuiet   = 50 * time.Millisecond
	maxQueueWait = 2 * time.Second
)

type executeRequest struct {
	Code         string
	Silent       bool
	StoreHistory bool              `json:"store_history"`
	Expressions  map[string]string `json:"user_expressions"`
	AllowStdin   bool              `json:"allow_stdin"`
	StopOnError  bool              `json:"stop_on_error"`
}

// An execution is the request that is being run.
type execution struct {
	executeRequest
	parent *message
	out    *output
	ctx    context.Context
	cancel context.CancelFunc
}

func (k *kernel) execute(ctx context.Context, m *message) (object, error) {
	e := &execution{executeRequest: executeRequest{StoreHistory: true, StopOnError: true}, parent: m}
	if err := m.parse(&e.executeRequest); err != nil {
		return nil, err
	}
	file, stored := "In[-]", e.StoreHistory && !e.Silent
	if stored {
		k.history = append(k.history, entry{input: e.Code})
		file = fmt.Sprintf("In[%d]", len(k.history))
	}
	count := len(k.history)
	publish := func(kind string, content object) {
		if !e.Silent {
			k.publish(m, kind, content)
		}
	}
	e.out = &output{publish: publish, encode: k.encoder.Data, count: count}
	e.ctx, e.cancel = context.WithCancel(ctx)
	defer e.cancel()
	k.setRunning(e)
	defer k.setRunning(nil)
	publish("execute_input", object{"code": e.Code, "execution_count": count})

	payload, err := k.run(e, file)
	if stored {
		k.history[count-1].output = e.out.result
	}
	if err != nil {
		name, value, traceback := describe(err)
		reply := errorContent(name, value, traceback)
		// Without colour, classic Notebook shows an error just as it shows printed text.
		red := append([]string{"\x1b[31m" + traceback[0] + "\x1b[0m"}, traceback[1:]...)
		publish("error", object{"ename": name, "evalue": value, "traceback": red})
		if e.StopOnError && !e.Silent {
			k.doomQueue(ctx)
		}
		reply["execution_count"] = count
		return reply, nil
	}
	return object{"status": "ok", "execution_count": count, "payload": payload, "user_expressions": k.evaluate(e)}, nil
}

// run runs a cell, or answers ?name with a payload for the front end's pager.
func (k *kernel) run(e *execution, file string) (payload []object, err error) {
	defer e.out.finish()
	if name, ok := helpTopic(e.Code); ok {
		text := cmp.Or(k.session.Inspect(name, len(name)), fmt.Sprintf("Nothing is known of %q.", name))
		return []object{{"source": "page", "start": 0, "data": object{"text/plain": text}}}, nil
	}
	cell := interp.Cell{File: file, Source: e.Code}
	if e.Silent {
		if strings.TrimSpace(e.Code) == "" { // front ends send this to learn the count
			return []object{}, nil
		}
		return []object{}, k.session.Run(e.ctx, cell, func(interp.Output) {})
	}
	// Running a cell again clears its output, and with it the library.
	id := cellIdentity(e)
	if id == k.carrier {
		k.encoder.Resend()
	}
	if !k.encoder.Sent() {
		k.carrier = id
	}
	return []object{}, k.session.Run(e.ctx, cell, e.out.add)
}

// cellIdentity is the id that JupyterLab and VS Code give a cell, or else its source.
func cellIdentity(e *execution) string {
	var metadata struct{ CellID string }
	_ = json.Unmarshal(e.parent.metadata, &metadata) // metadata is optional
	return cmp.Or(metadata.CellID, e.Code)
}

func describe(err error) (name, value string, traceback []string) {
	if e, ok := errors.AsType[*interp.Error](err); ok {
		return bundle.Error(e)
	}
	return "error", err.Error(), []string{err.Error()}
}

// evaluate returns the values of the request's user_expressions.
func (k *kernel) evaluate(e *execution) object {
	values := object{}
	for _, name := range slices.Sorted(maps.Keys(e.Expressions)) {
		data := object{}
		err := k.session.Run(e.ctx, interp.Cell{File: name, Source: e.Expressions[name]}, func(o interp.Output) {
			if o.Kind == interp.Result {
				data["text/plain"] = o.Data["text/plain"]
			}
		})
		values[name] = object{"status": "ok", "data": data, "metadata": object{}}
		if err != nil {
			values[name] = errorContent(describe(err))
		}
	}
	return values
}

// doomQueue marks the requests that were sent before the client could know of
// the failure.
func (k *kernel) doomQueue(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, maxQueueWait)
	defer cancel()
	for {
		select {
		case m := <-k.requests:
			k.doomed = append(k.doomed, m)
		case <-time.After(queueQuiet):
			if len(k.requests) == 0 {
				return
			}
		case <-ctx.Done():
			return
		}
	}
}

func (k *kernel) setRunning(e *execution) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.running = e
}

func (k *kernel) current() *execution {
	k.mu.Lock()
	defer k.mu.Unlock()
	return k.running
}

func (k *kernel) interrupt() {
	if e := k.current(); e != nil {
		e.cancel()
	}
}

// ask gets a line of standard input from the client that sent the running cell.
func (k *kernel) ask(ctx context.Context) (line string, ok bool) {
	e := k.current()
	if e == nil || ctx.Err() != nil {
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
