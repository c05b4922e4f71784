package interp

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"
)

// patience is how long a cell has to stop before its worker is killed.
const patience = 2 * time.Second

// Options say where a Session's cells run and what they read.
type Options struct {
	// Dir is the working directory. Empty means the current one.
	Dir string

	// Stdin is the cells' standard input. Nil means an empty one. An *os.File
	// is read only when a cell reads it; any other reader is read ahead.
	Stdin io.Reader

	// Ask, if set, takes the place of Stdin. It is called on a goroutine of its
	// own whenever a cell waits for input, and returns a line without its end, or
	// false for the end of the input. Its context ends with the cell.
	Ask func(ctx context.Context) (line string, ok bool)

	// Resume makes a cell run even if the worker has ended since the last one,
	// after a Warning that the state is lost. Otherwise that cell only fails.
	Resume bool
}

// A Session runs cells, one at a time, and keeps what they define. Its methods
// may be called from any goroutine.
type Session struct {
	dir        string
	stdin      *os.File
	closeStdin func()

	askFor func(context.Context) (string, bool)
	resume bool

	running sync.Mutex // held throughout Run
	backlog []Output   // what came while a query was being answered

	mu     sync.Mutex
	worker *process // nil from the end of one until Run needs the next
	closed bool
}

// Start returns a Session without waiting for its worker to be ready. The
// caller must Close it.
func Start(o Options) (*Session, error) {
	// Such a worker would start another, and so on without end.
	if os.Getenv(workerVariable) != "" {
		return nil, errors.New("this process was started as a worker, and must call interp.ServeWorker first")
	}
	dir, err := filepath.Abs(o.Dir)
	if err != nil {
		return nil, err
	}
	s := &Session{dir: dir, askFor: o.Ask, resume: o.Resume}
	if s.stdin, s.closeStdin, err = asFile(o.Stdin); err != nil {
		return nil, err
	}
	if _, err := s.currentWorker(); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// asFile returns a file that a worker can inherit to read r.
func asFile(r io.Reader) (f *os.File, release func(), err error) {
	f, isFile := r.(*os.File)
	if f != nil {
		return f, func() {}, nil
	}
	f, w, err := os.Pipe()
	if err != nil {
		return nil, nil, err
	}
	go func() {
		defer w.Close()
		if r != nil && !isFile {
			io.Copy(w, r)
		}
	}()
	return f, func() { f.Close() }, nil
}

// Run runs a cell and returns nil or an [*Error]. It calls emit, on the calling
// goroutine, with each output as it comes, beginning with any that goroutines
// have made since the last cell. A slow emit slows the cell.
//
// The end of ctx stops the cell. If the cell does not stop within two seconds,
// or if it ends the worker, all that the cells defined is lost: the error says
// so, and the next Run starts afresh.
func (s *Session) Run(ctx context.Context, cell Cell, emit func(Output)) error {
	s.running.Lock()
	defer s.running.Unlock()
	if ctx.Err() != nil {
		kind := stopKind(ctx)
		return cellError(kind, cell, string(kind)+" before this cell began")
	}
	worker, err := s.resumedWorker()
	if err != nil {
		return cellError(Crashed, cell, fmt.Sprintf("cannot run this cell: %v", err))
	}
	if worker.hasExited() {
		return s.await(ctx, worker, cell, "before this cell began", emit)
	}
	worker.requests <- request{Cell: cell, Asks: s.askFor != nil}
	return s.await(ctx, worker, cell, "during this cell", emit)
}

// await passes on the worker's outputs until the cell or the worker ends.
func (s *Session) await(ctx context.Context, worker *process, cell Cell, when string, emit func(Output)) error {
	for _, o := range s.backlog {
		emit(o)
	}
	s.backlog = nil
	asking, stopAsking := context.WithCancel(ctx)
	defer stopAsking()
	inputs := make(chan input, 1)

	var overdue <-chan time.Time
	cancelled, killed := ctx.Done(), false
	for {
		select {
		case <-cancelled:
			worker.requests <- request{Stop: stopKind(ctx)}
			cancelled, overdue = nil, time.After(patience)
		case in := <-inputs:
			worker.requests <- request{Input: &in}
		case <-overdue:
			worker.kill()
			killed = true
		case r, alive := <-worker.replies:
			switch {
			case !alive:
				if closed := s.forget(worker); closed {
					return stateLost(cellError(Interrupted, cell, "interrupted: the session was closed"))
				}
				if killed {
					kind := stopKind(ctx)
					return stateLost(cellError(kind, cell, string(kind)+": this cell would not stop, so the interpreter was ended"))
				}
				return stateLost(endError(cell, when, worker.cmd.ProcessState, worker.crash.cause))
			case r.WantsInput:
				go func() {
					line, ok := s.askFor(asking)
					if asking.Err() == nil { // an interrupt must not look like the end of the input
						inputs <- input{line, !ok}
					}
				}()
			case r.Answer != nil: // nobody waits for it any more
			case !r.Finished:
				emit(r.Output)
			case killed: // the answer came too late to save the state
			case r.Err != nil:
				return r.Err
			default:
				return nil
			}
		}
	}
}

// Close ends the worker, with any cell that it is running, and waits until it
// is gone. On Unix it also ends the processes that cells left running.
func (s *Session) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
	if s.worker != nil {
		s.worker.close()
		s.worker = nil
	}
	s.closeStdin()
}

// currentWorker returns the worker, starting one if there is none.
func (s *Session) currentWorker() (worker *process, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return nil, errors.New("the session is closed")
	}
	if s.worker == nil {
		s.worker, err = startProcess(s.dir, s.stdin)
	}
	return s.worker, err
}

// resumedWorker is currentWorker, after a worker that has ended is replaced if
// the options say so. The next cell is told.
func (s *Session) resumedWorker() (*process, error) {
	worker, err := s.currentWorker()
	if err != nil || !s.resume || !worker.hasExited() {
		return worker, err
	}
	var last []Output
	lost := s.await(context.Background(), worker, Cell{}, "between cells", func(o Output) { last = append(last, o) })
	s.backlog = append(last, Output{Kind: Warning, Text: fmt.Sprint(lost)})
	return s.currentWorker()
}

// forget releases a worker that has ended, and reports whether Close ended it.
func (s *Session) forget(worker *process) (closed bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.worker == worker {
		worker.close()
		s.worker = nil
	}
	return s.closed
}

func stopKind(ctx context.Context) Failure {
	if errors.Is(context.Cause(ctx), context.DeadlineExceeded) {
		return TimedOut
	}
	return Interrupted
}
