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
	stdout   *os.File
	crash    crashLog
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
		// Run never waits to send: at most a late stop, a cell and its stop are pending.
		requests: make(chan request, 3),
		replies:  make(chan reply, 4),
		exited:   make(chan struct{}),
		released: make(chan struct{}),
	}
	descriptor, release, err := prepareWorker(p.cmd, stdin)
	if err != nil {
		return nil, err
	}
	defer release()
	stdout, workerStdout, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	nonce := rand.Text()
	p.stdout, p.cmd.Stdout, p.cmd.Stderr = stdout, workerStdout, &p.crash
	p.cmd.Dir = dir
	p.cmd.Env = append(p.cmd.Environ(), fmt.Sprintf("%s=%s %d", workerVariable, nonce, descriptor))
	p.cmd.WaitDelay = time.Second // in case a script's child holds standard error open
	requests, err := p.cmd.StdinPipe()
	if err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		stdout.Close()
		workerStdout.Close()
		return nil, err
	}
	go p.write(requests)
	go p.read(wire.NewReader(stdout, nonce))
	go p.wait(workerStdout, nonce)
	return p, nil
}

// write has its own goroutine so that a stuck worker cannot hold up Run.
func (p *process) write(pipe io.Writer) {
	encoder := gob.NewEncoder(pipe)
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
func (p *process) read(stream *wire.Reader) {
	defer func() {
		p.kill() // a worker that cannot be understood is of no more use
		<-p.exited
		close(p.replies)
	}()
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

func (p *process) wait(workerStdout *os.File, nonce string) {
	_ = p.cmd.Wait() // ProcessState says how it ended
	killGroup(p.cmd.Process.Pid)
	close(p.exited)
	// A child that left the group may hold the pipe open for ever. If this
	// fails, the reader has gone already.
	_ = wire.NewWriter(workerStdout, nonce).End()
	workerStdout.Close()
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
	p.stdout.Close()
}
