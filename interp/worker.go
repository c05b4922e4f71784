package interp

import (
	"context"
	"encoding/gob"
	"fmt"
	"os"
	"runtime"
)

// workerVariable marks a process as a worker. It holds the nonce of the frames
// and the descriptors of the script's standard input and of both ends of its
// standard error.
const workerVariable = "WARDROP_WORKER"

// A request goes to the worker's standard input. Requests and replies are gobs
// because JSON would change text that is not valid UTF-8.
type request struct {
	Cell Cell
	Asks bool // whether the front end supplies the Cell's input on request

	// If one of these is set, there is no Cell.
	Stop  Failure // stop the running cell for this reason
	Input *input
	Query *query
}

// A reply is framed among the text on the worker's standard output.
type reply struct {
	Output Output

	// If one of these is set, there is no Output.
	Finished   bool // the cell is over, and this is its error
	Err        *Error
	WantsInput bool
	Answer     *answer // to this query
	Query      query
}

type (
	runFunc    = func(context.Context, Cell) *Error
	answerFunc = func(query) answer
)

// ServeWorker must be the first call in main, and in TestMain, of a program that
// uses a Session. In a process that was started as a worker it runs cells and
// never returns. In any other it returns at once.
func ServeWorker() {
	serveWorker(func(emit func(Output)) (runFunc, answerFunc) {
		e := newEvaluator(emit)
		return e.run, e.answer
	})
}

func serveWorker(newRun func(emit func(Output)) (runFunc, answerFunc)) {
	setting := os.Getenv(workerVariable)
	if setting == "" {
		return
	}
	os.Unsetenv(workerVariable) // a script may run this program too
	// Collecting the files that are about to be replaced would close their descriptors.
	defer runtime.KeepAlive([]*os.File{os.Stdin, os.Stderr})

	var nonce string
	var stdin, stderrText, stderr uintptr
	if _, err := fmt.Sscan(setting, &nonce, &stdin, &stderrText, &stderr); err != nil {
		failWorker(fmt.Errorf("%s is for the program's own use, and must not be set", workerVariable))
	}
	requests, err := swapStdin(stdin)
	if err != nil {
		failWorker(err)
	}
	out, err := captureOutput(nonce, adoptPipe(stderrText, true), adoptPipe(stderr, false))
	if err != nil {
		failWorker(err)
	}
	if runtime.GOOS == "linux" {
		// When memory runs out, the front end should live to say so. Not every system allows this.
		_ = os.WriteFile("/proc/self/oom_score_adj", []byte("1000"), 0)
	}

	// Interpreted code makes much short-lived garbage. Memory that is never
	// touched spaces out the collections, however small the session is.
	defer runtime.KeepAlive(make([]byte, 16<<20))

	jobs, prompter := make(chan job, 1), &prompter{lines: make(chan input, 1)}
	go receive(requests, jobs, prompter.lines)
	run, answer := newRun(func(o Output) { out.send(reply{Output: o}) })
	for j := range jobs {
		if j.Query != nil {
			out.send(reply{Answer: new(answer(*j.Query)), Query: *j.Query})
			continue
		}
		out.reopen()
		finish := func() {}
		if j.Asks {
			finish = prompter.serve(func() { out.send(reply{WantsInput: true}) })
		}
		err := run(j.ctx, j.Cell)
		finish()
		out.send(reply{Finished: true, Err: err})
	}
}

// failWorker ends the worker in the form that a crashLog looks for.
func failWorker(err error) {
	fmt.Fprintln(os.Stderr, "fatal error: cannot start a worker:", err)
	os.Exit(2)
}

type job struct {
	ctx context.Context
	request
}

// receive turns requests into jobs, and ends the process when the Session is
// gone, whatever a cell is doing. A cell's context outlasts the cell, so that
// its goroutines can go on.
func receive(requests *os.File, jobs chan<- job, lines chan<- input) {
	decoder := gob.NewDecoder(requests)
	stop := func(error) {}
	for {
		var r request
		if decoder.Decode(&r) != nil {
			killGroup(os.Getpid())
			os.Exit(0)
		}
		switch {
		case r.Input != nil:
			select {
			case lines <- *r.Input:
			default:
			}
		case r.Stop == TimedOut:
			stop(context.DeadlineExceeded)
		case r.Stop == Interrupted:
			stop(context.Canceled)
		default:
			ctx, cancel := context.WithCancelCause(context.Background())
			stop = cancel
			jobs <- job{ctx, r}
		}
	}
}
