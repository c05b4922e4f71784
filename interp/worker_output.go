package interp

import (
	"bytes"
	"encoding/gob"
	"errors"
	"log"
	"os"
	"sync"

	"wardrop/interp/internal/wire"
)

// A workerOutput sends replies to the Session, among the text that scripts
// print. It is safe for concurrent use.
type workerOutput struct {
	stdout, stderr *os.File // duplicates, which a script cannot close

	writing sync.Mutex
	encoded bytes.Buffer
	encoder *gob.Encoder
	frames  *wire.Writer

	flushing sync.Mutex
	barriers *wire.Writer  // into the pipe that is os.Stderr
	reached  chan struct{} // all text before a barrier has been sent
}

// captureOutput replaces os.Stderr with a pipe, and sends as replies the text
// from its other end. That leaves the real standard error to the runtime's last words.
func captureOutput(nonce string, text, stderr *os.File) (o *workerOutput, err error) {
	o = &workerOutput{reached: make(chan struct{})}
	if o.stdout, err = duplicate(os.Stdout); err != nil {
		return nil, err
	}
	if o.stderr, err = duplicate(stderr); err != nil {
		return nil, err
	}
	o.encoder = gob.NewEncoder(&o.encoded)
	o.frames = wire.NewWriter(o.stdout, nonce)
	o.barriers = wire.NewWriter(o.stderr, nonce)
	go o.forward(wire.NewReader(text, nonce))
	os.Stderr = stderr
	log.SetOutput(logWriter{o})
	return o, nil
}

// reopen gives a cell the streams that an earlier one closed, so that what it
// prints does not vanish.
func (o *workerOutput) reopen() {
	reopenStream(&os.Stdout, o.stdout)
	reopenStream(&os.Stderr, o.stderr)
}

func reopenStream(stream **os.File, spare *os.File) {
	if _, err := (*stream).Write(nil); errors.Is(err, os.ErrClosed) {
		if f, err := duplicate(spare); err == nil {
			*stream = f
		}
	}
}

// send sends r after all that has been printed so far.
func (o *workerOutput) send(r reply) {
	var barrier []byte
	if r.Finished {
		barrier = []byte("flush")
	}
	o.flushing.Lock()
	if o.barriers.Send(barrier) == nil {
		<-o.reached
	}
	o.flushing.Unlock()
	o.write(r)
}

func (o *workerOutput) forward(stream *wire.Reader) {
	for {
		text, barrier, err := stream.Next()
		if err != nil {
			panic(err) // the worker holds both ends of the pipe
		}
		isBarrier := text == ""
		if len(barrier) > 0 {
			text = stream.Flush()
		}
		if text != "" {
			o.write(reply{Output: Output{Kind: Stderr, Text: text}})
		}
		if isBarrier {
			o.reached <- struct{}{}
		}
	}
}

func (o *workerOutput) write(r reply) {
	o.writing.Lock()
	defer o.writing.Unlock()
	o.encoded.Reset()
	if err := o.encoder.Encode(r); err != nil {
		panic(err)
	}
	_ = o.frames.Send(o.encoded.Bytes()) // it fails only if the Session is gone, which receive sees
}

// A logWriter sends its text before it returns, so that log.Fatal cannot exit
// with the text read by forward but not yet sent.
type logWriter struct{ out *workerOutput }

func (w logWriter) Write(p []byte) (int, error) {
	w.out.send(reply{Output: Output{Kind: Stderr, Text: string(p)}})
	return len(p), nil
}
