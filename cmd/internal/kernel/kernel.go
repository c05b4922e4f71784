// Package kernel is the Jupyter kernel: it speaks version 5.3 of the messaging
// protocol on behalf of one Session.
package kernel

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"

	"wardrop/cmd/internal/bundle"
	"wardrop/interp"
)

// Options say how a kernel is reached.
type Options struct {
	ConnectionFile string
	Interrupts     <-chan os.Signal // each stops the running cell
	Log            io.Writer
}

type kernel struct {
	codec                        *codec
	shell, control, stdin, iopub *socket
	session                      *interp.Session
	log                          *log.Logger
	stop                         context.CancelFunc

	requests chan *message // from the shell channel
	inputs   chan *message

	// These belong to the goroutine that serves the shell channel.
	doomed  []*message // requests that were waiting when a cell failed
	history history
	encoder *bundle.Encoder
	carrier string // the cell whose output holds the chart library

	mu      sync.Mutex
	running *execution
}

// Serve runs a kernel until it is told to shut down, ctx ends, or the Jupyter
// that started it is gone.
func Serve(ctx context.Context, o Options) error {
	data, err := os.ReadFile(o.ConnectionFile)
	if err != nil {
		return err
	}
	c, err := parseConnection(data)
	if err != nil {
		return fmt.Errorf("%s is not a usable connection file: %w", o.ConnectionFile, err)
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	k := &kernel{
		codec: newCodec(c), log: log.New(o.Log, "wardrop: ", 0), stop: stop,
		requests: make(chan *message, 1024), inputs: make(chan *message, 1),
	}
	k.encoder = bundle.New(k.library)

	var sockets []*socket
	defer func() {
		deadline := time.Now().Add(drainTimeout)
		for _, s := range sockets {
			s.close(deadline)
		}
	}()
	for i, port := range []int{c.Shell, c.Control, c.Stdin, c.Heartbeat, c.IOPub} {
		listener, err := c.listen(port)
		if err != nil {
			return err
		}
		kind := []zmq4.SocketType{zmq4.Router, zmq4.Router, zmq4.Router, zmq4.Rep, zmq4.Pub}[i]
		sockets = append(sockets, &socket{listener: listener, kind: kind, log: k.log, peers: map[string]*peer{}})
	}
	k.shell, k.control, k.stdin, k.iopub = sockets[0], sockets[1], sockets[2], sockets[4]
	if k.session, err = interp.Start(interp.Options{Ask: k.ask}); err != nil {
		return fmt.Errorf("cannot start the interpreter: %w", err)
	}
	k.status(nil, "starting")
	k.accept(ctx, sockets[3])
	go watchParent(ctx, stop)

	var shell sync.WaitGroup
	shell.Go(func() { k.serveShell(ctx) })
	for {
		select {
		case <-o.Interrupts:
			k.interrupt()
		case <-ctx.Done():
			k.session.Close()
			shell.Wait()
			return nil
		}
	}
}

func (k *kernel) accept(ctx context.Context, heartbeat *socket) {
	go heartbeat.accept(func(from string, frames [][]byte) { heartbeat.send(from, frames) })
	go k.iopub.accept(func(string, [][]byte) {})
	go k.control.accept(k.verified(k.handleControl))
	go k.shell.accept(k.verified(func(m *message) {
		select {
		case k.requests <- m:
		case <-ctx.Done():
		}
	}))
	go k.stdin.accept(k.verified(func(m *message) {
		if m.kind == "input_reply" {
			select {
			case k.inputs <- m:
			default: // nobody asked
			}
		}
	}))
}

func (k *kernel) verified(handle func(*message)) func(string, [][]byte) {
	return func(from string, frames [][]byte) {
		m, err := k.codec.decode(frames)
		if err != nil {
			k.log.Printf("dropped a message: %v", err)
			return
		}
		m.from = from
		handle(m)
	}
}

func (k *kernel) serveShell(ctx context.Context) {
	for ctx.Err() == nil {
		if len(k.doomed) > 0 {
			m := k.doomed[0]
			k.doomed = k.doomed[1:]
			k.handleShell(ctx, m, true)
			continue
		}
		select {
		case m := <-k.requests:
			k.handleShell(ctx, m, false)
		case <-ctx.Done():
		}
	}
}

func (k *kernel) handleShell(ctx context.Context, m *message, doomed bool) {
	k.answer(k.shell, m, func() (object, error) {
		switch m.kind {
		case "execute_request":
			if doomed {
				return object{"status": "aborted", "execution_count": len(k.history)}, nil
			}
			return k.execute(ctx, m)
		case "complete_request":
			return k.complete(m)
		case "inspect_request":
			return k.inspect(m)
		case "is_complete_request":
			return isComplete(m)
		case "history_request":
			return k.history.answer(m)
		case "comm_info_request":
			return object{"status": "ok", "comms": object{}}, nil
		case "comm_open":
			return nil, k.refuseComm(m)
		}
		return k.eitherChannel(m)
	})
}

func (k *kernel) handleControl(m *message) {
	k.answer(k.control, m, func() (object, error) { return k.eitherChannel(m) })
}

// eitherChannel answers the requests that do not need the Session.
func (k *kernel) eitherChannel(m *message) (object, error) {
	switch m.kind {
	case "kernel_info_request":
		return info(), nil
	case "interrupt_request":
		k.interrupt()
		return object{"status": "ok"}, nil
	case "shutdown_request":
		// To restart is to exit, and be started again by Jupyter.
		var request struct{ Restart bool }
		if err := m.parse(&request); err != nil {
			return nil, err
		}
		reply := object{"status": "ok", "restart": request.Restart}
		k.publish(m, "shutdown_reply", reply)
		return reply, nil
	}
	k.log.Printf("ignored a message of type %.80q", m.kind)
	return nil, nil
}

// answer sends the reply, if there is one, between the statuses that every
// message is owed.
func (k *kernel) answer(s *socket, m *message, handle func() (object, error)) {
	k.status(m, "busy")
	reply, err := handle()
	if err != nil {
		reply = errorContent("bad request", err.Error(), []string{err.Error()})
	}
	if name, ok := strings.CutSuffix(m.kind, "_request"); ok && reply != nil {
		s.send(m.from, k.codec.encode(m.route, m, name+"_reply", reply))
	}
	k.status(m, "idle")
	if m.kind == "shutdown_request" && err == nil {
		k.stop()
	}
}

func errorContent(name, value string, traceback []string) object {
	return object{"status": "error", "ename": name, "evalue": value, "traceback": traceback}
}

func (k *kernel) publish(parent *message, kind string, content object) {
	k.iopub.publish(k.codec.encode([][]byte{[]byte(kind)}, parent, kind, content))
}

func (k *kernel) status(parent *message, state string) {
	k.publish(parent, "status", object{"execution_state": state})
}

// refuseComm closes a comm at once, as the protocol asks for an unknown target.
func (k *kernel) refuseComm(m *message) error {
	var request struct {
		ID string `json:"comm_id"`
	}
	err := m.parse(&request)
	if err == nil {
		k.publish(m, "comm_close", object{"comm_id": request.ID, "data": object{}})
	}
	return err
}
