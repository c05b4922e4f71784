package interp

import (
	"bytes"
	"crypto/rand"
	"encoding/gob"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"

	"wardrop/interp/internal/wire"
)

// A process is a worker as its Session sees it.
type process struct {
	cmd      *exec.Cmd
	requests chan request
	replies  chan reply    // closed after the last, once the worker has exited
	exited   chan struct{} // when closed, crash and cmd.ProcessState can be read
	released chan struct{} // closed when nobody will take more replies
	stdout   pipe
	stderr   pipe // the script's, which the worker reads for as long as it lives
	crash    crashLog
}

type pipe struct{ r, w *os.File }

func (p pipe) close() {
	p.r.Close()
	p.w.Close()
}

// end ends the pipe's stream. Closing would not do: a child that left the
// worker's group may hold the pipe open for ever.
func (p pipe) end(nonce string) {
	_ = wire.NewWriter(p.w, nonce).End() // it fails only if the reader is gone
	p.w.Close()
}

func startProcess(dir string, stdin *os.File) (*process, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, err
	}
	// Starting would fail too, but would blame the program.
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return nil, fmt.Errorf("there is no folder %s to run in", dir)
	}
	p := &process{
		cmd: exec.Command(program),
		// Run never waits to send: at most a late stop, a cell, its input and its stop are pending.
		requests: make(chan request, 4),
		replies:  make(chan reply, 4),
		exited:   make(chan struct{}),
		released: make(chan struct{}),
	}
	nonce := rand.Text()
	requests, err := p.start(dir, nonce, stdin)
	if err != nil {
		p.stdout.close()
		p.stderr.close()
		return nil, err
	}
	go p.write(requests)
	go p.read(nonce)
	go p.wait(nonce)
	return p, nil
}

func (p *process) start(dir, nonce string, stdin *os.File) (requests io.Writer, err error) {
	for _, pipe := range []*pipe{&p.stdout, &p.stderr} {
		if pipe.r, pipe.w, err = os.Pipe(); err != nil {
			return nil, err
		}
	}
	fd, release, err := prepareWorker(p.cmd, stdin, p.stderr.r, p.stderr.w)
	if err != nil {
		return nil, err
	}
	defer release()
	p.cmd.Dir, p.cmd.Stdout, p.cmd.Stderr = dir, p.stdout.w, &p.crash
	p.cmd.Env = append(p.cmd.Environ(), fmt.Sprintf("%s=%s %d %d %d", workerVariable, nonce, fd[0], fd[1], fd[2]))
	p.cmd.WaitDelay = time.Second // in case a script's child holds the real standard error open
	if requests, err = p.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	return requests, p.cmd.Start()
}

// write has its own goroutine so that a stuck worker cannot hold up Run.
func (p *process) write(stdin io.Writer) {
	encoder := gob.NewEncoder(stdin)
	for {
		select {
		case r := <-p.requests:
			_ = encoder.Encode(r) // it fails only if the worker is gone, which wait reports
		case <-p.released:
			return
		}
	}
}

// read passes on what the worker writes. It reads no further than Run takes,
// so a flood of output fills the pipe and waits there.
func (p *process) read(nonce string) {
	defer close(p.replies)
	p.readStdout(wire.NewReader(p.stdout.r, nonce))
	p.kill() // a worker that cannot be understood is of no more use
	<-p.exited

	// What the worker had no time to forward often says why it ended.
	for stream := wire.NewReader(p.stderr.r, nonce); ; {
		text, _, err := stream.Next()
		if err != nil {
			return
		}
		if text != "" {
			p.deliver(reply{Output: Output{Kind: Stderr, Text: text}})
		}
	}
}

func (p *process) readStdout(stream *wire.Reader) {
	var encoded bytes.Buffer
	decoder := gob.NewDecoder(&encoded)
	for {
		text, message, err := stream.Next()
		if err != nil {
			return
		}
		var r reply
		if text == "" {
			encoded = *bytes.NewBuffer(message)
			if decoder.Decode(&r) != nil {
				return
			}
			if r.Finished {
				text = stream.Flush()
			}
		}
		if text != "" {
			p.deliver(reply{Output: Output{Kind: Stdout, Text: text}})
		}
		if message != nil {
			p.deliver(r)
		}
	}
}

func (p *process) deliver(r reply) {
	select {
	case p.replies <- r:
	case <-p.released:
	}
}

func (p *process) wait(nonce string) {
	_ = p.cmd.Wait() // ProcessState says how it ended
	killGroup(p.cmd.Process.Pid)
	close(p.exited)
	go p.stderr.end(nonce)
	p.stdout.end(nonce)
}

func (p *process) hasExited() bool {
	select {
	case <-p.exited:
		return true
	default:
		return false
	}
}

func (p *process) kill() { _ = p.cmd.Process.Kill() } // it may have ended already

func (p *process) close() {
	p.kill()
	<-p.exited
	close(p.released)
	p.stdout.r.Close()
	p.stderr.r.Close()
}
