// Package kernel is the Jupyter kernel: it speaks version 5.3 of the messaging
// protocol on behalf of one Session.
package kernel

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"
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
	urgent   chan *message // from the control channel, for the Session
	inputs   chan *message

	// These belong to the goroutine that serves the shell channel.
	doomed  []*message // requests that were waiting when a cell failed
	history history
	encoder *bundle.Encoder
	carrier string // the cell whose output holds the chart library
	backlog backlog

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
		requests: make(chan *message, 1024), urgent: make(chan *message, 1024), inputs: make(chan *message, 1),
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
	if k.session, err = interp.Start(interp.Options{Ask: k.ask, Resume: true}); err != nil {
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
	go k.receive(k.control, func(m *message) { k.handleControl(ctx, m) })
	go k.receive(k.shell, func(m *message) { enqueue(ctx, k.requests, m) })
	go k.receive(k.stdin, func(m *message) {
		if m.kind == "input_reply" {
			select {
			case k.inputs <- m:
			default: // nobody asked
			}
		}
	})
}

func enqueue(ctx context.Context, queue chan<- *message, m *message) {
	select {
	case queue <- m:
	case <-ctx.Done():
	}
}

// receive calls handle with each well-signed message, until the socket is closed.
func (k *kernel) receive(s *socket, handle func(*message)) {
	s.accept(func(from string, frames [][]byte) {
		m, err := k.codec.decode(frames)
		if err != nil {
			k.log.Printf("dropped a message: %v", err)
			return
		}
		m.socket, m.from = s, from
		handle(m)
	})
}
