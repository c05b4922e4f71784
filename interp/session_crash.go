package interp

import (
	"fmt"
	"os"
	"regexp"
	"strings"
)

const maxCause = 300 // bytes

// crashHeading matches the line with which Go's runtime says why it gives up.
var crashHeading = regexp.MustCompile(`(fatal error: |panic: |^SIG[A-Z]+: |^Exception 0x).*`)

// A crashLog takes a worker's real standard error, and keeps only the cause of
// a crash. The rest is about the interpreter's goroutines, not the script's.
type crashLog struct {
	line  []byte
	cause string
}

func (c *crashLog) Write(p []byte) (int, error) {
	for _, b := range p {
		switch {
		case c.cause != "":
			return len(p), nil
		case b == '\n':
			c.cause, _, _ = strings.Cut(string(crashHeading.Find(c.line)), " [recovered")
			c.line = c.line[:0]
		case len(c.line) < maxCause:
			c.line = append(c.line, b)
		}
	}
	return len(p), nil
}

// endError says why a worker ended by itself.
func endError(cell Cell, when string, state *os.ProcessState, cause string) *Error {
	switch {
	case cause == "" && state.ExitCode() >= 0:
		e := cellError(Exited, cell, fmt.Sprintf("the interpreter exited with code %d %s", state.ExitCode(), when))
		e.ExitCode = state.ExitCode()
		return e
	case cause == "" && state.String() == "signal: killed":
		cause = "killed by a signal, as happens when the machine is out of memory"
	case cause == "":
		cause = "killed by " + state.String()
	case strings.HasSuffix(cause, "out of memory"), strings.HasSuffix(cause, "cannot allocate memory"):
		cause = "out of memory"
	}
	return cellError(Crashed, cell, fmt.Sprintf("the interpreter crashed %s: %s", when, strings.ToValidUTF8(cause, "")))
}

// cellError returns a failure of a whole cell, placed at its first line.
func cellError(kind Failure, cell Cell, note string) *Error {
	return &Error{Kind: kind, Problems: []Place{{File: cell.File, Line: max(cell.Line, 1), Note: note}}}
}

func stateLost(e *Error) *Error {
	e.Lost = true
	e.Problems = append(e.Problems, Place{Note: "the session's state is lost: earlier cells must be run again"})
	return e
}
